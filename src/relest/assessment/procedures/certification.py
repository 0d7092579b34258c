"""Testing until a target is demonstrated, with a bound that holds by proof whenever one stops."""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from relest.assessment.procedures.callback import RunRound, once_each, rounds_of
from relest.assessment.procedures.estimate import check_budget
from relest.assessment.procedures.recheck import check_recheck, estimate_and_recheck
from relest.assessment.procedures.sequential import Sequential
from relest.assessment.result import Assessment
from relest.errors import InputError
from relest.planning.checks import check_fraction
from relest.sampling.intervals import exact_reliability
from relest.sampling.population import Population
from relest.sampling.steering import Predictor, ScorePredictor

CERTIFY = "certify"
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
    varying: bool = False,
    use_features: bool = False,
) -> Assessment:
    """Run tests until the reliability `target` is demonstrated, is out of reach, or `budget` tests have run.

    A program that is short of the target is certified with a chance of at most 1 − `confidence`, whatever
    the pool and the profile. With the same seed, a larger budget begins with the same tests, and the
    guarantee covers both runs together. After mending the program, take a new `seed`: the old one would
    draw the very tests that it was mended for. `fails`, `workers`, `recheck` and `varying` are as for
    `assess`. The population's scores steer the draws, or with `use_features` a model of its features does.

    >>> found = certify(Population.of(range(20_000)), 3000, lambda test: False, target=0.99)
    >>> found.demonstrates(0.99), found.guaranteed, found.tests_run < 400
    (True, True, True)
    """
    plan = Certification(population, budget, target, seed, confidence, varying=varying, use_features=use_features)
    check_recheck(recheck, varying)
    return estimate_and_recheck(plan.run, rounds_of(fails, population.tests, workers), population, recheck)


def check_target(target: float) -> None:
    if not isinstance(target, Real) or not 0 < target <= 1:
        raise InputError(f"The target is {target!r}. Give a reliability from 0 to 1, such as 0.99.")


class Certification(Sequential):
    def __init__(
        self,
        population: Population,
        budget: int,
        target: float,
        seed: int,
        confidence: float,
        *,
        varying: bool = False,
        use_features: bool = False,
        stretch: int | None = None,
    ) -> None:
        check_budget(budget)
        check_target(target)
        check_fraction("confidence", confidence, 0.95)
        self._target = float(target)
        predictor = _predictor(population, 1 - self._target, use_features)
        super().__init__(
            population,
            budget,
            1 - self._target,
            seed,
            confidence,
            varying=varying,
            predictor=predictor,
            stretch=stretch,
        )

    def refutes(self, least: float) -> bool:
        return bool(exact_reliability(np.array(least)) < self._target)

    def bound_so_far(self) -> float:
        return 1 - self.draws.upper_limit(self.risk)

    def run(self, run_round: RunRound) -> Assessment:
        stop = self.decide(run_round if self.varying else once_each(run_round))
        if self.is_census:
            lower = bound = upper = estimate = float(exact_reliability(np.array(self.draws.least)))
        else:
            bound, upper, lower = (1 - limit for limit in self.limits())
            # The verdict at the target itself decides, not the last digit of the search for the bound.
            below_target = float(np.nextafter(self._target, 0))
            bound = max(bound, self._target) if stop == "demonstrated" else min(bound, below_target)
            lower, upper = min(lower, bound), max(upper, bound)
            estimate = min(max(1 - self.draws.estimate(), bound), upper)
        failing = self.drawn[self.values > 0]
        return Assessment(
            reliability=estimate,
            lower=lower,
            upper=upper,
            lower_bound=bound,
            confidence=self.confidence,
            tests_run=len(self.drawn),
            distinct_tests=len(np.unique(self.drawn)),
            failures=len(failing),
            failing_tests=tuple(self.population.tests[position] for position in np.unique(failing).tolist()),
            technique=CERTIFY,
            seed=self.seed,
            guaranteed=True,
            stopped=stop,
            trace=self._trace(bound),
            events_needed=self.events_needed(stop),
        )

    def _trace(self, bound: float) -> tuple[tuple[int, float], ...]:
        """When each of some lower bounds was first reached."""
        reached = {}
        for limit in np.geomspace(1, max(1 - bound, 1e-9), _TRACE_POINTS)[1:-1].tolist():
            if shown := self.draws.first_shown_at_most(limit, self.risk):
                reached[shown] = 1 - limit
        return tuple(sorted((reached | {len(self.draws): bound}).items()))


def _predictor(
    population: Population, allowed: float, use_features: bool
) -> Callable[[np.random.Generator], Predictor] | None:
    scores = population.scores
    if scores is not None and use_features:
        raise InputError("certify takes one prediction. Give it either the scores or the features.")
    if scores is not None:
        return lambda _: ScorePredictor(scores, population.probability, allowed)
    if not use_features:
        return None
    if population.features is None:
        raise InputError("The population has no features to predict from. Give it some, or leave out use_features.")
    from relest.sampling.guide.model import FailureModel  # It loads numba.

    return partial(FailureModel, population)
