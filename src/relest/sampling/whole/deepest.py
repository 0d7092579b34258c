"""The technique `deepest`: DeepEST's adaptive web sampling (Guerriero, Pietrantuono and Russo). It is unbiased.

As in dessertlab/DeepSample, the first test is drawn at random. Each later one is drawn, with a fixed chance, by its
score among the tests above a threshold, and otherwise at random. The estimate is the plain mean of the draws' own.

Departures: both kinds of draw are multiplied by the profile, where the source's are even. Any score gets the source's
threshold for DSA, and at least the highest score passes it. Without scores, `FailureModel`'s chances stand for one
minus the confidence, and are refitted in growing rounds. The variance is taken about the mean, not about the first
draw's estimate, and the interval is ours.
"""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Floats
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.whole._prediction import Predicting, Prediction
from relest.sampling.whole._successive import SuccessiveDraws, draw, estimate


@dataclass(frozen=True)
class Deepest(Predicting):
    steered_share: float = 0.8
    least_chance: float = 0.3
    """The threshold for a chance of failing: the source's confidence of 0.7."""
    deviations: float = 2.0
    """The threshold for a score lies so many standard deviations above the mean."""
    least_score: float | None = None
    """In place of that: a threshold for the score, once it is scaled to run from 0 to 1."""
    first_round: int = 20
    round_growth: float = 2.0

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        prediction, parts = Prediction(population, run_tests, budget, replications, rng), list[SuccessiveDraws]()
        probability, is_left = prediction.probability, prediction.is_left
        for count, values in prediction.rounds(self.first_round, self.round_growth):
            lift = values * (values >= (self.least_chance if prediction.is_learned else self._threshold(values)))
            first = [] if parts else [draw(probability, lift, 0.0, is_left, 1, rng)]
            later = draw(probability, lift, float(self.steered_share), is_left, count - len(first), rng)
            parts.append(SuccessiveDraws.joined([*first, later]))
            prediction.run(parts[-1].places)
        weights = np.full(budget, 1 / budget)
        return prediction.by_test(estimate(probability, SuccessiveDraws.joined(parts), prediction.failed, weights))

    def _threshold(self, score: Floats) -> float:
        if self.least_score is not None:
            return self.least_score
        return float(min(score.mean() + self.deviations * score.std(), score.max()))


technique = Deepest()
