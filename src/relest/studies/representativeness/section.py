"""Brown and Lipow's worked example, run on the `triangle` subject, and their measures on the real subjects."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from relest.analysis.effects import median_effect
from relest.errors import UnavailableError
from relest.execution.model import TestCase
from relest.execution.pool import Pool
from relest.execution.runner import Harness
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.planning.representativeness import best_order, evaluate, plan_additions
from relest.reporting.section import Section
from relest.reporting.style import GREY, PALETTE, panel_grid, plain, shared_legend
from relest.resources import workflow_root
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
from relest.studies.representativeness import RepresentativenessSettings
from relest.studies.subjects import StudySubject
from relest.subjects.build.workspace import prepare_workspace
from relest.wording import counted, number, p_value

PAPER = paper("representativeness")
INPUTS, PRINTED = PAPER["inputs"], PAPER["results"]
KINDS = ("not a triangle", "isosceles", "scalene", "equilateral")
STATEMENT_TESTS = 5
_R1, _R2 = "R̂₁", "R̂₂"


def write_section(subjects: Iterable[StudySubject], config: Mapping[str, Any], folder: Path) -> None:
    settings = RepresentativenessSettings(**config["representativeness"])
    seed, profiles = config["seed"], config["profiles"]
    section = Section(folder, PAPER["heading"])
    section.heading("The worked example")
    try:
        _add_example(section, classify_triangles(INPUTS["triangles"], ExecutionSettings(**config["execution"])))
    except UnavailableError as reason:
        section.skipped("Brown and Lipow's worked example", str(reason))
    section.heading("On the real subjects")
    evidence = VerdictBasis.of(config)
    rows, misses = [], []
    for subject in subjects:
        rows += _pool_rows(subject, settings, profiles, seed)
        misses += _relative_misses(subject, evidence.profiles, seed)
    if misses:
        _add_misses(section, pd.DataFrame(misses), evidence.risk)
    _add_pools(section, pd.DataFrame(rows), settings)
    section.write()


def classify_triangles(triangles: Sequence[Sequence[int]], execution: ExecutionSettings) -> list[str]:
    """What the `triangle` subject prints for each input."""
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch:
        subject = load_subject(workflow_root() / "subjects" / "triangle", Path(scratch))
        program = prepare_workspace(subject, Path(scratch)).correct
        tests = [TestCase(tuple(map(str, sides))) for sides in triangles]
        harness = Harness(pool=Pool([str(sides) for sides in triangles], tests), settings=execution)
        return [run.stdout.decode().strip() for run in harness.run(program, range(len(tests)), excerpt_bytes=100)]


def _add_example(section: Section, kinds: Sequence[str]) -> None:
    by_kind = [KINDS.index(kind) for kind in kinds]
    by_spread = [max(sides) - min(sides) for sides in INPUTS["triangles"]]
    inputs = {
        "I, J, K": [", ".join(map(str, sides)) for sides in INPUTS["triangles"]],
        "The program says": kinds,
        "By kind": [f"G{index + 1}" for index in by_kind],
        "By largest difference": [f"S{index + 1}" for index in by_spread],
    }
    caption = "The paper's 11 inputs, run on the triangle subject, and their subsets under its two partitions."
    section.table("inputs", pd.DataFrame(inputs), caption)

    kind, spread = np.array(INPUTS["profile_by_kind"]), np.array(INPUTS["profile_by_spread"])
    of_kind, of_spread = np.bincount(by_kind, minlength=4), np.bincount(by_spread, minlength=4)
    added = [np.bincount(best_order(spread, of_spread, count)[0], minlength=4) for count in (1, 2)]
    sets = {
        "5 statement tests, by kind": (kind, np.bincount(by_kind[:STATEMENT_TESTS], minlength=4)),
        "11 path tests, by kind": (kind, of_kind),
        "5 equilateral": (kind, np.array([0, 0, 0, 5])),
        "11 equilateral": (kind, np.array([0, 0, 0, 11])),
        "The best 11": (kind, np.bincount(best_order(kind, np.zeros(4, int), 11)[0])),
        "11 path tests, by difference": (spread, of_spread),
        "With 1 test added": (spread, of_spread + added[0]),
        "With 2 tests added": (spread, of_spread + added[1]),
    }
    found = [evaluate(profile, tests, 0 * tests) for profile, tests in sets.values()]
    table = {
        "Test set": list(sets),
        "Tests by subset": [", ".join(map(str, tests)) for _, tests in sets.values()],
        "χ²": [one.chi2 for one in found],
        "Published χ²": PRINTED["chi2"],
        "Representativeness": [p_value(one.representativeness) for one in found],
        "Untested probability": [one.untested_probability for one in found],
    }
    caption = "How well each test set represents its profile. A small χ², and so a large p-value, is a close match."
    section.table("example", pd.DataFrame(table), caption)
    section.measure("counts", [*of_kind.tolist(), *of_spread.tolist()])
    section.measure("chi2", table["χ²"])
    furthest = np.abs(np.divide(table["χ²"], PRINTED["chi2"]) - 1).max()
    section.finding(
        f"The worked example's χ² values come out within {furthest:.1%} of the printed ones.", headline=True
    )

    failures = {
        "isosceles": (kind, of_kind, 1),
        "equilateral": (kind, of_kind, 3),
        "S3": (spread, of_spread, 2),
    }
    found = [evaluate(profile, tests, np.eye(4)[subset]) for profile, tests, subset in failures.values()]
    table = {
        "The failure is in": list(failures),
        _R1: [one.operational_reliability for one in found],
        f"Published {_R1}": PRINTED["operational_reliability"],
        f"{_R1} if untested subsets fail": [one.pessimistic_reliability for one in found],
        _R2: [one.observed_reliability for one in found],
    }
    caption = f"If one of the 11 tests failed. {_R1} weights each subset by the profile; {_R2} is the share passed."
    section.table("one_failure", pd.DataFrame(table), caption)
    section.measure("operational_reliability", table[_R1])
    section.measure("observed_reliability", found[0].observed_reliability)


def _pool_rows(
    subject: StudySubject, settings: RepresentativenessSettings, profiles: int, seed: int
) -> list[dict[str, Any]]:
    rows, failed = [], subject.table.failed
    for profile, level, population in subject.profiles(profiles, seed):
        subset = population.test_class if level == "class" else population.domain
        shares, tests = np.bincount(subset, population.probability), np.bincount(subset)
        found = evaluate(shares, tests, np.bincount(subset, failed))
        plan = plan_additions(shares, tests, settings.target, most=settings.most_added)
        truth = max(0.0, 1 - float(population.probability[failed].sum()))
        rows.append(
            {
                "Subject": subject.name,
                "Profile": profile,
                "Level": level,
                "χ²": np.inf if found.chi2 is None else found.chi2,
                "Degrees": found.degrees_of_freedom,
                "Representativeness": found.representativeness,
                "Truth": truth,
                _R1: found.operational_reliability,
                _R2: found.observed_reliability,
                f"{_R2} − truth": round(found.observed_reliability - truth, 12),
                "Tests to add": None if plan.reason else plan.tests,
                "reason": plan.reason,
            }
        )
    return rows


def _relative_misses(subject: StudySubject, profiles: int, seed: int) -> list[dict[str, Any]]:
    """For each profile that meets a failure, the error of the share of tests failed over the truth."""
    failed, known = subject.table.failed, {"subject": subject.name, "toy": is_toy(subject.facts)}
    truths = [population.probability[failed].sum() for *_, population in subject.profiles(profiles, seed)]
    return [
        known
        | {
            "held_out": is_held_out(subject.facts),
            "drawn": not subject.table.has_profile,
            "miss": abs(failed.mean() / truth - 1),
        }
        for truth in truths
        if truth > 1e-12
    ]


def _add_misses(section: Section, every: pd.DataFrame, risk: float) -> None:
    misses = judged_rows(every)
    apart = every.drop(misses.index).groupby("subject", sort=False)["miss"].median().to_dict()
    if every["held_out"].any():
        section.note(held_out_note(every.loc[every["held_out"], "subject"]))
    values = misses["miss"].to_numpy()
    section.measure("median_relative_miss", median_effect(values, risk) if misses["drawn"].any() else np.median(values))
    medians = leading_rows(misses).groupby("subject", sort=False)["miss"].median().to_dict()
    section.finding(
        "Counting the pool's failures without regard to the profile misstates the failure probability by a median "
        f"{by_subject(medians, '{:.0%}'.format)}."
        + (f" On real failures, it does so by {by_subject(apart, '{:.0%}'.format)}." if apart else ""),
        headline=True,
    )


def _add_pools(section: Section, table: pd.DataFrame, settings: RepresentativenessSettings) -> None:
    for (subject, reason), rows in table.groupby(["Subject", "reason"], sort=False):
        section.skipped(f"The tests to add to {subject} under {counted(len(rows), 'profile')}", reason.rstrip("."))
    miss = table[f"{_R2} − truth"].abs()
    representative = int((table["Representativeness"] >= settings.target).sum())
    section.finding(
        f"The whole pool reaches a representativeness of {settings.target:g} under {representative} of "
        f"{counted(len(table), 'profile')}. The share of tests passed, {_R2}, is a median {number(miss.median(), 2)} "
        f"and at most {number(miss.max(), 2)} from the true reliability."
    )
    shown = table.drop(columns="reason").astype({"Tests to add": "Int64"})
    section.table(
        "pools",
        shown.assign(Representativeness=table["Representativeness"].map(p_value)),
        f"Each whole pool against each profile, with its classes or domains as the subsets. {_R1} is exact where "
        f"the profile is even within each subset. The last column is the fewest tests that reach {settings.target:g}.",
    )
    section.figure(
        "observed_error",
        _figure(table),
        f"How far the share of tests passed, {_R2}, is from the true reliability; a mark is a profile. To the "
        "right of the line, an unweighted pool makes the program look better than it is.",
    )


def _figure(table: pd.DataFrame) -> Figure:
    subjects = list(dict.fromkeys(table["Subject"]))
    figure, [panel] = panel_grid(1, width=7, height=0.8 + 0.34 * len(subjects))
    panel.axvline(0, color=GREY, linewidth=0.9)
    for level, marker, colour, shift in (
        ("class", "o", PALETTE[4], -0.12),
        ("domain", "s", PALETTE[1], 0.12),
    ):
        if len(rows := table[table["Level"] == level]):
            places = rows["Subject"].map(subjects.index) + shift
            panel.plot(rows[f"{_R2} − truth"], places, marker, color=colour, label=f"Profile by {level}")
    panel.set_yticks(range(len(subjects)), [plain(name, width=24) for name in subjects])
    panel.set(ylim=(len(subjects) - 0.5, -0.5), xlabel="Share of tests passed − true reliability")
    shared_legend(figure)
    return figure
