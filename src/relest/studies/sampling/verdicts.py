"""Under what conditions each of the paper's claims holds: the measures for the ledger, and their tables."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from relest.analysis.effects import Effect
from relest.reporting.section import Section
from relest.studies.claims import DIFFERS, INCONCLUSIVE, REPRODUCED, Claim, is_opposite, judge, overall, stated_rule
from relest.studies.evidence import by_subject, with_interval
from relest.studies.published import paper
from relest.studies.sampling.conditions import READS_THE_TRUTH, SRS_BY_CLASS, Finding, Trial, TrialCondition
from relest.studies.sampling.design import ASSESSED, RARE, ROUGH, STEERED
from relest.studies.sampling.premise import premise_figure
from relest.studies.sampling.scenarios import BASELINE, in_order
from relest.wording import counted, listed, number, p_value, percent

CLAIMS: list[Claim] = [claim for claim in paper("sampling")["claims"] if "varies_with" in claim]
OPPOSITE = "opposite"
_MARKS = {REPRODUCED: "✓", DIFFERS: "✗", OPPOSITE: "✗✗", INCONCLUSIVE: "?"}
_WORDS = {REPRODUCED: "holds", DIFFERS: "fails", INCONCLUSIVE: "is undecided"}


def measure_claims(section: Section, trial: Trial) -> None:
    """All that the ledger needs."""
    for kind in ("likelihood", "reliability"):
        labels = {condition.key: trial.label(condition) for condition in _conditions(trial, kind)}
        section.measure(f"conditions.{kind}", labels)
        section.measure(f"reads_truth.{kind}", [one.key for one in _conditions(trial, kind) if trial.reads_truth(one)])
    for claim, condition, found in _findings(trial):
        note = None
        if len(found.by_subject) > 1:
            note = f"By subject, {by_subject(found.by_subject, lambda ratio: number(ratio, 3))}."
        section.measure(f"{condition.key}.{claim['measure']}", found.effect, note)
    section.measure("largest_bias", trial.largest_bias())


def add_conditions(section: Section, trial: Trial, names: Sequence[str]) -> None:
    section.heading("Under what conditions do the claims hold?")
    rows, level = trial.rows, percent(1 - trial.risk)
    section.note(
        f"The claims are tried on {listed(in_order(rows['subject']))}, with {counted(rows['unit'].max(), 'profile')} "
        "each. A profile takes one of the budgets, in turn, and counts once. An effect is a ratio of variances: the "
        "means over a subject's profiles are divided, and the geometric mean is taken over the subjects. Its "
        f"{level} interval covers other profiles and samples of these programs, not other programs. As in the "
        "paper, RHC and SDE face a profile by class, and SRS and S-SRS one by domain, so a ratio between the two "
        "pairs also holds the difference of their failure probabilities. The other ratios compare like with like. "
        "That interval alone decides a claim. For a claim that one technique beats another, it is the same as asking "
        f"whether the ratio's p-value is below {trial.risk:g}, and on which side of 1 the ratio lies."
    )
    _add_omissions(section, trial)
    _add_real_tester(section, trial)
    _add_headlines(section, trial)
    _add_verdicts(section, trial)
    _add_likelihoods(section, trial)
    if any(trial.ratio(one, name, BASELINE).effect for one in _premise(trial) for name in STEERED):
        section.figure(
            "likelihood",
            premise_figure(trial, names),
            "What the failure likelihood is worth. The curves are of likelihoods by class that read the truth, from "
            "useless to exact; the single marks are RHC with the named likelihoods. Variance is over operational "
            f"testing's under the same profile, so lower is better. Bands and bars are {level} intervals. Correlation "
            "is not all that counts: a likelihood also gains or loses by how sharply it favours some classes.",
            headline=True,
        )
        _add_thresholds(section, trial)
    else:
        reason = "it needs rhc or sde, `sensitivity.noise`, and a subject with passing and failing tests"
        section.skipped("The figure of error against the quality of the likelihood", reason)
    with section.folded("Every effect with its interval, and the rare faults"):
        _add_effects(section, trial)
        _add_rare_faults(section, trial)


def _conditions(trial: Trial, varies_with: str) -> list[TrialCondition]:
    if varies_with == "likelihood":
        return trial.named_conditions()
    return [TrialCondition(reliability) for reliability in trial.reliabilities]


def _premise(trial: Trial) -> list[TrialCondition]:
    return [condition for reliability in trial.reliabilities for condition in trial.premise_conditions(reliability)]


def _find(trial: Trial, claim: Claim, condition: TrialCondition) -> Finding:
    if claim["measure"] == "spread":
        return Finding(trial.spread(condition), {})
    first, second = claim["measure"].split(".")
    return trial.ratio(condition, first, second)


def _findings(trial: Trial) -> Iterator[tuple[Claim, TrialCondition, Finding]]:
    for claim in CLAIMS:
        for condition in _conditions(trial, claim["varies_with"]):
            yield claim, condition, _find(trial, claim, condition)


def _verdict(claim: Claim, effect: Effect) -> str:
    return judge(claim, vars(effect))


def _mark(claim: Claim, effect: Effect) -> str:
    return _MARKS[OPPOSITE if is_opposite(claim, vars(effect)) else _verdict(claim, effect)]


def _outcomes(found: Sequence[tuple[Claim, Effect]]) -> str:
    """`holds in 3 and fails in 1 of 4 cases`."""
    counts = Counter(_verdict(claim, effect) for claim, effect in found)
    if len(counts) == 1 and len(found) > 1:
        text = f"{_WORDS[next(iter(counts))]} in all {len(found)} cases"
    else:
        parts = [f"{word} in {counts[verdict]}" for verdict, word in _WORDS.items() if counts[verdict]]
        text = f"{listed(parts)} of {counted(len(found), 'case')}"
    if opposite := sum(is_opposite(claim, vars(effect)) for claim, effect in found):
        text += f" (in {opposite}, the opposite is significant)"
    return text


def _add_real_tester(section: Section, trial: Trial) -> None:
    """First of all findings: what is left of the paper's claims without the true failure rates."""
    judged = [(claim, trial.reads_truth(one), found.effect) for claim, one, found in _findings(trial) if found.effect]
    groups = {
        "The paper's headline, that its techniques are far better than operational testing (our reading: under half "
        "its variance),": [claim for claim in CLAIMS if claim.get("headline")],
        "Its claim that RHC and SDE beat SRS and S-SRS": _steered_wins(),
    }
    like_for_like = [(one, effect) for one, reads, effect in judged if SRS_BY_CLASS in one["measure"] and not reads]
    sentences = []
    for subject, claims in groups.items():
        real, informed = (
            [(claim, effect) for claim, reads, effect in judged if claim in claims and reads == wanted]
            for wanted in (False, True)
        )
        if real:
            sentences.append(f"{subject} {_outcomes(real)}.")
        if real and informed:
            sentences.append(f"With a guess made from the true rates, it {_outcomes(informed)}.")
    if like_for_like:
        sentences.append(
            "The paper gives the two pairs different profiles; under the same one, and without the true rates, the "
            f"claim that RHC beats SRS {_outcomes(like_for_like)}."
        )
    if sentences:
        lead = "What holds for a real tester, who does not know the true failure rates?"
        end = "A case is one comparison under one condition."
        section.finding(" ".join([lead, *sentences, end]), headline=True)


def _steered_wins() -> list[Claim]:
    """Table II's claims that RHC or SDE beats another."""
    return [one for one in CLAIMS if one["measure"].split(".")[0] in STEERED and "result" in one and "below" in one]


def _add_omissions(section: Section, trial: Trial) -> None:
    subjects = in_order(trial.rows["subject"])
    section.caveat(f"Judged on {listed(subjects)}.")
    with_rare = set(trial.rows.loc[trial.rows["reliability"] == RARE, "subject"])
    if without := [name for name in subjects if name not in with_rare]:
        section.skipped(f"The trial with one rare fault on {listed(without)}", "no fault fails near `trial.rare_rate`")
    for condition in trial.named_conditions()[1:]:
        served = set(trial.steered_rows(condition)["subject"])
        without = [name for name in subjects if name not in served]
        if without and condition.reliability == ASSESSED:
            reason = "what it is made from is not known of every subject"
            section.skipped(f"The likelihood {condition.likelihood} on {listed(without)}", reason)


def _add_headlines(section: Section, trial: Trial) -> None:
    wins = _steered_wins()
    section.finding(
        "The paper's techniques RHC and SDE steer tests by a failure likelihood, a guess of where the program fails; "
        "its SRS and S-SRS do not. The yardstick is operational testing, which draws tests as users would. A tester "
        "can guess nothing (“uniform”), or go by boundary classes, the code that a class reaches or the history of "
        "other faults. The guesses “rough” and “exact” read the truth.",
        headline=True,
    )
    for reliability in trial.reliabilities:
        conditions = [one for one in trial.named_conditions() if one.reliability == reliability]
        gains = {one: gain for one in conditions if (gain := trial.ratio(one, "rhc", BASELINE).effect)}
        named = {trial.likelihood_name(one): gain.value for one, gain in gains.items()}
        real = {name: gain for name, gain in named.items() if name not in READS_THE_TRUTH}
        if not real:
            continue
        text = (
            f"At a {trial.reliability_name(reliability)}, RHC has {by_subject(real, '{:.2f}'.format)} times the "
            "variance of operational testing with the likelihoods that a tester can have"
        )
        if rough := gains.get(TrialCondition(reliability, ROUGH)):
            text += f", and {rough.value:.2f} times with “rough”"
            if (correlation := trial.correlation(TrialCondition(reliability, ROUGH))) is not None:
                text += f", whose correlation with the truth is {correlation:.2f}"
        section.finding(f"{text}.{_describe_wins(trial, wins, conditions)}", headline=True)


def _describe_wins(trial: Trial, wins: Sequence[Claim], conditions: Sequence[TrialCondition]) -> str:
    """Where Table II's wins hold on average, and the subject that goes furthest against one that does."""
    outcomes: dict[str, list[str]] = {}
    ratios: list[tuple[float, str, str]] = []
    for condition in conditions:
        name, found = trial.likelihood_name(condition), [_find(trial, claim, condition) for claim in wins]
        verdicts = [_verdict(claim, one.effect) for claim, one in zip(wins, found, strict=True) if one.effect]
        if len(verdicts) == len(wins):
            outcomes.setdefault(overall(verdicts), []).append(f"“{name}”")
            if overall(verdicts) == REPRODUCED:
                ratios += [(ratio, subject, name) for one in found for subject, ratio in one.by_subject.items()]
    if not (parts := [f"{word} with {listed(outcomes[key])}" for key, word in _WORDS.items() if key in outcomes]):
        return ""
    text = (
        " Averaged over the subjects, with each technique under the profile that the paper gives it, the claim that "
        f"RHC and SDE beat both SRS and S-SRS {'; it '.join(parts)}."
    )
    ratio, subject, name = max(ratios, default=(0, "", ""))
    if round(ratio, 2) > 1:
        text += f" On {subject} with “{name}”, though, they have up to {ratio:.2f} times the others' variance."
    return text


def _add_verdicts(section: Section, trial: Trial) -> None:
    section.note(
        "A row is a claim: “RHC < SRS” says that RHC has the smaller variance. SRS is simple random sampling, S-SRS "
        "is stratified, and operational testing draws tests as users would. RHC and SDE steer tests by a likelihood, "
        "a guess of where the program fails. A column is such a guess, and a real tester has only those without a *.",
        headline=True,
    )
    for reliability in trial.reliabilities:
        conditions = [one for one in trial.named_conditions() if one.reliability == reliability]
        table = []
        for claim in CLAIMS:
            row: dict[str, str | None] = {"Claim": claim["short"]}
            for condition in conditions:
                name = trial.likelihood_name(condition) or "any"
                effect = _find(trial, claim, condition).effect
                cell = f"{_mark(claim, effect)} {effect.value:.2f}" if effect else None
                row[name + "*" * (name in READS_THE_TRUTH)] = cell
            table.append(row)
        section.table(
            f"verdicts_{reliability}",
            pd.DataFrame(table),
            f"Each claim under each likelihood, at a {trial.label(TrialCondition(reliability))}, with its ratio of "
            "variances. ✓ is reproduced, ✗ differs and ? is inconclusive; ✗✗ differs with a significant difference "
            "in the opposite direction. A likelihood marked * reads the truth.",
            headline=True,
        )


def _add_likelihoods(section: Section, trial: Trial) -> None:
    table = []
    for condition in trial.named_conditions():
        if name := trial.likelihood_name(condition):
            correlations = trial.correlations(condition)
            row = {"Programs": condition.reliability, "Likelihood": name + "*" * (name in READS_THE_TRUTH)}
            by_name = {f"on {subject}": correlations.get(subject) for subject in in_order(trial.rows["subject"])}
            found = {"Mean correlation": trial.correlation(condition), **by_name}
            table.append(row | {key: None if value is None else round(value, 3) for key, value in found.items()})
    if table:
        section.table(
            "likelihoods",
            pd.DataFrame(table),
            "Each likelihood's correlation with the true failure rates, over the classes. “uniform” is no likelihood "
            "at all, and has none. “boundary” favours boundary classes, “code” those that reach more statements, and "
            "“history” those in which other faults failed. “rough” is (the true rate + a quarter of the mean) × "
            "noise, and “exact” the true rate.",
        )


def crossing(correlations: Sequence[float], ratios: Sequence[float], limit: float) -> float | None:
    """The correlation from which the ratios stay below the limit, by interpolating their logarithms."""
    failing = [place for place, ratio in enumerate(ratios) if ratio >= limit]
    if not failing:
        return correlations[0]
    if (last := failing[-1]) == len(ratios) - 1:
        return None
    share = np.log(ratios[last] / limit) / np.log(ratios[last] / ratios[last + 1])
    return float(correlations[last] + share * (correlations[last + 1] - correlations[last]))


def _threshold(trial: Trial, claim: Claim, reliability: str) -> str | None:
    points = [
        (trial.correlation(one), _find(trial, claim, one).effect) for one in trial.premise_conditions(reliability)
    ]
    known = [(correlation, effect) for correlation, effect in points if correlation is not None and effect]
    if not known:
        return None
    verdicts = [_verdict(claim, effect) for _, effect in known]
    if set(verdicts) == {REPRODUCED}:
        return "at all that were tried"
    correlations = [max(correlation, 0) for correlation, _ in known]
    if "below" not in claim:
        if DIFFERS not in verdicts:
            return f"fails at none; undecided at {verdicts.count(INCONCLUSIVE)} of {len(verdicts)}"
        start = max(place for place, verdict in enumerate(verdicts) if verdict != REPRODUCED) + 1
        return f"{correlations[start]:.2f}" if start < len(known) else "not shown, even at the highest"
    value, low, high = (
        crossing(correlations, [getattr(effect, end) for _, effect in known], claim["below"])
        for end in ("value", "low", "high")
    )
    if value is None or low is None or high is None:
        return "not shown, even at the highest"
    return f"{value:.2f} ({low:.2f} to {high:.2f})"


def _add_thresholds(section: Section, trial: Trial) -> None:
    table = [
        {"Claim": claim["short"]}
        | {trial.label(TrialCondition(one)).capitalize(): _threshold(trial, claim, one) for one in trial.reliabilities}
        for claim in CLAIMS
        if claim["varies_with"] == "likelihood"
    ]
    section.table(
        "thresholds",
        pd.DataFrame(table),
        "The correlation at which each claim starts to hold, on the curves of the figure “likelihood”. "
        "It is interpolated between their points, and the range is where the ends of the interval cross the rule.",
    )


def _add_effects(section: Section, trial: Trial) -> None:
    table = [
        {
            "Programs": condition.reliability,
            "Likelihood": trial.likelihood_name(condition) or "any",
            "Rule": stated_rule(claim).replace("its variance", f"{claim['short'].split()[0]}'s variance"),
            "Effect": with_interval(effect),
            "p-value": p_value(effect.p_value or 0),
            "Verdict": _verdict(claim, effect),
            "Opposite": is_opposite(claim, vars(effect)),
        }
        | {f"on {subject}": float(number(ratio, 3).replace(",", "")) for subject, ratio in ratios.items()}
        for claim, condition, (effect, ratios) in _findings(trial)
        if effect
    ]
    if table:
        caption = (
            "The effect's interval decides. The p-value is of the ratio's being 1, so it speaks of the rule only where "
            "that is “below 1”. “Opposite” marks a significant difference against the claim's direction. The last "
            "columns give the ratio by subject."
        )
        section.table("effects", pd.DataFrame(table), caption)


def _add_rare_faults(section: Section, trial: Trial) -> None:
    rare = trial.rows[trial.rows["reliability"] == RARE].drop_duplicates(["subject", "fault"])
    if len(rare):
        table = rare[["subject", "fault", "pool_reliability"]].set_axis(
            ["Subject", "Fault", "Pool reliability"], axis=1
        )
        caption = "The rare programs: each subject's single faults whose failure rates are nearest `trial.rare_rate`."
        section.table("rare_faults", table, caption)
