"""One subject's replications: every profile, level, technique and budget, in parts that run side by side."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import cache
from itertools import islice, product
from typing import Any

from relest.arrays import Floats
from relest.progress import Progress
from relest.sampling.likelihood import oracle_likelihood
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, Technique
from relest.sampling.settings import LEARNING, TechniqueSettings
from relest.seeds import stream
from relest.studies.sampling.cells import UNSAVED, Cells
from relest.studies.sampling.design import Plan
from relest.studies.sampling.programs import assessed_program
from relest.studies.subjects import StudySubject

USE_LIKELIHOOD = ("ppswr", "rhc", "sde", LEARNING)
"""The selectors that get rows in sensitivity.csv."""


@dataclass(frozen=True)
class Scenario:
    profile: str
    level: str
    population: Population
    technique: TechniqueSettings
    budget: int
    noise: float | None = None
    """Set where the likelihood is the oracle's, for sensitivity.csv."""


def run_part(subject: StudySubject, plan: Plan, part: int, parts: int, cells: Cells = UNSAVED) -> list[dict[str, Any]]:
    """Rows for every `parts`-th scenario, from number `part`. A skipped one has a `reason`."""
    rows, progress = [], Progress(subject.name)
    likelihoods = cache(lambda source: likelihood_of(subject, source, plan.boundary_weight))

    def row(scenario: Scenario) -> dict[str, Any]:
        key = (scenario.profile, scenario.level, scenario.budget, scenario.noise)
        return cells.row(scenario.technique, key, lambda: _row(subject, plan, scenario, likelihoods))

    for position, scenario in islice(enumerate(_scenarios(subject, plan)), part - 1, None, parts):
        progress.report(f"sampling, profile {scenario.profile} at level {scenario.level}")
        rows.append({"position": position, **row(scenario)})
    return rows


def _scenarios(subject: StudySubject, plan: Plan) -> Iterator[Scenario]:
    for profile, level, population in subject.profiles(plan.profiles, plan.seed):
        for technique, budget in product(plan.techniques, plan.budgets):
            yield Scenario(profile, level, population, technique, budget)
    first = next(subject.profiles(1, plan.seed))
    for technique, noise in product(plan.techniques, plan.sensitivity.noise):
        if technique.selector in USE_LIKELIHOOD and technique.likelihood is None:
            yield Scenario(*first, technique, plan.sensitivity.budget, noise)


def _row(
    subject: StudySubject, plan: Plan, scenario: Scenario, likelihoods: Callable[[str], tuple[str, Floats]]
) -> dict[str, Any]:
    # These load SciPy and numba, which a job does without if all its cells are saved.
    from relest.sampling.replication import replicate
    from relest.studies.sampling.savings import operational_runs

    key = {
        "subject": subject.name,
        "profile": scenario.profile,
        "level": scenario.level,
        "technique": scenario.technique.name,
        "budget": scenario.budget,
    }
    failed = subject.table.failed
    wanted = scenario.technique.likelihood or plan.likelihood
    if scenario.noise is None:
        source, likelihood = likelihoods(wanted)
    else:
        key["noise"] = scenario.noise
        hints = stream(plan.seed, subject.name, "hints")
        source, likelihood = "oracle", oracle_likelihood(failed, scenario.noise, hints)
    # The oracle's rows show what a likelihood is worth by itself.
    technique, population = equip(
        subject, plan, scenario.technique, scenario.population, likelihood, scored=scenario.noise is None
    )
    rng = stream(plan.seed, *map(str, key.values()))
    try:
        summary = replicate(technique, population, failed, scenario.budget, plan.replications, rng, plan.interval)
    except BudgetError as error:
        return key | {"reason": str(error)}
    lacks = wanted if source == "boundary" and wanted in ("column", "history", "code") else None
    runs, runs_se = operational_runs(population.probability, summary)
    needed = {"operational_runs": runs, "operational_runs_se": runs_se}
    needed["coverage_runs"] = 0 if population.features is None else population.size
    return key | asdict(summary) | needed | {"likelihood": source, "lacks": lacks}


def equip(
    subject: StudySubject,
    plan: Plan,
    settings: TechniqueSettings,
    population: Population,
    likelihood: Floats,
    *,
    scored: bool = True,
) -> tuple[Technique, Population]:
    """The technique, and the population with all that this technique may know."""
    from relest.sampling.techniques import build_technique, oracle_failure_rates

    population = population.with_likelihood(likelihood)
    if settings.uses_features:
        population = population.with_features(subject.features)
    if settings.uses_scores and scored:
        population = population.with_scores(subject.scores)
    truth = oracle_failure_rates(population, subject.table.failed) if "oracle" in settings.allocation else None
    technique = build_technique(settings, plan.rounds, truth)
    return technique, population


def likelihood_of(subject: StudySubject, source: str, boundary_weight: float) -> tuple[str, Floats]:
    """The source that is used, and its values. A subject that lacks what `source` needs gets `boundary`."""
    program = assessed_program(subject)
    used = program.usable(source)
    likelihood = program.likelihood(used, boundary_weight)
    assert likelihood is not None
    return used, likelihood
