"""One sample of a pool whose outcomes are not known yet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.pool import ThreadPool
from numbers import Integral
from typing import Any, get_args

import numpy as np

from relest.arrays import Flags, Integers
from relest.config.sampling import MOST_PICKS, IntervalMethod, RoundSettings
from relest.config.techniques import LEARNING, TechniqueSettings
from relest.errors import InputError
from relest.files.settings import validate
from relest.planning.checks import check_fraction
from relest.sampling import intervals
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError
from relest.sampling.techniques import build_technique, take_sample
from relest.seeds import stream

RunRound = Callable[[list[int]], Sequence[bool]]
"""Given the positions of a round's tests in the pool, says which of them fail."""


@dataclass(frozen=True)
class Assessment:
    """`lower` and `upper` are a two-sided interval at `confidence`, and `lower_bound` is a one-sided bound.

    A technique with replacement may draw a test twice. It then counts twice in `tests_run` and
    `failures`, but runs once.
    """

    reliability: float
    lower: float
    upper: float
    lower_bound: float
    confidence: float
    tests_run: int
    distinct_tests: int
    failures: int
    failing_tests: tuple[Any, ...]
    technique: str
    seed: int

    def demonstrates(self, target: float) -> bool:
        """Whether reliability is shown to be at least `target`, at `confidence`."""
        return self.lower_bound >= target


def assess(
    population: Population,
    budget: int,
    fails: Callable[[Any], bool],
    *,
    technique: str = LEARNING,
    seed: int = 1,
    confidence: float = 0.95,
    interval: str = "default",
    workers: int = 1,
) -> Assessment:
    """Estimate reliability from at most `budget` of the population's tests.

    `fails(test)` runs one of `population.tests` and returns True if it fails. With several `workers`,
    the tests of a round run in that many threads. The same seed and outcomes give the same answer.

    >>> found = assess(Population.of(range(1000)), 100, lambda test: test % 50 == 0)
    >>> found.tests_run, found.lower < 0.98 < found.upper
    (100, True)
    """

    def outcome(position: int) -> bool:
        failed = fails(population.tests[position])
        if not isinstance(failed, bool | np.bool_ | Integral) or failed not in (0, 1):
            raise InputError(
                f"The function returned {failed!r} for the test {population.tests[position]!r}. "
                "Return True if the test fails and False if it passes."
            )
        return bool(failed)

    def run_round(positions: list[int]) -> list[bool]:
        if workers <= 1:
            return [outcome(position) for position in positions]
        with ThreadPool(workers) as threads:
            return threads.map(outcome, positions, chunksize=1)

    return assess_in_rounds(population, budget, run_round, technique, seed, confidence, interval)


def assess_in_rounds(
    population: Population,
    budget: int,
    run_round: RunRound,
    technique: str,
    seed: int,
    confidence: float,
    interval: str,
) -> Assessment:
    settings = check_request(budget, technique, confidence, interval)
    sampler = build_technique(settings, RoundSettings())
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
    lower, upper = intervals.interval(sample, confidence, interval)
    return Assessment(
        reliability=float(np.clip(1 - sample.failure_probability[0], 0, 1)),
        lower=float(lower[0]),
        upper=float(upper[0]),
        lower_bound=float(intervals.lower_bound(sample, confidence, interval)[0]),
        confidence=confidence,
        tests_run=sample.tests.size,
        distinct_tests=len(known),
        failures=int(sample.failed.sum()),
        failing_tests=tuple(population.tests[position] for position in sorted(known) if known[position]),
        technique=technique,
        seed=seed,
    )


def check_request(budget: int, technique: str, confidence: float, interval: str) -> TechniqueSettings:
    if not isinstance(budget, Integral) or not 0 < budget <= MOST_PICKS:
        raise InputError(f"The budget is {budget!r}. Give a whole number of tests, from 1 to ten million.")
    check_fraction("confidence", confidence, 0.95)
    if interval not in get_args(IntervalMethod):
        raise InputError(f"Unknown interval '{interval}'. Use `default` or `normal`.")
    if "oracle" in technique:
        raise InputError(f"{technique} needs every test's outcome beforehand. Use another technique.")
    given = {"name": technique, "selector": technique} if technique.endswith(".py") else technique
    return validate(TechniqueSettings, given, "The technique")
