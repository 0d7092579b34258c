"""`guided` with its features but without its learning: the rows of one_round.csv."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

from relest.sampling.population import Population
from relest.sampling.sample import BudgetError
from relest.sampling.settings import GUIDED, TechniqueSettings
from relest.seeds import stream
from relest.studies.sampling.cells import UNSAVED, Cells
from relest.studies.sampling.design import GRID_PROFILES, Plan
from relest.studies.sampling.runs import equip, likelihood_of
from relest.studies.subjects import StudySubject


def one_round_rows(
    subject: StudySubject, plan: Plan, part: int = 1, parts: int = 1, cells: Cells = UNSAVED
) -> Iterator[dict[str, Any]]:
    """At every budget of the first profiles by class, where summary.csv has `guided` itself."""
    settings = next((technique for technique in plan.techniques if technique.name == GUIDED), None)
    if settings is None:
        return

    def row(profile: str, use: Population, budget: int) -> dict[str, Any]:
        return cells.row(settings, (profile, budget), lambda: _row(subject, plan, settings, profile, use, budget))

    by_class = (entry for entry in subject.profiles(plan.profiles, plan.seed) if entry[1] == "class")
    scenarios = enumerate(product(islice(by_class, GRID_PROFILES), plan.budgets))
    for position, ((profile, _, use), budget) in islice(scenarios, part - 1, None, parts):
        if measured := row(profile, use, budget):
            yield {"position": position} | measured


def _row(
    subject: StudySubject, plan: Plan, settings: TechniqueSettings, profile: str, use: Population, budget: int
) -> dict[str, Any]:
    """Empty where there is nothing to measure."""
    # These load SciPy and numba, which a job does without if all its cells are saved.
    from relest.sampling.replication import replicate
    from relest.sampling.whole.guided import Guided

    _, likelihood = likelihood_of(subject, settings.likelihood or plan.likelihood, plan.boundary_weight)
    technique, population = equip(subject, plan, settings, use, likelihood)
    if not isinstance(technique, Guided):
        return {}
    at_once, rng = replace(technique, first_round=budget), stream(plan.seed, subject.name, "one round", profile, budget)
    try:
        run = replicate(at_once, population, subject.table.failed, budget, plan.replications, rng, intervals=False)
    except BudgetError:
        return {}
    return {"subject": subject.name, "profile": profile, "budget": budget, "mse": run.mse, "mse_se": run.mse_se}
