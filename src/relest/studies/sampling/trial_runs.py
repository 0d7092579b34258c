"""The replications behind the verdicts on the main paper: its four techniques, under every condition.

A condition is a level of reliability and a likelihood. The verdicts take many profiles with few replications
each; the paper's own grid, with few profiles and many replications, is run for the figures alone.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, product

from relest.arrays import Floats
from relest.progress import Progress
from relest.sampling.likelihood import class_correlation, oracle_class_likelihood, oracle_rough_likelihood
from relest.sampling.population import Population
from relest.sampling.profiles import GIVEN, mean_profile
from relest.sampling.sample import BudgetError
from relest.sampling.settings import TechniqueSettings
from relest.seeds import stream
from relest.studies.sampling.cells import UNSAVED, Cells, Row
from relest.studies.sampling.design import (
    ASSESSED,
    EXACT,
    GRID_PROFILES,
    LEVEL_OF,
    NOISY,
    RARE,
    ROUGH,
    STEERED,
    TRIAL_KEY,
    TRIAL_MEASURES,
    TrialPlan,
    verdict_budgets,
)
from relest.studies.sampling.programs import FaultyProgram, assessed_program, rare_programs
from relest.studies.subjects import StudySubject

# How many times `trial.tests` a run gets. Rare failures need more; so do SRS and S-SRS, on which the verdicts
# under all likelihoods lean, and S-SRS above all, which cannot estimate its own variance without bias.
EFFORT: dict[str, dict[str, float]] = {
    ASSESSED: {"srs": 1, "stratified": 4, "rhc": 0.5, "sde": 0.5},
    RARE: {"srs": 4, "stratified": 6, "rhc": 2, "sde": 2},
}
# The points of the premise's curve decide no verdict.
MOST_NOISY_EFFORT = 1


@dataclass(frozen=True)
class LikelihoodChoice:
    """A likelihood: a name, and for `noisy` how far it is from the true class rates."""

    name: str
    noise: float | None = None


@dataclass(frozen=True)
class Unit:
    """One program under one profile, which all techniques and likelihoods share."""

    program: FaultyProgram
    reliability: str
    number: int
    profile: str
    populations: dict[str, Population]

    def level(self, wanted: str) -> str:
        return wanted if wanted in self.populations else "class"

    def mean_reliability(self, level: str) -> float:
        """Over all the profiles that this one was drawn from."""
        population = self.populations[level]
        profile = population.probability if self.profile == GIVEN else mean_profile(population, level)
        return max(0.0, float(1 - profile[self.program.failed].sum()))


def verdict_rows(subject: StudySubject, plan: TrialPlan, reliability: str, cells: Cells = UNSAVED) -> list[Row]:
    """The profiles take the programs and the budgets in turn, and each gets the same number of tests."""
    count, tests = plan.trial.profile_count(plan.profiles), plan.trial.tests or 40 * plan.replications
    sources = [LikelihoodChoice(name) for name in plan.trial.likelihoods]
    sources += [
        LikelihoodChoice(NOISY, noise) if noise else LikelihoodChoice(EXACT) for noise in plan.sensitivity.noise
    ]
    budgets = verdict_budgets(plan.budgets)
    budgets = budgets[:: math.ceil(len(budgets) / count)]
    rows: list[Row] = []
    for unit in _units(subject, plan, reliability, count, len(budgets)):
        budget = budgets[(unit.number - 1) % len(budgets)]
        means = {level: unit.mean_reliability(level) for level in unit.populations}
        for technique in plan.papers_techniques:
            own = LikelihoodChoice(unit.program.usable(technique.likelihood or plan.likelihood))
            wanted = list(dict.fromkeys([own, *sources])) if technique.name in STEERED else [None]
            # SRS also faces RHC's profile, for the one claim that compares like with like.
            levels = [unit.level(LEVEL_OF[technique.name]), *["class"] * (technique.name == "srs")]
            for source, level in product(wanted, dict.fromkeys(levels)):
                effort = EFFORT[reliability][technique.name]
                effort = min(effort, MOST_NOISY_EFFORT) if source and source.name == NOISY else effort
                replications = max(2, round(effort * tests / budget))
                for row in _measure(unit, plan, technique, source, level, [budget], replications, "verdict", cells):
                    rows.append(row | {"own": int(source in (own, None)), "mean_reliability": means[level]})
    return rows


def grid_rows(subject: StudySubject, plan: TrialPlan, reliability: str, cells: Cells = UNSAVED) -> list[Row]:
    """The paper's grid for each of `trial.figures`, but for the rows that summary.csv has already."""
    sources = [LikelihoodChoice(name) for name in dict.fromkeys(plan.trial.figures)]
    unsteered = [None] if sources and reliability != ASSESSED else []
    count = 1 if subject.table.has_profile else min(plan.profiles, GRID_PROFILES)
    rows: list[Row] = []
    for unit, technique in product(_units(subject, plan, reliability, count, 1), plan.papers_techniques):
        level = unit.level(LEVEL_OF[technique.name])
        for source in sources if technique.name in STEERED else unsteered:
            rows += _measure(unit, plan, technique, source, level, plan.budgets, plan.replications, "grid", cells)
    return rows


def _units(subject: StudySubject, plan: TrialPlan, reliability: str, count: int, budgets: int) -> Iterator[Unit]:
    """A subject that brings its own profile has that one in every unit."""
    programs = [assessed_program(subject)] if reliability == ASSESSED else rare_programs(subject, plan.trial)
    if not programs:
        return
    drawn = groupby(subject.profiles(count, plan.seed), key=lambda entry: entry[0])
    profiles = ((name, {level: population for _, level, population in levels}) for name, levels in drawn)
    progress = Progress(subject.name)
    for index, profile in enumerate([next(profiles)] * count if subject.table.has_profile else profiles):
        progress.report(f"the trial of the {reliability} programs, profile {index + 1} of {count}")
        # The extra step lets every program meet every budget where their numbers share a factor.
        turn = index + index // math.lcm(budgets, len(programs))
        yield Unit(programs[turn % len(programs)], reliability, index + 1, *profile)


def _likelihood(unit: Unit, plan: TrialPlan, source: LikelihoodChoice) -> Floats | None:
    program, population = unit.program, unit.program.subject.table.population
    if source.name not in (EXACT, ROUGH, NOISY):
        return program.likelihood(source.name, plan.boundary_weight)
    # Every profile has a guess of its own, so that the intervals cover the luck of the guess too.
    rng = stream(plan.seed, program.subject.name, "guess", unit.reliability, unit.number)
    if source.name == ROUGH:
        return oracle_rough_likelihood(population, program.failed, rng)
    return oracle_class_likelihood(population, program.failed, 1 - (source.noise or 0), rng)


def _measure(
    unit: Unit,
    plan: TrialPlan,
    technique: TechniqueSettings,
    source: LikelihoodChoice | None,
    level: str,
    budgets: Sequence[int],
    replications: int,
    purpose: str,
    cells: Cells,
) -> Iterator[Row]:
    """A row for each budget that the technique can spend; none if the subject lacks the likelihood."""
    program = unit.program

    @cache
    def steered() -> tuple[Population | None, float | None]:
        population = unit.populations[level]
        if not source:
            return population, None
        if (likelihood := _likelihood(unit, plan, source)) is None:
            return None, None
        population = population.with_likelihood(likelihood)
        return population, class_correlation(population, likelihood, program.failed)

    def row(budget: int) -> Row:
        key = (program.subject.name, unit.reliability, program.fault, unit.number, unit.profile, level)
        values = (*key, technique.name, source and source.name, source and source.noise, budget)

        def compute() -> Row:
            # These load SciPy and numba, which a job does without if all its cells are saved.
            from relest.sampling.replication import replicate
            from relest.sampling.techniques import build_technique

            population, correlation = steered()
            if population is None:
                return {}
            built, rng = build_technique(technique, plan.rounds), stream(plan.seed, purpose, *map(str, values))
            try:
                summary = replicate(built, population, program.failed, budget, replications, rng, intervals=False)
            except BudgetError:
                return {}
            best = summary.mean_variance_estimate if _estimates_its_variance(technique) else summary.variance
            measured = {name: getattr(summary, name) for name in TRIAL_MEASURES}
            named = dict(zip(TRIAL_KEY, values, strict=True), pool_reliability=float(1 - program.failed.mean()))
            return named | measured | {"correlation": correlation, "best_variance": best}

        return cells.row(technique, (purpose, values, replications), compute)

    return filter(None, map(row, budgets))


def _estimates_its_variance(technique: TechniqueSettings) -> bool:
    """Whether its own estimate is unbiased. It is then far less noisy than the spread of a few replications."""
    return (
        technique.selector in ("srs", "rhc", "sde")
        and technique.allocation in ("ais", "neyman")
        and technique.combination == "unbiased"
    )
