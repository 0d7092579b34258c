"""Testing until a target is demonstrated, with a bound that holds by proof whenever one stops."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from relest.assessment.procedures.callback import RunRound, rounds_of
from relest.assessment.procedures.estimate import check_budget
from relest.assessment.procedures.recheck import estimate_and_recheck
from relest.assessment.result import Assessment, Stop
from relest.errors import InputError
from relest.planning.checks import check_fraction
from relest.sampling.anytime import Draws, draw_order
from relest.sampling.intervals import exact_reliability
from relest.sampling.population import Population
from relest.seeds import stream

CERTIFY = "certify"
SMALLEST_ROUND = 25
GROWTH = 0.25
"""A round may add this share of the tests so far, so that a hopeless run ends soon and a long one has few rounds."""
_TRACE_POINTS = 40


def certify(
    population: Population,
    budget: int,
    fails: Callable[[Any], bool],
    *,
    target: float,
    seed: int = 1,
    confidence: float = 0.95,
    workers: int = 1,
    recheck: int = 0,
) -> Assessment:
    """Run tests until the reliability `target` is demonstrated, is out of reach, or `budget` tests have run.

    A program that is short of the target is certified with a chance of at most 1 − `confidence`, whatever
    the pool and the profile. With the same seed, a larger budget begins with the same tests, and the
    guarantee covers both runs together. After mending the program, take a new `seed`: the old one would
    draw the very tests that it was mended for. `fails`, `workers` and `recheck` are as for `assess`.

    >>> found = certify(Population.of(range(20_000)), 3000, lambda test: False, target=0.99)
    >>> found.demonstrates(0.99), found.guaranteed, found.tests_run < 400
    (True, True, True)
    """
    plan = Certification(population, budget, target, seed, confidence)
    return estimate_and_recheck(plan.run, rounds_of(fails, population.tests, workers), population, recheck)


def check_target(target: float) -> None:
    if not isinstance(target, Real) or not 0 < target <= 1:
        raise InputError(f"The target is {target!r}. Give a reliability from 0 to 1, such as 0.99.")


class Certification:
    """The order of the tests depends on the seed and the profile alone, not on the budget or the target."""

    def __init__(self, population: Population, budget: int, target: float, seed: int, confidence: float) -> None:
        check_budget(budget)
        check_target(target)
        check_fraction("confidence", confidence, 0.95)
        self._population, self._target, self._seed, self._confidence = population, float(target), seed, confidence
        self._order = draw_order(population.probability, stream(seed, CERTIFY))
        self._budget = min(int(budget), len(self._order))
        self._risk, self._allowed = 1 - confidence, 1 - self._target
        self._draws = Draws.none_yet(population.probability[self._order])
        self._start = self._draws

    def tests_for_a_clean_program(self) -> int:
        return self._passes_needed(self._start, len(self._order)) or len(self._order)

    def bound_so_far(self) -> float:
        return 1 - self._draws.upper_limit(self._risk)

    def run(self, run_round: RunRound) -> Assessment:
        draws = self._draws = self._start
        while not (stop := self._reason_to_stop(draws)):
            most = min(self._budget - len(draws), max(SMALLEST_ROUND, int(GROWTH * len(draws))))
            # A round ends where the target could first be demonstrated, so no test runs past that point.
            tests = self._order[len(draws) :][: self._passes_needed(draws, most) or most]
            draws = self._draws = draws.then(np.array(run_round(tests.tolist()), dtype=bool))
        return self._assessment(draws, stop)

    def _reason_to_stop(self, draws: Draws) -> Stop | None:
        if not len(draws):
            return None
        if self._shown_after(draws):
            return "demonstrated"
        if draws.failed.any() and (self._too_many_failures(draws) or draws.shows_above(self._slack, self._risk / 2)):
            return "out of reach"
        if len(draws) == self._budget:
            return "budget spent"
        # A clean run is never cut short: its bound still rises, and a larger budget will keep its tests.
        if draws.failed.any() and not self._passes_needed(draws, self._budget - len(draws)):
            return "out of reach"
        return None

    @property
    def _slack(self) -> float:
        """1 − 0.9 is a hair below 0.1, which must not refute a program of exactly 0.9."""
        return self._allowed + 1e-13

    def _too_many_failures(self, draws: Draws) -> bool:
        return bool(exact_reliability(np.array(draws.least)) < self._target)

    def _shown_after(self, draws: Draws) -> int | None:
        shown = draws.first_shown_at_most(self._allowed, self._risk)
        if shown is None and len(draws) == len(self._order) and not self._too_many_failures(draws):
            return len(draws)
        return shown

    def _passes_needed(self, draws: Draws, most: int) -> int | None:
        """How many more tests would demonstrate the target if all passed, or None if `most` would not."""
        ahead = min(most, max(1024, len(draws)))
        while not (shown := self._shown_after(draws.then(np.zeros(ahead, dtype=bool)))) and ahead < most:
            ahead = min(most, 4 * ahead)
        return shown and max(shown - len(draws), 1)

    def _assessment(self, draws: Draws, stop: Stop) -> Assessment:
        if len(draws) == len(self._order):
            lower = bound = upper = estimate = float(exact_reliability(np.array(draws.least)))
        else:
            # The verdict at the target itself decides, not the last digit of the search for the bound.
            bound = 1 - draws.upper_limit(self._risk)
            below_target = float(np.nextafter(self._target, 0))
            bound = max(bound, self._target) if stop == "demonstrated" else min(bound, below_target)
            lower = min(1 - draws.upper_limit(self._risk / 2), bound)
            upper = max(1 - draws.lower_limit(self._risk / 2), bound)
            estimate = min(max(1 - draws.estimate(), bound), upper)
        failing = np.sort(self._order[: len(draws)][draws.failed])
        return Assessment(
            reliability=estimate,
            lower=lower,
            upper=upper,
            lower_bound=bound,
            confidence=self._confidence,
            tests_run=len(draws),
            distinct_tests=len(draws),
            failures=len(failing),
            failing_tests=tuple(self._population.tests[position] for position in failing.tolist()),
            technique=CERTIFY,
            seed=self._seed,
            guaranteed=True,
            stopped=stop,
            trace=self._trace(draws, bound),
        )

    def _trace(self, draws: Draws, bound: float) -> tuple[tuple[int, float], ...]:
        """When each of some lower bounds was first reached."""
        reached = {}
        for limit in np.geomspace(1, max(1 - bound, 1e-9), _TRACE_POINTS)[1:-1].tolist():
            if shown := draws.first_shown_at_most(limit, self._risk):
                reached[shown] = 1 - limit
        return tuple(sorted((reached | {len(draws): bound}).items()))
