"""Tables 1 to 4 of Zhao, Wang and Sun, and the tests of their three hypotheses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from relest.analysis import beta_hypotheses as hypotheses
from relest.analysis.beta import Beta, FitError, fit_likelihood, fit_moments, usable_rates
from relest.analysis.effects import Effect, share_effect
from relest.analysis.rival_distributions import ALIKE_AIC, Support, as_good_as_beta, compare_distributions
from relest.arrays import Floats
from relest.errors import InputError
from relest.planning.demonstration import demonstration_tests, pac_tests
from relest.reporting.section import Section
from relest.seeds import stream
from relest.studies.beta import BetaSettings, figures
from relest.studies.beta.programs import ProgramRates, gather_programs
from relest.studies.evidence import REAL_FAILURES, is_held_out
from relest.studies.published import paper
from relest.studies.subjects import StudySubject
from relest.wording import counted, listed, number, p_equals, p_value

PAPER = paper("beta")
INPUTS, PRINTED = PAPER["inputs"], PAPER["results"]
ORDER: list[str] = INPUTS["programs"]


class Fitted(NamedTuple):
    program: ProgramRates
    rates: Floats
    fit: Beta


def write_section(subjects: Iterable[StudySubject], config: Mapping[str, Any], folder: Path) -> None:
    settings, seed, risk = BetaSettings(**config["beta"]), config["seed"], config["significance"]
    section = Section(folder, PAPER["heading"])
    programs = gather_programs(_with_known_faults(section, subjects), settings.sequence_length, seed)
    fitted = []
    for program in programs:
        try:
            rates = usable_rates(program.rates, settings.least_faults)
        except FitError as reason:
            section.skipped(f"The Beta fit of {program.name} ({program.source})", str(reason))
        else:
            fitted.append(Fitted(program, rates, fit_likelihood(rates)))
    _add_programs(section, programs)
    _add_goodness_of_fit(section, programs, settings, seed, risk)
    if fitted:
        _add_parameters(section, fitted, settings, seed, risk)
        _add_tests_needed(section, fitted, settings)
    _recompute_printed(section)
    section.write()


def _with_known_faults(section: Section, subjects: Iterable[StudySubject]) -> Iterator[StudySubject]:
    for subject in subjects:
        if is_held_out(subject.facts):
            section.skipped(f"The Beta fit of {subject.name}", f"it has no list of faults, only {REAL_FAILURES}")
        else:
            yield subject


def _bootstrapped(outcome: hypotheses.HypothesisTest, resamples: int, risk: float) -> Effect:
    """A bootstrap p-value, with the interval of what endless resamples would give."""
    as_large = round(outcome.bootstrap_p_value * (resamples + 1)) - 1
    return replace(share_effect(as_large, resamples, risk), value=outcome.bootstrap_p_value)


def _sources(programs: Sequence[ProgramRates]) -> str:
    names: dict[str, list[str]] = {}
    for program in programs:
        names.setdefault(program.source, []).append(program.name)
    return "; ".join(f"{source}: {listed(group)}" for source, group in names.items())


def _printed(program: ProgramRates, key: str) -> Any:
    return PRINTED[key][ORDER.index(program.siemens)] if program.siemens else None


def _add_programs(section: Section, programs: Sequence[ProgramRates]) -> None:
    section.note(
        "A fault's failure rate is the share of a test sequence that it fails. “Recorded” rates come from "
        "counts that ship with relest, measured once on SIR's Siemens programs. Injected faults were chosen "
        "for a rate within a band, so their fits describe that choice and not faults at large."
    )
    rows = [
        {
            "Program": program.name,
            "Source": program.source,
            "Faults": len(program.rates),
            "Published faults": _printed(program, "faults"),
            "Never fail": int((program.rates == 0).sum()),
            "Always fail": int((program.rates == 1).sum()),
            "Pool": program.pool_size,
            "Sequence": program.sequence_length,
        }
        for program in programs
    ]
    caption = "The paper's Table 1. Faults that never or always fail cannot be fitted, and are left out below."
    section.table("table_1", pd.DataFrame(rows, dtype=object), caption)
    section.figure(
        "figure_1",
        figures.rates_by_fault([program for program in programs if len(program.rates)]),
        "The paper's Figure 1: each fault's failure rate. The panels have scales of their own.",
    )


def _add_goodness_of_fit(
    section: Section, programs: Sequence[ProgramRates], settings: BetaSettings, seed: int, risk: float
) -> None:
    section.heading("H1: the rates follow a Beta distribution")
    siemens = [program for program in programs if program.siemens]
    groups = {"Siemens programs": siemens, "Other subjects": [one for one in programs if not one.siemens]}
    rows, plots, supports = [], {}, {}
    for title, members in groups.items():
        if not members:
            continue
        try:
            rates = usable_rates(np.concatenate([member.rates for member in members]), settings.least_faults)
        except FitError as reason:
            section.skipped(f"The test of H1 on the {title.lower()}", str(reason))
            continue
        fit, sources = fit_likelihood(rates), listed(dict.fromkeys(member.source for member in members))
        plots[f"{title} ({sources})"] = rates, fit
        supports[title] = compare_distributions(rates)
        for binning, edges in (("the paper's", np.array(INPUTS["edges"])), ("automatic", None)):
            rng = stream(seed, "beta", title, binning)
            bins, outcome = hypotheses.goodness_of_fit(rates, edges, settings.bootstrap, rng)
            rejected = outcome.bootstrap_p_value < settings.significance
            rows.append(
                {
                    "Faults of": title,
                    "Source": sources,
                    "Bins": binning,
                    "n": len(rates),
                    "a": fit.a,
                    "b": fit.b,
                    "χ²": outcome.statistic,
                    "Degrees": outcome.degrees_of_freedom,
                    "p-value": p_value(outcome.p_value),
                    "Bootstrap p-value": outcome.bootstrap_p_value,
                    "Rejected": rejected,
                }
            )
            if members is siemens and edges is not None:
                section.finding(
                    f"The {len(rates)} usable Siemens faults give Beta({number(fit.a)}, {number(fit.b)}). On the "
                    f"paper's bins χ² is {number(outcome.statistic)} "
                    f"(bootstrap {p_equals(outcome.bootstrap_p_value)}), "
                    f"so H1 is {'' if rejected else 'not '}rejected at {settings.significance:g}."
                )
                section.finding(
                    f"A Beta distribution is {'' if rejected else 'not '}rejected for the failure rates of the "
                    f"{len(rates)} usable Siemens faults (bootstrap {p_equals(outcome.bootstrap_p_value)}). "
                    + _describe_rivals(supports[title]),
                    headline=True,
                )
                _add_bins(section, bins, siemens)
                section.measure("pooled_fit", [fit.a, fit.b])
                section.measure("chi2", outcome.statistic)
                section.measure("h1_p", _bootstrapped(outcome, settings.bootstrap, risk))
            elif edges is not None:
                section.finding(
                    f"For the {len(rates)} usable faults of this run's other subjects, a Beta distribution is "
                    f"{'' if rejected else 'not '}rejected (bootstrap {p_equals(outcome.bootstrap_p_value)}). "
                    "Faults that were injected were chosen for their rates, so they are a weak test of the model.",
                    headline=True,
                )
                section.caveat(
                    f"On the other subjects' faults, a weak test, it is {'' if rejected else 'not '}rejected."
                )
    if rows:
        section.table(
            "goodness_of_fit",
            pd.DataFrame(rows),
            "The χ² test of H1. Automatic bins are equally likely under the fit. Several of the paper's bins "
            "expect fewer than five faults, so the bootstrap, which fits each resample anew, decides. The ledger "
            "takes the paper's bins; the automatic ones are a check.",
        )
        _add_rivals(section, supports)
        section.figure(
            "quantiles",
            figures.quantiles(plots),
            "Each fault's failure rate against the rate that the fitted Beta distribution expects at its rank. If "
            "the fit is good, the dots lie on the line. A fault must fail a test to be counted, which lifts the "
            "lowest dots. Injected faults were chosen for a rate within a band, so they are no test of the model.",
        )


def _describe_rivals(fits: dict[str, Support]) -> str:
    alike = as_good_as_beta(fits)
    values = listed(f"{fit.log_likelihood:.1f} ({name})" for name, fit in fits.items())
    if not alike:
        return f"It fits better than the others that we tried: the log-likelihoods are {values}."
    return f"The data support the {listed(alike)} about as well or better: the log-likelihoods are {values}."


def _add_rivals(section: Section, supports: Mapping[str, Mapping[str, Support]]) -> None:
    section.table(
        "distributions",
        pd.DataFrame(
            [(title, name, *fit, fit.aic) for title, fits in supports.items() for name, fit in fits.items()],
            columns=["Faults of", "Distribution", "Parameters", "Log-likelihood", "AIC"],
        ),
        "Beta beside other distributions, each fitted by maximum likelihood. A higher log-likelihood is better, and "
        f"so is a lower AIC, which charges for each parameter. Within {ALIKE_AIC} of AIC, two fit about as well.",
    )


def _add_bins(section: Section, bins: hypotheses.Bins, siemens: Sequence[ProgramRates]) -> None:
    table = {
        "Failure rate": [f"{low:g} to {high:g}" for low, high in pairwise(bins.edges)],
        "Faults": bins.observed,
        "Published faults": INPUTS["bin_counts"],
        "Fitted probability": bins.probability,
        "Published probability": PRINTED["bin_probabilities"],
        "Expected faults": bins.expected,
    }
    caption = f"The paper's Table 2: faults in each bin, and what the fit expects ({_sources(siemens)})."
    section.table("table_2", pd.DataFrame(table), caption)


def _add_parameters(section: Section, fitted: Sequence[Fitted], settings: BetaSettings, seed: int, risk: float) -> None:
    section.heading("H2: each program has its own distribution")
    siemens = [one for one in fitted if one.program.siemens]
    for title, members in (("Siemens programs", siemens), ("programs of this table", fitted)):
        if len(members) < 2 or (members is fitted and len(fitted) == len(siemens)):
            continue
        rng = stream(seed, "beta", "H2", title)
        outcome = hypotheses.likelihood_ratio([one.rates for one in members], settings.bootstrap, rng)
        differ = "differ" if outcome.bootstrap_p_value < settings.significance else "are not shown to differ"
        section.finding(
            f"The {len(members)} {title} {differ}: the likelihood-ratio statistic is {number(outcome.statistic)} "
            f"on {counted(outcome.degrees_of_freedom, 'degree')} of freedom "
            f"(bootstrap {p_equals(outcome.bootstrap_p_value)})."
        )
        if members is siemens:
            section.measure("h2_p", _bootstrapped(outcome, settings.bootstrap, risk))
    rows = []
    for program, rates, fit in fitted:
        row = {"Program": program.name, "Source": program.source, "n": len(rates), "a": fit.a, "b": fit.b}
        row |= {"Published a": _printed(program, "a"), "Published b": _printed(program, "b")}
        for label, sample_variance in (("σ²", False), ("s²", True)):
            try:
                moments = fit_moments(rates, sample_variance=sample_variance)
                row |= {f"a by {label}": moments.a, f"b by {label}": moments.b}
            except FitError as reason:
                section.skipped(f"The fit of {program.name} by {label}", str(reason))
        rows.append(row)
    section.table(
        "table_3",
        pd.DataFrame(rows),
        "The paper's Table 3: Beta(a, b) by maximum likelihood, beside the published fit, then by moments with "
        "the population's variance (σ²) and the sample's (s²).",
    )
    section.figure(
        "figure_2",
        figures.densities(fitted),
        "The paper's Figure 2: each fitted density, against the flat one that the classical model assumes.",
    )
    fits = {one.program.siemens: one.fit for one in siemens}
    if len(fits) == len(ORDER):
        section.measure("a", [fits[name].a for name in ORDER])
        section.measure("b", [fits[name].b for name in ORDER])


def _add_tests_needed(section: Section, fitted: Sequence[Fitted], settings: BetaSettings) -> None:
    section.heading("H3: so the tests needed differ")
    target = settings.failure_rate, settings.confidence
    as_published = list(target) == INPUTS["target"]
    rows = []
    for program, rates, fit in fitted:
        try:
            needed = demonstration_tests(*target, prior=(fit.a, fit.b))
        except InputError as reason:
            section.skipped(f"The tests needed for {program.name}", str(reason))
            continue
        rows.append(
            {
                "Program": program.name,
                "Source": program.source,
                "Classical": demonstration_tests(*target),
                "Beta": needed,
                "Published Beta": _printed(program, "beta_tests") if as_published else None,
                "Dimension": len(rates),
                "PAC": pac_tests(*target, len(rates)),
            }
        )
    if not rows:
        return
    table = pd.DataFrame(rows, dtype=object)
    siemens = table[table["Source"] != "this run"]
    correlation = hypotheses.spearman(list(siemens["Beta"]), list(siemens["PAC"]))
    section.finding(
        f"To show a failure rate of at most {target[0]:g} at {target[1]:.10g} confidence, the classical model "
        f"needs {table['Classical'][0]:,} tests, and the Beta model from {table['Beta'].min():,} to "
        f"{table['Beta'].max():,}. On the Siemens programs, the rank correlation of the Beta and the PAC model "
        + ("is undefined, as one of them does not vary." if correlation is None else f"is {number(correlation, 3)}.")
    )
    section.table(
        "table_4",
        table,
        "The paper's Table 4: tests that must pass in a row under each model. As in the paper, the PAC model "
        "takes a program's number of detected faults for its dimension.",
    )
    section.measure("correlation", correlation)
    if len(siemens):
        section.finding(
            f"Showing a failure rate of at most {target[0]:g} takes {siemens['Beta'].min():,} to "
            f"{siemens['Beta'].max():,} tests by program, where the classical model asks {table['Classical'][0]:,} "
            "of each.",
            headline=True,
        )
        section.measure("beta_tests_spread", siemens["Beta"].max() / max(siemens["Beta"].min(), 1))


def _recompute_printed(section: Section) -> None:
    """The paper's arithmetic, from its own inputs."""
    (failure_rate, confidence), (a, b) = INPUTS["target"], PRINTED["pooled_fit"]
    target = failure_rate, confidence
    probabilities = hypotheses.bin_probabilities(a, b, np.array(INPUTS["edges"]))
    section.measure("printed.bin_probabilities", probabilities.tolist())
    section.measure("printed.chi2", hypotheses.pearson(np.array(INPUTS["bin_counts"]), probabilities))
    needed = [demonstration_tests(*target, prior=prior) for prior in zip(PRINTED["a"], PRINTED["b"], strict=True)]
    pac = [pac_tests(*target, dimension) for dimension in INPUTS["dimensions"]]
    section.measure("printed.classical_tests", demonstration_tests(*target))
    section.measure("printed.beta_tests", needed)
    section.measure("printed.pac_tests", pac[: len(PRINTED["pac_tests"])])
    section.measure("printed.correlation", hypotheses.spearman(needed, pac))
