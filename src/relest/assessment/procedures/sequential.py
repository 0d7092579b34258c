"""Drawing tests in rounds until a total, such as the failure probability, is shown to be small enough or is not."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from relest.arrays import Floats, Integers
from relest.assessment.result import Stop
from relest.errors import InputError
from relest.sampling.anytime import Draws, Wager, draw_order
from relest.sampling.betting import Estimates, independent_draws, successive_draws
from relest.sampling.population import Population
from relest.sampling.steering import Predictor, Steering
from relest.seeds import stream

SMALLEST_ROUND = 25
GROWTH = 0.25
"""A round may add this share of the tests so far, so that a hopeless run ends soon and a long one has few rounds."""
MOST_FORESEEN = 2**21


class Sequential:
    """The draws depend on the seed and the population, and with a prediction on the outcomes, never on the budget."""

    lowest = 0.0
    """The least value that a test can have."""

    def __init__(
        self,
        population: Population,
        budget: int,
        allowed: float,
        seed: int,
        confidence: float,
        *,
        varying: bool,
        predictor: Callable[[np.random.Generator], Predictor] | None = None,
        stretch: int | None = None,
    ) -> None:
        if predictor and population.log:
            raise InputError(
                "A log's guarantee rests on taking its events as they come, so no prediction can steer them. Leave "
                "out the scores or features, or take the profile as exact (--profile-is exact, or sampled=False)."
            )
        self.population, self.seed, self.confidence, self.varying = population, seed, confidence, varying
        self.allowed, self.risk, self.budget = allowed, 1 - confidence, int(budget)
        self.repeats = varying or population.log is not None
        """Whether a test may be drawn again."""
        self._predictor, self._stretch, self._reached = predictor, stretch, 0
        self._begin()

    def _begin(self) -> None:
        probability, log, rng = self.population.probability, self.population.log, stream(self.seed, "certify")
        self._events: Integers = np.zeros(0, dtype=np.int64)
        self.values: Floats = np.zeros(0)
        self._steering = None
        self._supply: float = np.inf if self.varying else int(np.count_nonzero(probability))
        if log:
            self._events, tests = log.replay(rng)
            plan, self._supply = independent_draws(tests, self.lowest), len(tests)
        elif self._predictor:
            self._steering = Steering(
                probability, self._predictor(rng), self.allowed, rng, replace=self.varying, stretch=self._stretch
            )
            plan = self._steering.plan(self._events, self.values > 0)
        elif self.varying:
            plan = independent_draws(rng.choice(len(probability), self.budget, p=probability), self.lowest)
        else:
            plan = successive_draws(draw_order(probability, rng), probability, self.lowest)
        self.order = plan.tests
        self.draws: Wager = Estimates(plan, self.values, self.lowest)
        if not (self.repeats or self._steering or self.lowest):
            self.draws = Draws.none_yet(probability[plan.tests])

    @property
    def drawn(self) -> Integers:
        return self.order[: len(self.draws)]

    @property
    def is_census(self) -> bool:
        return not self.repeats and len(self.draws) == self._supply

    def events_met(self) -> Integers:
        """Those of the log whose tests have been asked for."""
        return self._events[: self._reached]

    def look_ahead(self, count: int, is_known: Callable[[int], bool]) -> list[int]:
        """The next `count` tests without an outcome, as far as the draws are settled and the budget goes.

        Their events count as met: a failure among them may be mended, though the run stops before it.
        """
        ahead: dict[int, None] = {}
        for reached, position in enumerate(self.order[: self.budget].tolist(), 1):
            if len(ahead) == count:
                break
            if not is_known(position):
                ahead[position], self._reached = None, max(self._reached, reached)
        return list(ahead)

    def refutes(self, least: float) -> bool:
        """Whether a total of this much misses the claim."""
        return least > self.allowed

    def decide(self, values_of: Callable[[list[int]], ArrayLike]) -> Stop:
        """Run rounds until there is a reason to stop. A second call begins anew."""
        if len(self.draws):
            self._begin()
        while not (stop := self._reason_to_stop()):
            done = len(self.draws)
            if self._steering and done == len(self.order) and isinstance(self.draws, Estimates):
                plan = self.draws.plan.followed_by(self._steering.plan(self.order, self.values > 0))
                self.order, self.draws = plan.tests, replace(self.draws, plan=plan)
            most = min(self.budget - done, len(self.order) - done, max(SMALLEST_ROUND, int(GROWTH * done)))
            # A round ends where the claim could first be shown by passes, so no test runs past that point.
            self._reached = done + (self._passes_needed(self.draws, most) or most)
            values = np.asarray(values_of(self.order[done : self._reached].tolist()), dtype=float)
            self.values, self.draws = np.append(self.values, values), self._after(self.draws, values)
        return stop

    def draws_needed(self) -> int | None:
        """How many draws in all would show the claim if the rest passed; None if that cannot be foreseen."""
        done = len(self.draws)
        if self._steering:
            return None
        if not self.repeats:
            return done + (self._passes_needed(self.draws, len(self.order) - done) or len(self.order) - done)
        endless = independent_draws(np.broadcast_to(0, done + MOST_FORESEEN), self.lowest)
        more = self._passes_needed(Estimates(endless, self.values, self.lowest), MOST_FORESEEN)
        return more and done + more

    def events_needed(self, stop: Stop) -> int | None:
        """How long the log must be at the least, if it is too short."""
        log = self.population.log
        if not log or stop == "demonstrated" or self.draws.shows_above(self.allowed + 1e-13, self.risk / 2):
            return None
        needed = self.draws_needed()
        return needed + len(log.met) if needed and needed > self._supply else None

    def limits(self) -> tuple[float, float, float]:
        """The total's one-sided upper limit, and its two-sided interval."""
        draws = self.draws
        return draws.upper_limit(self.risk), draws.lower_limit(self.risk / 2), draws.upper_limit(self.risk / 2)

    def _reason_to_stop(self) -> Stop | None:
        draws, done = self.draws, len(self.draws)
        log_ends_first = self.population.log is not None and self._supply <= self.budget
        left = int(min(self.budget, self._supply)) - done
        if not done:
            return None if left else "log too short"
        if self._shown_after(draws):
            return "demonstrated"
        has_failed = bool((self.values > 0).any())
        # 1 − 0.9 is a hair below 0.1, which must not refute a program of exactly 0.9.
        if self.refutes(draws.least) or (has_failed and draws.shows_above(self.allowed + 1e-13, self.risk / 2)):
            return "out of reach"
        if not left:
            return "log too short" if log_ends_first else "budget spent"
        # A clean run is never cut short: its bound still rises, and a larger budget will keep its tests.
        if has_failed and not (self._steering or self.lowest or self._passes_needed(draws, left)):
            return "log too short" if log_ends_first else "out of reach"
        return None

    def _shown_after(self, draws: Wager) -> int | None:
        shown = draws.first_shown_at_most(self.allowed, self.risk)
        if shown is None and not self.repeats and len(draws) == self._supply and not self.refutes(draws.least):
            return len(draws)
        return shown

    def _passes_needed(self, draws: Wager, most: int) -> int | None:
        """How many more draws would show the claim if all passed, or None if `most` would not."""
        ahead = min(most, max(1024, len(draws)))
        while not (shown := self._shown_after(self._after(draws, np.zeros(ahead)))) and ahead < most:
            ahead = min(most, 4 * ahead)
        return shown and max(shown - len(draws), 1)

    @staticmethod
    def _after(draws: Wager, values: Floats) -> Wager:
        return draws.then(values > 0 if isinstance(draws, Draws) else values)
