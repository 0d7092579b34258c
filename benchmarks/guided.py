"""The errors and intervals' widths of `guided`, `learning` and LURE over operational testing's.

It reads the subjects of a finished `make study`.
With the Siemens tables and their coverage in ../shared/siemens/, it measures those too.
"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

from benchmarks.measurement import Measurement
from relest.arrays import Flags
from relest.config.sampling import BOUNDARY_WEIGHT, TrialSettings
from relest.resources import workflow_root
from relest.sampling.features import Features
from relest.sampling.intervals import clopper_pearson
from relest.sampling.likelihood import boundary_likelihood
from relest.sampling.population import Population
from relest.sampling.replication import CONFIDENCE, replicate
from relest.sampling.techniques import builtin
from relest.seeds import stream
from relest.studies.sampling.programs import rare_programs
from relest.studies.subjects import StudySubject
from relest.subjects.features.arrays import read_saved
from relest.subjects.tables.table import read_subject_table

RESULTS, SIEMENS = workflow_root() / "results" / "subjects", workflow_root().parent / "shared" / "siemens"
OWN, TABLES = ("grep", "make", "nanoxml", "broker", "scheduler"), ("tcas", "schedule", "printtokens", "replace")
LURE = str(workflow_root() / "docs" / "examples" / "lure.py")
LOW_FLOOR = 0.05
KINDS = {"coverage": ("coverage",), "frames": ("frame",), "words": ("command", "input")}


class Trial(NamedTuple):
    technique: str
    budget: int = 500
    features: str = "all"
    rare: bool = False
    replications: int = 600
    """Shared among a subject's profiles and programs."""
    floor: float | None = None
    """In place of `guided`'s own."""


class Figures(NamedTuple):
    error: float
    width: float
    coverage: float
    """Of the interval or the one-sided bound, whichever is lower."""


def measure() -> Iterator[Measurement]:
    if not (RESULTS / "grep" / "features.npz").is_file():
        raise SystemExit("The topic `guided` reads the study's results. Run `make study` first.")
    trials = [Trial(name, replications=1500) for name in ("unlearning", "learning", "guided")]
    trials += [Trial(LURE, replications=300)]
    trials += [Trial(name, budget, replications=900) for budget in (100, 800) for name in ("learning", "guided")]
    trials += [Trial("guided", features=kind) for kind in (*KINDS, "shuffled")]
    trials += [Trial(name, rare=True, replications=1800) for name in ("learning", "guided")]
    trials += [Trial("guided", replications=1500, floor=LOW_FLOOR)]
    trials += [Trial("guided", rare=True, replications=1800, floor=LOW_FLOOR)]
    with ProcessPoolExecutor() as processes:
        for trial in trials:
            for names in (OWN, TABLES):
                if names == OWN or (SIEMENS.is_dir() and not trial.rare and trial.features not in KINDS):
                    found = zip(names, processes.map(_figures, names, [trial] * len(names)), strict=True)
                    yield from _rows(trial, {name: figures for name, figures in found if figures})


def _rows(trial: Trial, found: dict[str, Figures]) -> Iterator[Measurement]:
    item = f"`{Path(trial.technique).stem}`, {trial.budget} tests, features: {trial.features}"
    item += ", rare faults" * trial.rare + (f", floor {trial.floor}" if trial.floor else "")
    for figure, summary in (("error", _geometric_mean), ("width", _geometric_mean), ("coverage", min)):
        values = {name: getattr(figures, figure) for name, figures in found.items()}
        each = ", ".join(f"{name} {value:.3f}" for name, value in values.items())
        has_target = figure == "width" and trial == Trial("guided", replications=1500)
        yield Measurement(f"{item}: {figure} ({each})", summary(list(values.values())), None, "", "0.85" * has_target)


def _geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.log(values).mean())) if values else np.nan


def _figures(name: str, trial: Trial) -> Figures | None:
    """The programs of one profile are averaged. Error and width are then geometric means over the profiles."""
    profiles, programs = _subject(name, trial.rare)
    if not programs:
        return None
    technique = replace(builtin(trial.technique), floor=trial.floor) if trial.floor else builtin(trial.technique)
    features, count = _features(name, trial.features), trial.replications // len(profiles) // len(programs)
    by_profile = []
    for number, population in enumerate(profiles):
        with_features, by_program = population.with_features(features), []
        for failed in programs:
            rng = stream(name, number, trial.budget, trial.features, trial.rare, trial.replications)
            found = replicate(technique, with_features, failed, trial.budget, count, rng)
            truth = found.true_reliability
            error = found.mse * trial.budget / (truth * (1 - truth))
            width = found.width / _operational_width(truth, trial.budget)
            by_program.append((error, width, found.coverage, found.bound_coverage))
        by_profile.append(np.mean(by_program, axis=0))
    errors, widths, *coverages = np.transpose(by_profile).tolist()
    return Figures(_geometric_mean(errors), _geometric_mean(widths), float(np.mean(coverages, axis=1).min()))


def _operational_width(reliability: float, budget: int) -> float:
    """The exact mean width of Clopper and Pearson's interval."""
    passes = np.arange(budget + 1)
    lower, upper = clopper_pearson(passes, budget, (1 - CONFIDENCE) / 2)
    return float(stats.binom.pmf(passes, budget, reliability) @ (upper - lower))


@cache
def _subject(name: str, rare: bool) -> tuple[list[Population], list[Flags]]:
    if name in TABLES:
        table = read_subject_table(SIEMENS / f"{name}.csv")
        return [table.population], [table.failed]
    subject = StudySubject.read(RESULTS / name / "fault_matrix.csv")
    profiles = [
        population.with_likelihood(boundary_likelihood(population, BOUNDARY_WEIGHT))
        for _, level, population in subject.profiles(3, seed=1)
        if level == "class"
    ]
    return profiles, [one.failed for one in rare_programs(subject, TrialSettings())] if rare else [subject.table.failed]


def _features(name: str, kind: str) -> Features:
    """Shuffled ones belong to other tests, and so are useless."""
    if name in TABLES:
        covered = np.load(SIEMENS / f"{name}.coverage.npz")["covered"]
        features = Features.of(covered, len(covered))
    else:
        table = read_saved(RESULTS / name / "features.npz", _subject(name, False)[0][0].tests)
        features = table.features
        if kind in KINDS:
            columns = np.flatnonzero(np.isin(table.kinds, KINDS[kind]))
            features = Features(table.matrix[:, columns], [table.names[column] for column in columns])
    return features.subset(stream("shuffle").permutation(features.matrix.shape[0])) if kind == "shuffled" else features
