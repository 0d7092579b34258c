"""What the published rivals are told of each test: the subject's scores, or else the chances of `guided`'s model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.guide.index import index_of
from relest.sampling.guide.model import Models
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample

_CELLS_AT_ONCE = 2**19


def score_of(population: Population) -> Floats | None:
    """The mean of the scores that vary, each scaled to run from 0 to 1 as DeepSample's are. None if there is none."""
    scaled = []
    for column in () if population.scores is None else population.scores.T:
        if (finite := column[np.isfinite(column)] / 2).size and (span := np.ptp(finite)) > 0:
            scaled.append(np.clip((column / 2 - finite.min()) / span, 0, 1))
    return np.mean(scaled, axis=0) if scaled else None


class Predicting:
    """A technique that holds a prediction for each replication and test."""

    with_replacement = False

    def most_at_once(self, population: Population) -> int:
        return max(1, _CELLS_AT_ONCE // population.size)


class Prediction:
    """It runs the tests, and learns from them. Tests are given by their places in an order of its own."""

    def __init__(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> None:
        self._run_tests, self._budget, self._score = run_tests, budget, score_of(population)
        self.is_learned = self._score is None
        self._order: Integers = np.arange(population.size)
        if self.is_learned:
            index = index_of(population)
            self._order = index.order
            self._models = Models(index, population.probability[index.order], budget, replications, rng)
        self.probability = population.probability[self._order]
        self.is_left = np.ones((replications, population.size), dtype=bool)
        self.failed = np.zeros((replications, 0), dtype=bool)

    def rounds(self, first: int, growth: float) -> Iterator[tuple[int, Floats]]:
        """Each round's number of tests, and values from 0 to 1 by place: a row a replication, or one for all."""
        if self._score is not None:
            yield self._budget, self._score[None].astype(np.float32)
            return
        spent, wanted = 0, float(first)
        while (left := self._budget - spent) > 0:
            count = max(1, int(wanted)) if left >= 1.25 * wanted else left  # A short last round is not worth a fit.
            yield count, -np.expm1(-self._models.hazards())
            spent, wanted = spent + count, wanted * growth

    def run(self, places: Integers) -> None:
        failed = self._run_tests(self._order[places])
        self.failed = np.hstack([self.failed, failed])
        if self.is_learned and self.failed.shape[1] < self._budget:
            self._models.learn(places, failed)

    def by_test(self, sample: Sample) -> Sample:
        return replace(sample, tests=self._order[sample.tests])
