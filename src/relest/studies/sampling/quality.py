"""Beyond the paper: the tests saved, whether intervals hold, and bias."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from relest.reporting.section import Section
from relest.sampling.settings import GUIDED, LEARNING, UNLEARNING
from relest.studies.evidence import by_subject
from relest.studies.sampling import costs, figures
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.scenarios import BASELINE, at_level, is_bound
from relest.wording import counted, listed

TUNED = (LEARNING, GUIDED)
MOVED_ON = "Many failures of relest's own held-out subjects come from a standard that moved on after their release."
_NO_BASELINE = "no scenario has both passing and failing tests"


def add_savings(section: Section, summary: pd.DataFrame, group: SubjectGroup, names: Sequence[str]) -> None:
    leading = group.leading
    rows = at_level(summary, "class").dropna(subset="operational_runs")
    if rows.empty:
        section.skipped("The figure of tests saved", _NO_BASELINE)
        return
    needed = rows["operational_runs"].astype(float)
    share = rows["tests_executed"] / needed
    rows = rows.assign(run_share=share, run_share_se=share * rows["operational_runs_se"].astype(float) / needed)
    section.heading(group.titled("Test runs saved"))
    prices = costs.coverage_costs(summary)
    saved = 1 - rows.pivot_table("run_share", "technique", "subject", sort=False)
    saved = saved.reindex([name for name in names if name in saved.index])
    rivals = saved.loc[[name != BASELINE and not is_bound(name) for name in saved.index], saved.columns.isin(leading)]
    if not (rivals := rivals.dropna(how="all")).empty:
        best = rivals.median(axis=1).idxmax()
        spans = {name: by_subject(row.dropna().to_dict(), _percent) for name, row in rivals.iterrows()}
        # On held-out subjects the technique is named beforehand: the best of many would be partly luck.
        lead = GUIDED if group.held_out and GUIDED in spans else best
        where = "" if group.label == "subjects" else f" on the {group.label}"
        text = (
            f"For the same error as operational testing, and given the exact profile, {lead} saves {spans[lead]} of "
            f"the test runs{where}."
        )
        if group.held_out or group.alone:
            chosen = "" if group.held_out else " No subject of this run is held out."
            if len(spans) > 1 and not (group.held_out and lead == GUIDED):
                chosen += f" {lead} is the best of {len(spans)} techniques here, which may be partly luck."
            covered = rows.loc[(rows["technique"] == lead) & rows["subject"].isin(leading), "coverage_runs"] > 0
            cost = " The run of the whole pool that measures its coverage is not counted." * bool(covered.any())
            plain = f" Stratifying alone saves {spans[UNLEARNING]}." if UNLEARNING in spans.keys() - {lead} else ""
            section.takeaway(text + cost + plain + chosen)
        if GUIDED in spans:
            text += costs.cost_sentence(prices[prices.index.isin(leading)])
        if lead != best:
            text += f" By the median over these subjects {best} saves the most: {spans[best]}."
        if LEARNING not in (lead, best) and LEARNING in spans:
            text += f" For {LEARNING}, which needs no coverage, the saving is {spans[LEARNING]}."
        if LEARNING in spans and UNLEARNING in spans and best != UNLEARNING:
            text += f" Stratifying alone, which is {LEARNING} without its learning, saves {spans[UNLEARNING]}."
        if group.held_out:
            text += f" {MOVED_ON}"
        elif tuned := [name for name in TUNED if name in spans]:
            text += f" The constants of {listed(tuned)} were chosen with relest's fault-injected subjects in view."
        section.finding(text, headline=True)
    section.figure(
        f"tests_saved{group.suffix}",
        partial(figures.tests_saved, rows, names),
        "How many fewer tests a technique runs than operational testing would for the same mean squared error, at "
        "level class, averaged over the profiles. A test that is drawn twice counts as one run. Higher is better: "
        "50% is half as many runs, and −100% twice as many. Each halving of the runs takes the same height, and the "
        "panels have scales of their own. Bands, where drawn, are 95% Monte Carlo intervals. The run that "
        "measures coverage is not counted.",
    )
    section.table(
        f"runs_saved{group.suffix}",
        saved.round(3).add_prefix("on ").rename_axis(index="Technique", columns=None).reset_index(),
        "The share of test runs saved, averaged over the profiles and budgets. Operational testing's own row shows "
        "the noise.",
    )
    costs.add_costs(section, prices, group)


def _percent(share: float) -> str:
    return f"{round(100 * share)}%".replace("-", "−")


def add_coverage(section: Section, summary: pd.DataFrame, group: SubjectGroup, names: Sequence[str]) -> None:
    section.heading(group.titled("Do the intervals hold?"))
    sentences = []
    for column, interval in (
        ("coverage", "The default interval"),
        ("normal_coverage", "The normal interval"),
    ):
        if summary[column].notna().any():
            worst = summary.loc[summary[column].idxmin()]
            where = f" ({_scenario(worst)})" if worst[column] < summary[column].max() else ""
            sentences.append(
                f"{interval} holds the true reliability in {summary[column].mean():.1%} of all runs, and in "
                f"{worst[column]:.1%} in its worst scenario{where}."
            )
    section.finding(" ".join(sentences))
    replications = int(summary["replications"].min())
    section.figure(
        f"coverage{group.suffix}",
        partial(figures.coverage, summary, names),
        "How often a 95% interval holds the truth. A dot is a subject, profile, level and budget; dots well to "
        f"the left of the line are intervals that promise too much. With {replications:,} replications, chance "
        f"alone moves a coverage of 95% by up to {196 * (0.95 * 0.05 / replications) ** 0.5:.1f} points, "
        "and further in one scenario of twenty.",
    )
    table = summary.groupby("technique").agg(
        **{
            "Mean coverage": ("coverage", "mean"),
            "Lowest coverage": ("coverage", "min"),
            "Median width": ("median_width", "median"),
            "Normal: mean coverage": ("normal_coverage", "mean"),
            "Normal: lowest coverage": ("normal_coverage", "min"),
        }
    )
    section.table(
        f"intervals{group.suffix}",
        table.reindex(names).rename_axis("Technique").reset_index(),
        "Coverage and width of the default 95% interval over all scenarios, and coverage of the normal one. "
        "A good interval covers 0.95 or more and is narrow.",
    )


def add_bias(section: Section, summary: pd.DataFrame, group: SubjectGroup, names: Sequence[str]) -> None:
    rows = summary.dropna(subset="relative_mse")
    if rows.empty:
        section.skipped("The figure of bias", _NO_BASELINE)
        return
    rows = rows.assign(
        relative_bias=rows["bias"] / (1 - rows["true_reliability"]),
        bias_score=rows["bias"] / rows["bias_se"].where(rows["variance"] > 0),
    )
    section.heading(group.titled("Bias"))
    means = rows.groupby("technique", sort=False)["relative_bias"].mean()
    scores = rows["bias_score"].dropna()
    furthest = means.abs().idxmax()
    section.finding(
        f"Averaged over its scenarios, the technique furthest from the truth is {furthest}, which "
        f"{'under' if means[furthest] > 0 else 'over'}states the failure probability by "
        f"{abs(means[furthest]):.1%}. In {(scores.abs() > 4).sum():,} of {counted(len(scores), 'scenario')} "
        "the mean estimate is more than 4 Monte Carlo errors from the truth."
    )
    section.figure(
        f"bias{group.suffix}",
        partial(figures.bias, rows, names),
        "The mean estimate minus the true reliability; to the right of the line is too hopeful. A dot is a "
        "subject, profile, level and budget. An unbiased technique has about 95% of its dots in the grey band. "
        "Where failures are rare, few replications meet one, and more dots stray to the right.",
    )
    noise = (rows["bias_se"] / (1 - rows["true_reliability"])).groupby(rows["technique"])
    table = pd.DataFrame(
        {
            "Bias, %": 100 * means,
            "Monte Carlo error, %": 100 * noise.agg(lambda errors: (errors**2).sum() ** 0.5 / len(errors)),
        }
    )
    section.table(
        f"bias{group.suffix}",
        table.reindex([name for name in names if name in means.index]).round(2).rename_axis("Technique").reset_index(),
        "Each technique's bias as a share of the failure probability, averaged over its scenarios. Above 0 it "
        "understates the failure probability. A bias within two Monte Carlo errors may be chance.",
    )


def _scenario(row: pd.Series) -> str:
    return (
        f"{row['technique']} on {row['subject']}, profile {row['profile']} at level {row['level']}, "
        f"{row['budget']:,} tests"
    )
