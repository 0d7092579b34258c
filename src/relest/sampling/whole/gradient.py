"""The technique `gradient`: adaptive testing by gradient descent (Lv, Yin and Cai; GBS in dessertlab/DeepSample).

After one test in each partition, the next goes to the one with the largest p²θ(1 − θ)/n², and is drawn with
replacement. The estimate is Σp × failures/tests. It is biased, since the numbers of tests depend on the outcomes.
The partitions are the domains or, as in GBS, ten clusters of the score.

Departures: within a partition, draws follow the profile. GBS counts a made-up pass in each partition, and takes
θ = 1/(n + 1) where it has seen no failure; here these steer the draws, but stay out of the estimate. The clusters come
from bisecting k-means. The variance and the interval are ours.
"""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Integers
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, RunTests, Sample
from relest.sampling.whole._clusters import clusters_of_values
from relest.sampling.whole._prediction import score_of


@dataclass(frozen=True)
class Gradient:
    score_clusters: int = 10
    with_replacement = True

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        partition = self._partition(population, budget)
        use, order = np.bincount(partition, population.probability), np.argsort(partition, kind="stable")
        if budget < len(use):
            raise BudgetError(f"{len(use)} domains need a budget of at least {len(use)}")
        # Partition k has the stretch from k to k + 1.
        edges = np.cumsum((population.probability / use[partition])[order])
        ends, sizes = np.cumsum(np.bincount(partition)), np.bincount(partition)

        def tests_in(chosen: Integers) -> Integers:
            places = np.searchsorted(edges, chosen + rng.random(chosen.shape), side="right")
            return np.asarray(order[np.minimum(np.maximum(places, (ends - sizes)[chosen]), ends[chosen] - 1)])

        tests = [tests_in(np.tile(np.arange(len(use)), (replications, 1)))]
        failed = [run_tests(tests[0])]
        counts, failures, rows = np.ones(failed[0].shape), failed[0].astype(float), np.arange(replications)
        for _ in range(budget - len(use)):
            rate = np.maximum(failures, 1) / (counts + 1 + (failures == 0))
            chosen = np.argmax((use / (counts + 1)) ** 2 * rate * (1 - rate), axis=1)
            tests.append(tests_in(chosen[:, None]))
            failed.append(run_tests(tests[-1]))
            counts[rows, chosen] += 1
            failures[rows, chosen] += failed[-1][:, 0]
        rate, drawn, stakes = failures / counts, np.hstack(tests), use / counts
        variance = np.where(counts > 1, rate * (1 - rate) / np.maximum(counts - 1, 1), rate) @ use**2
        by_pick = np.take_along_axis(stakes, partition[drawn], 1)
        return Sample(rate @ use, variance, drawn, np.hstack(failed), by_pick, stakes.max(axis=1))

    def _partition(self, population: Population, budget: int) -> Integers:
        score = score_of(population)
        return population.domain if score is None else clusters_of_values(score, min(self.score_clusters, budget))


technique = Gradient()
