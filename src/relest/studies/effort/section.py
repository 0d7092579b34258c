"""Li and Luo's case study, and their procedure tried on the real subjects."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from relest.analysis.effects import largest, mean_effect, share_effect, smallest
from relest.arrays import Floats
from relest.planning.demonstration import demonstration_tests
from relest.planning.effort import minimal_tests, pilot_variances
from relest.planning.effort_trial import (
    Goal,
    errors_over_simple_random,
    simple_random_size,
    stratified_size,
    try_procedure,
)
from relest.reporting.section import Section
from relest.reporting.style import GREY, PALETTE, panel_grid, plain, shared_legend
from relest.seeds import stream
from relest.studies.effort import EffortSettings
from relest.studies.evidence import (
    VerdictBasis,
    by_subject,
    held_out_note,
    is_held_out,
    is_toy,
    judged_rows,
    leading_rows,
)
from relest.studies.published import paper
from relest.studies.subjects import StudySubject

PAPER = paper("effort")
INPUTS, PRINTED = PAPER["inputs"], PAPER["results"]
PUBLISHED_CONFIDENCE = 0.95
CASE_STUDY_TESTS = 212


def write_section(subjects: Iterable[StudySubject], config: Mapping[str, Any], folder: Path) -> None:
    settings, seed, profiles = EffortSettings(**config["effort"]), config["seed"], config["profiles"]
    section = Section(folder, PAPER["heading"])
    _add_case_study(section)
    evidence = VerdictBasis.of(config)
    rows, as_published, errors = [], [], {}
    for subject in subjects:
        rows += _trials(subject, settings, profiles, seed)
        as_published += _published_trials(subject, settings.replications, evidence.profiles, seed)
        errors[subject.name] = _stratified_errors(subject, settings.replications, evidence.profiles, seed)
    trials = pd.DataFrame(as_published)
    _add_published_trials(section, trials, settings.replications, evidence.risk)
    _measure_stratifying(section, {name: errors[name] for name in judged_rows(trials)["subject"]}, evidence.risk)
    _add_trials(section, pd.DataFrame(rows), settings)
    section.write()


def _add_case_study(section: Section) -> None:
    section.heading("The case study")
    profile = np.array(INPUTS["usage"]) / sum(INPUTS["usage"])
    pilot = (profile, INPUTS["tests"], INPUTS["failures"], INPUTS["error"])
    rows = []
    for key, confidence, quantile, allocation in (
        ("tests_95", 0.95, None, "proportional"),
        ("tests_99", 0.99, None, "proportional"),
        ("tests_99_tabled", 0.99, INPUTS["tabled_quantile"], "proportional"),
        ("tests_95_neyman", 0.95, None, "neyman"),
    ):
        plan = minimal_tests(*pilot, confidence, quantile=quantile, allocation=allocation)
        section.measure(key, plan.tests)
        rows.append(
            {
                "Confidence": f"{confidence:.0%}",
                "Quantile": "exact" if quantile is None else str(quantile),
                "Allocation": allocation,
                "Formula": plan.unrounded,
                "Tests": plan.tests,
                "Published": PRINTED.get(key.removesuffix("_tabled")),
                "By domain": ", ".join(map(str, plan.allocation.values())),
            }
        )
    section.table(
        "case_study",
        pd.DataFrame(rows, dtype=object),
        f"The fewest tests for an error of at most {INPUTS['error']}, from the paper's profile and pilot. The "
        "third domain showed no failure in the pilot, so it adds no variance.",
    )
    section.measure("variances", pilot_variances(np.array(INPUTS["failures"]), np.array(INPUTS["tests"])).tolist())
    section.measure("demonstration_tests", demonstration_tests(*INPUTS["demonstration"]))


def _domains(subject: StudySubject, profiles: int, seed: int) -> Iterator[tuple[str, Floats, Floats]]:
    """For each profile by class: its name, and the probability and failure rate of each domain that is used."""
    for profile, level, population in subject.profiles(profiles, seed):
        if level == "class":
            shares = population.domain_probability
            failing = np.bincount(population.domain, population.probability * subject.table.failed)
            yield profile, shares[shares > 0], np.clip(failing[shares > 0] / shares[shares > 0], 0, 1)


def _published_trials(subject: StudySubject, replications: int, profiles: int, seed: int) -> list[dict[str, Any]]:
    goal, rows = Goal(INPUTS["error"], PUBLISHED_CONFIDENCE, "proportional"), []
    known = {"subject": subject.name, "toy": is_toy(subject.facts), "held_out": is_held_out(subject.facts)}
    for profile, shares, rates in _domains(subject, profiles, seed):
        rng = stream(seed, subject.name, profile, "effort as published")
        trial = try_procedure(shares, rates, goal, INPUTS["tests"][0], 0.0, replications, rng)
        simple = simple_random_size(shares, rates, goal)
        saving = round(1 - stratified_size(shares, rates, goal) / simple, 12) + 0.0 if simple > 1e-9 else np.nan
        rows.append(known | {"met": trial.limit_met, "saving": saving})
    return rows


def _add_published_trials(section: Section, trials: pd.DataFrame, replications: int, risk: float) -> None:
    section.heading("On the real subjects, at the paper's settings")
    subjects = dict(list(trials.groupby("subject", sort=False)))
    real = trials.loc[trials["held_out"], "subject"]
    if len(real):
        section.note(held_out_note(real))
    group_size = trials.groupby("held_out")["subject"].transform("nunique").groupby(trials["subject"]).first()
    met = {
        name: mean_effect(rows["met"].to_numpy(), risk / group_size[name])
        if len(rows) > 1
        else share_effect(round(rows["met"].item() * replications), replications, risk / group_size[name])
        for name, rows in subjects.items()
    }
    table = [
        {
            "Subject": name,
            "Profiles": len(rows),
            "Limit met": met[name].value,
            "Low": max(met[name].low, 0),
            "High": min(met[name].high, 1),
            "Least saving": rows["saving"].min(),
            "Median saving": rows["saving"].dropna().median(),
        }
        for name, rows in subjects.items()
    ]
    section.table(
        "as_published",
        pd.DataFrame(table),
        f"The paper's procedure with its own error limit of {INPUTS['error']}, confidence of "
        f"{PUBLISHED_CONFIDENCE:.0%} and pilot of {INPUTS['tests'][0]} tests a domain. “Limit met” is the share of "
        f"trials within the limit; its intervals hold together{', within each group of subjects,' * bool(len(real))} "
        f"with confidence {1 - risk:.10g}. The saving is the "
        "share of simple random sampling's tests that stratifying saves, given the true variances.",
    )
    judged = {name: met[name] for name in judged_rows(trials)["subject"]}
    worst = min(judged, key=lambda name: judged[name].value)
    section.measure("lowest_limit_met", smallest(list(judged.values())), f"The worst subject is {worst}.")

    leading = leading_rows(judged_rows(trials))
    apart = {name: met[name].value for name in real if name not in judged}
    shares = {name: met[name].value for name in dict.fromkeys(leading["subject"])}
    saving = leading["saving"].dropna()
    section.measure("median_saving", saving.median() if len(saving) else None)
    section.finding(
        f"At the paper's own error limit and pilot, plans that promise {PUBLISHED_CONFIDENCE:.0%} meet the limit "
        f"in {by_subject(shares, '{:.1%}'.format)} of trials."
        + (f" Stratifying by domain saves a median {saving.median():.1%} of the tests." if len(saving) else "")
        + (f" On real failures, the limit is met in {by_subject(apart, '{:.1%}'.format)} of trials." if apart else ""),
        headline=True,
    )


def _stratified_errors(subject: StudySubject, replications: int, profiles: int, seed: int) -> Floats:
    rng = stream(seed, subject.name, "stratified against simple")
    return np.concatenate(
        [
            errors_over_simple_random(shares, rates, CASE_STUDY_TESTS, replications, rng)
            for _, shares, rates in _domains(subject, profiles, seed)
        ]
    )


def _measure_stratifying(section: Section, errors: Mapping[str, Floats], risk: float) -> None:
    """By simulation: the two formulas for the sizes could not disagree with the claim."""
    if ratios := {name: mean_effect(values, risk / len(errors)) for name, values in errors.items() if len(values)}:
        worst = max(ratios, key=lambda name: ratios[name].value)
        section.measure("worst_to_simple_random", largest(list(ratios.values())), f"The worst subject is {worst}.")


def _trials(subject: StudySubject, settings: EffortSettings, profiles: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for profile, shares, rates in _domains(subject, profiles, seed):
        for error, pilot in product(settings.errors, settings.pilots):
            goal = Goal(error, settings.confidence, settings.allocation)
            rng = stream(seed, subject.name, profile, "effort", error, pilot)
            plain_trial, smoothed = (
                try_procedure(shares, rates, goal, pilot, smoothing, settings.replications, rng)
                for smoothing in (0.0, settings.smoothing)
            )
            rows.append(
                {
                    "Subject": subject.name,
                    "Error": error,
                    "Pilot": pilot,
                    "Tests": plain_trial.tests,
                    "Limit met": plain_trial.limit_met,
                    "Smoothed: tests": smoothed.tests,
                    "Smoothed: limit met": smoothed.limit_met,
                    "Known variances": stratified_size(shares, rates, goal),
                    "Simple random": simple_random_size(shares, rates, goal),
                }
            )
    return rows


def _add_trials(section: Section, trials: pd.DataFrame, settings: EffortSettings) -> None:
    section.heading("At other limits and pilots, which are ours")
    table = trials.groupby(["Subject", "Error", "Pilot"], sort=False).mean().reset_index()
    table["Saving"] = 1 - table["Known variances"] / table["Simple random"].where(table["Simple random"] > 1e-9)
    for name in dict.fromkeys(table.loc[table["Saving"].isna(), "Subject"]):
        section.skipped(f"The saving on {name}", "its tests all pass or all fail, so no design has any variance")
    saving = table["Saving"].dropna()
    section.finding(
        f"Plans that promise {settings.confidence:.0%} meet their error limit in {table['Limit met'].min():.0%} to "
        f"{table['Limit met'].max():.0%} of trials; with smoothed pilot rates, in "
        f"{table['Smoothed: limit met'].min():.0%} to {table['Smoothed: limit met'].max():.0%}."
        + (
            f" With the true variances, stratifying by domain saves {saving.min():.1%} to {saving.max():.1%} of the "
            "tests that simple random sampling needs."
            if len(saving)
            else ""
        )
    )
    section.table(
        "trials",
        table,
        f"Pilot, plan and sample, {settings.replications:,} times for each profile by class. The pilot is in tests "
        "a domain, and is not counted in the plan. “Limit met” is the share of trials whose error is within the "
        f"limit; it should be {settings.confidence:g}. The saving is of the stratified size with known variances "
        "over the simple random one.",
    )
    section.figure(
        "limit_met",
        _figure(table, settings),
        "How often the planned sample meets its error limit. Marks to the left of the line break the promise: "
        "a small pilot sees no failure in most domains, and so plans too few tests. Smoothing keeps the pilot's "
        "failure rates above zero.",
    )


def _figure(table: pd.DataFrame, settings: EffortSettings) -> Figure:
    groups = list(table.groupby(["Error", "Pilot"], sort=False))
    subjects = table["Subject"].nunique()
    figure, panels = panel_grid(len(groups), columns=2, width=4.65, height=0.8 + 0.3 * subjects, sharex=True)
    for panel, ((error, pilot), rows) in zip(panels, groups, strict=True):
        places = np.arange(len(rows))
        panel.axvline(settings.confidence, color=GREY, linewidth=0.9, label="The promised confidence")
        panel.plot(rows["Limit met"], places, "o", color=PALETTE[5], markersize=6, label="As in the paper")
        panel.plot(rows["Smoothed: limit met"], places, "s", color=PALETTE[4], label="Smoothed pilot rates")
        panel.set_yticks(places, [plain(name, width=20) for name in rows["Subject"]])
        panel.set(title=f"Error limit {error:g}; pilot of {pilot} tests in each domain", ylim=(len(rows) - 0.5, -0.5))
        panel.set_xlim(min(0.8, table["Limit met"].min(), settings.confidence) - 0.03, 1.01)
        panel.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.supxlabel("Trials that meet the limit")
    shared_legend(figure)
    return figure
