"""One sample of a pool whose outcomes are not known yet."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, get_args

import numpy as np

from relest.arrays import Flags, Integers
from relest.assessment.procedures.callback import RunRound, once_each, rounds_of
from relest.assessment.procedures.recheck import check_recheck, estimate_and_recheck
from relest.assessment.procedures.suspects import find_suspects
from relest.assessment.result import Assessment
from relest.config.sampling import MOST_PICKS, IntervalMethod
from relest.errors import InputError
from relest.files.settings import validate
from relest.planning.checks import check_fraction
from relest.sampling import intervals
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError
from relest.sampling.settings import GUIDED, LEARNING, RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique, take_sample
from relest.seeds import stream

OPERATIONAL = "operational"


def assess(
    population: Population,
    budget: int,
    fails: Callable[[Any], bool],
    *,
    technique: str | None = None,
    seed: int = 1,
    confidence: float = 0.95,
    interval: str = "default",
    workers: int = 1,
    recheck: int = 0,
    varying: bool = False,
) -> Assessment:
    """Estimate reliability from at most `budget` of the population's tests.

    `fails(test)` runs one of `population.tests` and returns True if it fails. With several `workers`,
    the tests of a round run in that many threads. The same seed and outcomes give the same answer.
    The `technique` is `learning` by default, or `guided` if the population has features.
    `recheck` runs that many of the sampled tests again, outside the budget, to see whether outcomes repeat.
    With `varying`, outcomes may differ from run to run: every draw runs anew, by the technique `operational`.

    >>> found = assess(Population.of(range(1000)), 100, lambda test: test % 50 == 0)
    >>> found.tests_run, found.lower < 0.98 < found.upper
    (100, True)
    """

    name = technique or default_technique(bool(population.features), varying)
    check_recheck(recheck, varying)

    def estimate(run_round: RunRound) -> Assessment:
        return assess_in_rounds(population, budget, run_round, name, seed, confidence, interval, varying=varying)

    return estimate_and_recheck(estimate, rounds_of(fails, population.tests, workers), population, recheck)


def default_technique(has_features: bool, varying: bool) -> str:
    return OPERATIONAL if varying else GUIDED if has_features else LEARNING


def assess_in_rounds(
    population: Population,
    budget: int,
    run_round: RunRound,
    technique: str,
    seed: int,
    confidence: float,
    interval: str,
    options: Mapping[str, Any] | None = None,
    varying: bool = False,
) -> Assessment:
    """`options` replace fields of the technique, which must then be a dataclass."""
    settings = check_request(budget, technique, confidence, interval)
    if varying and (technique != OPERATIONAL or population.scores is not None):
        raise InputError(
            "Where outcomes vary, only independent draws by the profile give an interval that holds, and nothing "
            "steers those. Leave out the technique and the scores; `certify` can use scores."
        )
    sampler = build_technique(settings, RoundSettings())
    if options:
        sampler = replace(sampler, **options)  # type: ignore[type-var]
    if not sampler.with_replacement:
        budget = min(budget, int(np.count_nonzero(population.probability)))
    known: dict[int, bool] = {}
    outcomes_of, log = run_round if varying else once_each(run_round), population.log

    def run_tests(tests: Integers) -> Flags:
        picks = tests[0].tolist()
        failed = outcomes_of(picks)
        for position, outcome in zip(picks, failed, strict=True):
            known[position] = known.get(position, False) or outcome
        return np.array([failed], dtype=bool)

    try:
        sample = take_sample(sampler, population, run_tests, int(budget), 1, stream(seed, "assess", technique))
    except BudgetError as error:
        raise InputError(f"{technique} cannot use a budget of {budget}: {error}. Raise the budget.") from None
    events = log.size if log else None
    limits = intervals.limits(sample, population.probability, confidence, interval, events)
    own = (
        intervals.limits(sample, population.probability, confidence, events=events) if interval == "normal" else limits
    )
    lower, upper, bound = (float(limit[0]) for limit in limits)
    failing = sample.failure_probability
    return Assessment(
        reliability=float((intervals.exact_reliability(failing) if sample.census else np.clip(1 - failing, 0, 1))[0]),
        lower=lower,
        upper=upper,
        lower_bound=bound,
        confidence=confidence,
        tests_run=sample.tests.size,
        distinct_tests=len(known),
        failures=int(sample.failed.sum()),
        failing_tests=tuple(population.tests[position] for position in sorted(known) if known[position]),
        technique=technique,
        seed=seed,
        guaranteed=intervals.is_guaranteed(sample, interval, log),
        ceiling=float(own.lower_bound[0]) if interval == "normal" else 1.0,
        trace=((sample.tests.size, bound),),
        suspects=find_suspects(population.features, known) if population.features else (),
    )


def check_budget(budget: int) -> None:
    if not isinstance(budget, Integral) or not 0 < budget <= MOST_PICKS:
        raise InputError(f"The budget is {budget!r}. Give a whole number of tests, from 1 to ten million.")


def check_request(budget: int, technique: str, confidence: float, interval: str) -> TechniqueSettings:
    check_budget(budget)
    check_fraction("confidence", confidence, 0.95)
    if interval not in get_args(IntervalMethod):
        raise InputError(f"Unknown interval '{interval}'. Use `default` or `normal`.")
    settings = validate(TechniqueSettings, technique, "The technique")
    if settings.reads_truth:
        raise InputError(f"{technique} needs every test's outcome beforehand. Use another technique.")
    return settings
