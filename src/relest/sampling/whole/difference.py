"""The technique `difference`: prediction-powered inference (Angelopoulos and others; amazon-science/ssepy).

Tests are drawn at random without replacement. The estimate is the pool's mean prediction plus the sample's mean error
of prediction. As in PPI++, the prediction is multiplied by a weight: its covariance with the outcomes over its
variance, kept from 0 to 1. It is unbiased.

Departures: draws follow the profile, and are weighted as LURE's are, which is the source's mean for an even profile.
Each draw's weight is tuned on the earlier draws alone, since tuning on the whole sample biases it. A score is no
chance, so its weight may pass 1. Without scores, the prediction is `FailureModel`'s, refitted in growing rounds.
The variance and the interval are ours, and the interval gains nothing from the prediction.
"""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Flags, Floats
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.whole._prediction import Predicting, Prediction
from relest.sampling.whole._successive import SuccessiveDraws, draw_by_profile, estimate, levelled, sums_before

_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class PredictionPowered(Predicting):
    most_weight: float = 1.0
    """Of a chance of failing."""
    first_round: int = 20
    round_growth: float = 2.0

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        prediction, parts, gaps, variances = Prediction(population, run_tests, budget, replications, rng), [], [], []
        probability, is_left = prediction.probability, prediction.is_left
        for count, values in prediction.rounds(self.first_round, self.round_growth):
            parts.append(part := draw_by_profile(probability, is_left, count, rng))
            prediction.run(part.places)
            chances = values.astype(float)
            predicted = np.take_along_axis(chances, part.places, 1)
            # Each draw was made from the tests still left, and from those drawn since.
            since = np.cumsum((probability[part.places] * predicted)[:, ::-1], axis=1)[:, ::-1]
            gaps.append(predicted - (((chances * is_left) @ probability)[:, None] + since) / part.stands_for)
            variance = chances**2 @ probability - (chances @ probability) ** 2
            variances.append(np.broadcast_to(np.maximum(variance, _LEAST_VARIANCE)[:, None], predicted.shape))
        draws, gap, variance = SuccessiveDraws.joined(parts), np.hstack(gaps), np.hstack(variances)
        # No outcome of 0 or 1 has a steeper slope than ½ over the standard deviation.
        most = self.most_weight if prediction.is_learned else 0.5 / np.sqrt(variance)
        correction = -np.clip(_slopes(gap, variance, prediction.failed), 0, most) * gap * draws.stands_for
        weights = levelled(population.size, budget)
        return prediction.by_test(estimate(probability, draws, prediction.failed, weights, correction))


def _slopes(gap: Floats, variance: Floats, failed: Flags) -> Floats:
    """For each draw: the slope of the earlier outcomes on their predictions' gaps from the mean."""
    rate = sums_before(failed.astype(float)) / np.maximum(np.arange(gap.shape[1]), 1)
    covariance = sums_before(gap * failed) - rate * sums_before(gap)
    return np.asarray(covariance / np.maximum(sums_before(variance), _LEAST_VARIANCE))


technique = PredictionPowered()
