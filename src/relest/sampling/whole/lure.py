"""The technique `lure`: active testing (Kossen, Farquhar, Gal and Rainforth) with the unbiased LURE estimator.

Tests are drawn without replacement by their expected loss, which is lifted to a share of its mean where it is less.

Departures: the chances are multiplied by the profile, which the source takes as even. The surrogate is the score, or
`FailureModel` refitted in growing rounds. The floor is set once a round. The variance and the interval are ours.
"""

from dataclasses import dataclass

import numpy as np

from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.whole._prediction import Predicting, Prediction
from relest.sampling.whole._successive import SuccessiveDraws, draw, estimate, levelled


@dataclass(frozen=True)
class Lure(Predicting):
    floor: float = 0.2
    """No test's expected loss counts as less than this share of the mean."""
    first_round: int = 20
    round_growth: float = 2.0

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        prediction, parts = Prediction(population, run_tests, budget, replications, rng), []
        probability, is_left = prediction.probability, prediction.is_left
        use = probability.astype(np.float32)
        for count, loss in prediction.rounds(self.first_round, self.round_growth):
            mean = ((loss * is_left) @ use) / np.maximum(is_left @ use, 1e-30)
            lift = np.maximum(loss, np.maximum(self.floor * mean, 1e-12).astype(np.float32)[:, None])
            parts.append(draw(probability, lift, 1.0, is_left, count, rng))
            prediction.run(parts[-1].places)
        weights = levelled(population.size, budget)
        return prediction.by_test(estimate(probability, SuccessiveDraws.joined(parts), prediction.failed, weights))


technique = Lure()
