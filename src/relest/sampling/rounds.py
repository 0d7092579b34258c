"""Testing in rounds: an allocation shares each round among the domains, and a selector picks within them."""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.config.sampling import RoundSettings
from relest.sampling.allocations.base import Allocation, Domains, Evidence, apportion
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, RunTests, Sample
from relest.sampling.selection import Selector, remove_picks
from relest.sampling.selectors.base import Pool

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
        plan = self.allocation(domains, budget, self.settings)
        state = _State(self.selector, population, replications)
        sizes = self._round_sizes(plan, int(self._least(state, budget)[0].sum()))
        for size, weight in zip(sizes, self._round_weights(sizes, population.size), strict=True):
            shares = np.broadcast_to(plan.shares(state.evidence(), size), state.left.shape)
            most = np.full_like(state.left, size) if self.with_replacement else state.left
            counts = apportion(shares, size, self._least(state, budget), most, rng)
            state.run_round(counts, counts if self.pooled else np.full(counts.shape, weight), run_tests, rng)
        return state.sample()

    def _least(self, state: "_State", budget: int) -> Integers:
        if self.pooled:
            return (state.tests == 0).astype(np.int64)
        least = min(LEAST_TESTS, budget) if len(state.starts) == 1 else LEAST_TESTS
        return np.full_like(state.left, least) if self.with_replacement else np.minimum(state.left, least)

    def _round_sizes(self, plan: Allocation, least: int) -> list[int]:
        """The plan's rounds, merged where one is too small to reach every domain."""
        if plan.budget < least:
            raise BudgetError(f"its {len(plan.domains)} domains need a budget of at least {least}")
        sizes, carried = [], 0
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

    def __init__(self, selector: Selector, population: Population, replications: int) -> None:
        self.selector = selector
        self.domain_probability = population.domain_probability
        self.order, test_class = population.by_domain_and_class
        sizes = np.bincount(population.domain)
        self.starts = np.cumsum(sizes) - sizes
        self.left = np.tile(sizes, (replications, 1))
        rows = 1 if selector.with_replacement else replications
        self.candidates = np.tile(np.arange(population.size, dtype=np.uint32), (rows, 1))
        probability = population.probability[self.order]
        class_counts = np.zeros((2, replications, test_class[-1] + 1), np.int64)
        self.pool = Pool(
            probability, probability * population.likelihood[self.order], test_class, *class_counts
        )
        self.tests, self.failures = np.zeros((2, *self.left.shape), np.int64)
        self.seen, self.weight, self.total, self.variance = np.zeros((4, *self.left.shape))
        self.picks: list[tuple[Integers, Flags, Integers, Floats]] = []

    def evidence(self) -> Evidence:
        scale = np.where(self.weight > 0, self.weight, 1) * self.domain_probability
        return Evidence(self.tests, self.failures, self.total / scale, self.variance / scale**2)

    def run_round(
        self, counts: Integers, weight: Floats | Integers, run_tests: RunTests, rng: np.random.Generator
    ) -> None:
        replaced = self.selector.with_replacement
        places, weights, notes = self.selector.draw_round(
            self.candidates, self.starts, self.left, counts, self.pool, rng
        )
        picked = places if replaced else np.take_along_axis(self.candidates, places, axis=1)
        failed = run_tests(self.order[picked])
        probability = self.pool.probability[picked]
        y = probability * failed
        cells = np.repeat(np.arange(counts.size), counts.ravel())

        def by_domain(values: Floats | Flags) -> Floats:
            return np.bincount(cells, values.ravel(), counts.size).reshape(counts.shape)

        failures = by_domain(failed).astype(np.int64)
        uncertain = (failures > 0) & (replaced | (counts < self.left))
        self.total += weight * (self.seen + by_domain(weights * y))
        self.variance += weight**2 * self.selector.round_variance(y, weights, notes, counts, uncertain)
        self.weight += weight
        self.tests += counts
        self.failures += failures
        classes = (np.arange(len(counts))[:, None], self.pool.test_class[picked])
        np.add.at(self.pool.class_tests, classes, 1)
        np.add.at(self.pool.class_failures, classes, failed.astype(np.int64))
        if not replaced:
            self.seen += by_domain(y)
            remove_picks(self.candidates, self.starts, self.left, counts, np.sort(places, axis=1))
        cells = cells.reshape(picked.shape)
        others = weights if replaced else weights - 1
        self.picks.append((picked, failed, cells, weight.ravel()[cells] * others * probability))

    def sample(self) -> Sample:
        picked, failed, cells, stands_for = (np.hstack(part) for part in zip(*self.picks, strict=True))
        stands_for = stands_for / self.weight.ravel()[cells]
        return Sample(
            failure_probability=(self.total / self.weight).sum(axis=1),
            variance=(self.variance / self.weight**2).sum(axis=1),
            tests=self.order[picked],
            failed=failed,
            unseen_weight=stands_for.max(axis=1),
            binomial=self.selector.name == "profile" and len(self.starts) == 1 and len(self.picks) == 1,
        )
