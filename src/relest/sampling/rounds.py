"""Testing in rounds: an allocation shares each round among the domains, and a selector picks within them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.allocations.base import Allocation, Domains, Evidence, apportion
from relest.sampling.compiled import compiled
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, RunTests, Sample, stake
from relest.sampling.selection import Selector, remove_picks
from relest.sampling.selectors.base import SelectorView
from relest.sampling.settings import RoundSettings

# With fewer a domain's variance cannot be estimated.
LEAST_TESTS = 2


@dataclass(frozen=True)
class InRounds:
    """A selector plus an allocation.

    Each round estimates every domain's total as what has been seen plus the selector's estimate for
    the rest. Averaging these with weights fixed in advance is unbiased. Pooling them by the numbers of
    tests, which depend on the outcomes, is not.
    """

    selector: Selector
    allocation: type[Allocation]
    pooled: bool
    settings: RoundSettings
    oracle_failure_rate: Floats | None = None
    for_intervals: bool = True
    """Whether to look for the heaviest stake, which takes a pass over the pool in each round."""

    @property
    def with_replacement(self) -> bool:
        return self.selector.with_replacement

    def run(
        self,
        population: Population,
        run_tests: RunTests,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> Sample:
        if not self.allocation.uses_domains:
            population = population.as_one_domain()
        domains = Domains(
            population.domain_probability,
            np.bincount(population.domain),
            self.oracle_failure_rate,
            can_run_out=not self.with_replacement,
        )
        plan = self.allocation(domains, budget, self.settings, self.pooled)
        state = _State(self.selector, population, replications, self.for_intervals)
        sizes = self._round_sizes(plan, int(self._least(state, budget)[0].sum()))
        for size, weight in zip(sizes, self._round_weights(sizes, population.size), strict=True):
            state.remove_last_picks()
            shares = np.broadcast_to(plan.shares(state.evidence(), size), state.left.shape)
            most = np.full_like(state.left, size) if self.with_replacement else state.left
            counts = apportion(shares, size, self._least(state, budget), most, rng)
            state.run_round(counts, counts if self.pooled else np.full(counts.shape, weight), run_tests, rng)
        return state.sample(self.pooled)

    def _least(self, state: "_State", budget: int) -> Integers:
        if self.pooled:
            return (state.tests == 0).astype(np.int64)
        least = min(LEAST_TESTS, budget) if len(state.starts) == 1 else LEAST_TESTS
        return np.full_like(state.left, least) if self.with_replacement else np.minimum(state.left, least)

    def _round_sizes(self, plan: Allocation, least: int) -> list[int]:
        """The plan's rounds, merged where one is too small to reach every domain."""
        if plan.budget < least:
            raise BudgetError(f"its {len(plan.domains)} domains need a budget of at least {least}")
        sizes: list[int] = []
        carried = 0
        for size in plan.rounds():
            carried += size
            if carried >= (1 if self.pooled and sizes else least):
                sizes.append(carried)
                carried = 0
        sizes[-1] += carried
        return sizes

    def _round_weights(self, sizes: list[int], pool_size: int) -> Floats:
        """Inverse to each round's variance under simple random sampling, which falls as the pool runs out."""
        weights = np.array(sizes, dtype=float)
        if not self.with_replacement:
            left_after = pool_size - np.cumsum(weights)
            weights /= left_after * (left_after + weights)
        return weights / weights.sum()


class _State:
    """The candidates still to draw from and the running estimates, by replication and domain."""

    def __init__(self, selector: Selector, population: Population, replications: int, for_intervals: bool) -> None:
        self.selector, self.for_intervals = selector, for_intervals
        self.domain = population.domain
        self.domain_probability = population.domain_probability
        self.order, test_class = population.by_domain_and_class
        sizes = np.bincount(population.domain)
        self.starts = np.cumsum(sizes) - sizes
        self.left = np.tile(sizes, (replications, 1))
        self.candidates = np.arange(population.size, dtype=np.uint32)[None]
        probability = population.probability[self.order]
        class_counts = np.zeros((2, replications, test_class[-1] + 1), np.int64)
        self.pool = SelectorView(
            probability, probability * population.likelihood[self.order], test_class, *class_counts
        )
        self.tests, self.failures = np.zeros((2, *self.left.shape), np.int64)
        self.seen, self.weight, self.total, self.variance, self.heaviest = np.zeros((5, *self.left.shape))
        self.picks: list[tuple[Integers, Flags, Floats]] = []
        self._to_remove: tuple[Integers, Integers] | None = None

    def evidence(self) -> Evidence:
        scale = np.where(self.weight > 0, self.weight, 1) * self.domain_probability
        return Evidence(self.tests, self.failures, self.total / scale, self.variance / scale**2)

    def remove_last_picks(self) -> None:
        if self._to_remove:
            counts, places = self._to_remove
            if len(self.candidates) < len(counts):
                self.candidates = self.candidates.repeat(len(counts), axis=0)
            remove_picks(self.candidates, self.starts, self.left, counts, np.sort(places, axis=1))

    def run_round(
        self, counts: Integers, weight: Floats | Integers, run_tests: RunTests, rng: np.random.Generator
    ) -> None:
        replaced = self.selector.with_replacement
        among = (self.candidates, self.starts, self.left, counts, self.pool)
        if self.for_intervals:
            self.heaviest = np.maximum(self.heaviest, weight * self.selector.round_heaviest(*among))
        picks = self.selector.draw_round(*among, rng)
        tests = self.order.take(picks.tests)
        failed = run_tests(tests)
        tally = _tally(picks.tests, failed, picks.weights, counts, self.pool)
        uncertain = (tally.failures > 0) & (replaced | (counts < self.left))
        self.total += weight * (self.seen + tally.estimate)
        self.variance += weight**2 * self.selector.round_variance(
            tally.y, picks.weights, picks.notes, counts, uncertain
        )
        self.weight += weight
        self.tests += counts
        self.failures += tally.failures
        if not replaced:
            self.seen += tally.failing_probability
            self._to_remove = counts, picks.places
        stakes = tally.y
        if self.for_intervals:
            probability = self.pool.probability.take(picks.tests)
            stakes = probability * picks.weights if replaced else stake(probability, picks.weights)
            stakes *= np.take_along_axis(weight, self.domain[tests], axis=1)
        self.picks.append((tests, failed, stakes))

    def sample(self, pooled: bool) -> Sample:
        tests, failed, stakes = self.picks[0] if len(self.picks) == 1 else map(np.hstack, zip(*self.picks, strict=True))
        if self.for_intervals:
            stakes = stakes / np.take_along_axis(self.weight, self.domain[tests], axis=1)
        by_domain = self.heaviest / self.weight
        # Pooling starves the domains that look good, which hides about half a failure in each of the others.
        heaviest = (by_domain.max(axis=1) + by_domain.sum(axis=1)) / 2 if pooled else by_domain.max(axis=1)
        return Sample(
            failure_probability=(self.total / self.weight).sum(axis=1),
            variance=(self.variance / self.weight**2).sum(axis=1),
            tests=tests,
            failed=failed,
            stakes=stakes,
            heaviest_stake=heaviest if self.for_intervals else np.full(len(tests), np.nan),
            binomial=self.selector.name == "profile" and len(self.starts) == 1 and len(self.picks) == 1,
        )


class _Tally(NamedTuple):
    """What a round found: y by pick, and the others by replication and domain."""

    y: Floats
    failures: Integers
    failing_probability: Floats
    estimate: Floats


@compiled
def _tally(picked: Integers, failed: Flags, weights: Floats, counts: Integers, pool: SelectorView) -> _Tally:
    """Sum up a round, and count it into the pool's classes."""
    y, failures = np.zeros(picked.shape), np.zeros(counts.shape, np.int64)
    failing_probability, estimate = np.zeros(counts.shape), np.zeros(counts.shape)
    chance_of, class_of, class_tests = pool.probability, pool.test_class, pool.class_tests
    for row in range(len(counts)):
        first = 0
        for domain in range(counts.shape[1]):
            for pick in range(first, first + counts[row, domain]):
                test = np.uint64(picked[row, pick])
                class_tests[row, np.uint64(class_of[test])] += 1
                if failed[row, pick]:
                    pool.class_failures[row, class_of[test]] += 1
                    y[row, pick] = chance_of[test]
                    failures[row, domain] += 1
                    failing_probability[row, domain] += chance_of[test]
                    estimate[row, domain] += weights[row, pick] * chance_of[test]
            first += counts[row, domain]
    return _Tally(y, failures, failing_probability, estimate)
