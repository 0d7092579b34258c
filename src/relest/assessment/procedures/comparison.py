"""Two releases on the same tests, until the new one is shown to be no worse than a margin allows."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from relest.assessment.procedures.callback import RunRound, once_each, rounds_of
from relest.assessment.procedures.estimate import check_budget
from relest.assessment.procedures.sequential import Sequential
from relest.assessment.result import Difference
from relest.errors import InputError
from relest.planning.checks import check_fraction
from relest.sampling.population import Population

ROUNDING = 1e-12
"""A release at the very margin must not pass by the last digit of a sum."""


def compare(
    population: Population,
    budget: int,
    old_fails: Callable[[Any], bool],
    new_fails: Callable[[Any], bool],
    *,
    margin: float,
    seed: int = 1,
    confidence: float = 0.95,
    workers: int = 1,
    varying: bool = False,
) -> Difference:
    """Run each drawn test on both releases, until the new one is shown to be less than `margin` below the old one.

    A release that is that much less reliable, or more, passes with a chance of at most 1 − `confidence`.
    Failures that both share cost no tests. The other arguments are as for `certify`.

    >>> found = compare(Population.of(range(20_000)), 3000, lambda t: t % 20 == 0, lambda t: t % 20 == 0, margin=0.01)
    >>> found.demonstrated, found.tests_run < 400
    (True, True)
    """
    plan = PairedTest(population, budget, margin, seed, confidence, varying=varying)
    old, new = (rounds_of(fails, population.tests, workers) for fails in (old_fails, new_fails))
    return plan.run(old, new)


def check_margin(margin: float) -> None:
    if not isinstance(margin, Real) or not 0 <= margin < 1:
        raise InputError(f"The margin is {margin!r}. Give the loss of reliability to rule out, such as 0.01.")


class PairedTest(Sequential):
    """A test's value is 1 for a regression and −1 for a fix, so the total is the reliability that was lost."""

    lowest = -1.0

    def __init__(
        self, population: Population, budget: int, margin: float, seed: int, confidence: float, *, varying: bool
    ) -> None:
        check_budget(budget)
        check_margin(margin)
        check_fraction("confidence", confidence, 0.95)
        if population.scores is not None:
            raise InputError("Scores predict failures, not what two releases differ in. Compare without them.")
        self.margin = float(margin)
        super().__init__(population, budget, self.margin - ROUNDING, seed, confidence, varying=varying)

    def run(self, old: RunRound, new: RunRound, excused: Callable[[int], bool] = lambda _: False) -> Difference:
        """`excused` says whether only the old release was not really judged on a test. It is then taken to pass."""
        if not self.varying:
            old, new = once_each(old), once_each(new)

        def values_of(positions: list[int]) -> list[int]:
            pairs = zip(positions, old(positions), new(positions), strict=True)
            return [int(now) - int(before and not excused(at)) for at, before, now in pairs]

        stop = self.decide(values_of)
        bound, least, most = self.limits()
        bound = min(bound, self.allowed) if stop == "demonstrated" else max(bound, self.margin)
        least, most = min(least, bound), max(most, bound)
        lost = max(min(self.draws.estimate(), bound), least)
        if self.is_census:
            lost = least = most = bound = round(self.draws.least, 13)

        def tests(value: int) -> tuple[Any, ...]:
            return tuple(self.population.tests[at] for at in np.unique(self.drawn[self.values == value]).tolist())

        return Difference(
            difference=0.0 - lost,
            lower=0.0 - most,
            upper=0.0 - least,
            lower_bound=0.0 - bound,
            confidence=self.confidence,
            margin=self.margin,
            demonstrated=stop == "demonstrated",
            tests_run=len(self.drawn),
            distinct_tests=len(np.unique(self.drawn)),
            regressions=tests(1),
            fixes=tests(-1),
            seed=self.seed,
            stopped=stop,
            events_needed=self.events_needed(stop),
        )
