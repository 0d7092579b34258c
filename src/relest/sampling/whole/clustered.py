"""The technique `clustered`: stratified sampling of clustered execution profiles (Podgurski and others).

The strata are clusters of the tests' features. Each gets tests in proportion to its use. It is unbiased.

Departures: the features are 0 or 1, not counts. The clustering, by bisecting k-means, and the number of clusters are
our choices. Without features the score is clustered, and without that the strata are the classes, or the domains if
the classes are too many. Each stratum gets at least two tests. Within one, draws follow the profile and are weighted
as LURE's are, which is the plain mean for an even profile. The interval is ours.
"""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.allocations.base import apportion
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.whole._clusters import clusters_of_features, clusters_of_values
from relest.sampling.whole._prediction import score_of
from relest.sampling.whole._successive import draw_by_profile, estimate, levelled


@dataclass(frozen=True)
class Clustered:
    most_clusters: int = 100
    tests_a_cluster: int = 8
    """On average, at the least. With fewer, the two that each must get would undo the proportions."""
    with_replacement = False

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        stratum = self._strata(population, budget)
        sizes, use = np.bincount(stratum), np.bincount(stratum, population.probability)
        counts = _proportional(use.astype(float), sizes, budget, rng)
        members = np.split(np.argsort(stratum, kind="stable"), np.cumsum(sizes)[:-1])
        draws = [
            draw_by_profile(population.probability[own], np.ones((replications, len(own)), dtype=bool), count, rng)
            for own, count in zip(members, counts, strict=True)
        ]
        tests = np.hstack([own[drawn.places] for own, drawn in zip(members, draws, strict=True)])
        failed = run_tests(tests)
        parts = [
            estimate(population.probability[own], drawn, outcomes, levelled(len(own), outcomes.shape[1]))
            for own, drawn, outcomes in zip(members, draws, np.hsplit(failed, np.cumsum(counts)[:-1]), strict=True)
        ]
        is_sampled = counts < sizes
        return Sample(
            np.sum([part.failure_probability for part in parts], axis=0),
            is_sampled @ np.array([part.variance for part in parts]),
            tests,
            failed,
            np.hstack([part.stakes for part in parts]) * np.repeat(is_sampled, counts),
            np.array([part.heaviest_stake for part in parts])[is_sampled].max(axis=0),
        )

    def _strata(self, population: Population, budget: int) -> Integers:
        count = max(1, min(self.most_clusters, budget // self.tests_a_cluster))
        if population.features is not None:
            return clusters_of_features(population.features, count, self.most_clusters)
        if (score := score_of(population)) is not None:
            return clusters_of_values(score, count)
        fitting = (labels for labels in (population.test_class, population.domain) if labels.max() < count)
        return next(fitting, np.zeros(population.size, np.int64))


def _proportional(use: Floats, sizes: Integers, budget: int, rng: np.random.Generator) -> Integers:
    least = np.minimum(sizes, min(2, budget))
    return np.asarray(apportion(use[None], budget, least[None], sizes[None], rng)[0])


technique = Clustered()
