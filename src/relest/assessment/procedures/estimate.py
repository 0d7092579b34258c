"""One sample of a pool whose outcomes are not known yet."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, get_args

import numpy as np

from relest.arrays import Flags, Integers
from relest.assessment.procedures.callback import RunRound, rounds_of
from relest.assessment.procedures.recheck import estimate_and_recheck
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
) -> Assessment:
    """Estimate reliability from at most `budget` of the population's tests.

    `fails(test)` runs one of `population.tests` and returns True if it fails. With several `workers`,
    the tests of a round run in that many threads. The same seed and outcomes give the same answer.
    The `technique` is `learning` by default, or `guided` if the population has features.
    `recheck` runs that many of the sampled tests again, outside the budget, to see whether outcomes repeat.

    >>> found = assess(Population.of(range(1000)), 100, lambda test: test % 50 == 0)
    >>> found.tests_run, found.lower < 0.98 < found.upper
    (100, True)
    """

    name = technique or (GUIDED if population.features else LEARNING)

    def estimate(run_round: RunRound) -> Assessment:
        return assess_in_rounds(population, budget, run_round, name, seed, confidence, interval)

    return estimate_and_recheck(estimate, rounds_of(fails, population.tests, workers), population, recheck)


def assess_in_rounds(
    population: Population,
    budget: int,
    run_round: RunRound,
    technique: str,
    seed: int,
    confidence: float,
    interval: str,
    options: Mapping[str, Any] | None = None,
) -> Assessment:
    """`options` replace fields of the technique, which must then be a dataclass."""
    settings = check_request(budget, technique, confidence, interval)
    sampler = build_technique(settings, RoundSettings())
    if options:
        sampler = replace(sampler, **options)  # type: ignore[type-var]
    if not sampler.with_replacement:
        budget = min(budget, int(np.count_nonzero(population.probability)))
    known: dict[int, bool] = {}

    def run_tests(tests: Integers) -> Flags:
        picks = tests[0].tolist()
        if new := [position for position in dict.fromkeys(picks) if position not in known]:
            known.update(zip(new, run_round(new), strict=True))
        return np.array([[known[position] for position in picks]], dtype=bool)

    try:
        sample = take_sample(sampler, population, run_tests, int(budget), 1, stream(seed, "assess", technique))
    except BudgetError as error:
        raise InputError(f"{technique} cannot use a budget of {budget}: {error}. Raise the budget.") from None
    limits = intervals.limits(sample, population.probability, confidence, interval)
    own = intervals.limits(sample, population.probability, confidence) if interval == "normal" else limits
    lower, upper, bound = (float(limit[0]) for limit in limits)
    return Assessment(
        reliability=bound if sample.census else float(np.clip(1 - sample.failure_probability[0], 0, 1)),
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
        guaranteed=intervals.is_guaranteed(sample, interval),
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
