"""Guiding the blocks by scores, on top of the failure rates of classes."""

import numpy as np
from scipy.special import expit, logit

from relest.arrays import Flags, Floats, Integers
from relest.sampling.blocks import LEVELS, Guidance, Lineup
from relest.sampling.class_guide import ClassGuide
from relest.sampling.population import Population
from relest.sampling.score_model import ScoreFit, ScoreModel, consensus, score_terms

PLAIN_SHARE = 0.2
"""This share of the tests follows the profile alone, which bounds the harm of a wrong guess and the stakes."""
SURE_DISCOUNT = 0.9
"""A test that fails with the chance θ has the size √(θ(1 − SURE_DISCOUNT × θ)): at 1, Neyman's allocation."""
SORTING_TRUST = 0.8
"""Below this trust in the scores, tests stay in the order of their classes."""
REFIT_GROWTH = 1.05
"""The model is fitted again once the tests have grown by this factor, so a long run takes linear time."""

# Log-odds are looked up in steps of a sixteenth, from −10 to 6.
_LOWEST, _STEPS_A_UNIT = -10, 16
_FAILS = expit(_LOWEST + (np.arange(256) + 0.5) / _STEPS_A_UNIT)
# On this scale an outcome varies alike everywhere.
_LEVEL = (LEVELS * np.arcsin(np.sqrt(_FAILS)) / (np.pi / 2)).astype(np.uint8)


def guide_of(population: Population, replications: int, order: Integers | None = None) -> "ClassGuide | ScoreGuide":
    """By the scores, if any of them varies. `order` has the tests by domain and class, and is then kept."""
    by_class, classes = population.by_domain_and_class
    if population.scores is None or not len(terms := score_terms(population.scores)):
        return ClassGuide(population, by_class if order is None else order, replications)
    if order is None:
        order = by_class[np.lexsort((consensus(terms)[by_class], classes))]
    for term in terms:
        term[:] = term[order]
    return ScoreGuide(ClassGuide(population, order, replications), terms, replications)


class ScoreGuide:
    """Puts tests with like chances of failing in one block, and makes blocks small where outcomes are uncertain."""

    def __init__(self, by_class: ClassGuide, terms: Floats, replications: int) -> None:
        """`terms` are in the order of the lineup."""
        self._by_class, self._terms, self._model = by_class, terms, ScoreModel(len(terms), replications)
        tests, probability, tilt, _ = by_class.lineup
        self.lineup = Lineup(tests, probability, np.ones(len(tests)), np.arange(len(tests), dtype=np.uint32))
        self._log_likelihood = (2 * np.log(tilt)).astype(np.float32)
        self._places, self._failed = np.zeros((replications, 0), np.int64), np.zeros((replications, 0), bool)
        self._fitted = 0
        self._predict(ScoreFit(*(np.zeros((replications, width)) for width in (1, len(terms), 1))))

    def _predict(self, fit: ScoreFit) -> None:
        log_odds = fit.slopes.astype(np.float32) @ self._terms
        log_odds += (self._class_odds() + fit.intercept - _LOWEST).astype(np.float32)[:, self._by_class.lineup.group]
        log_odds += self._log_likelihood
        log_odds *= _STEPS_A_UNIT
        self._steps = np.clip(log_odds, 0, len(_FAILS) - 1, out=log_odds).astype(np.uint8)
        lift = np.sqrt(_FAILS * (1 - SURE_DISCOUNT * _FAILS)).take(self._steps)
        lift *= (1 - PLAIN_SHARE) / (lift @ self.lineup.probability)[:, None]
        self._guidance = Guidance(PLAIN_SHARE, lift, _LEVEL.take(self._steps) * (fit.trust > SORTING_TRUST))

    def _class_odds(self) -> Floats:
        return np.asarray(logit(np.clip(self._by_class.rates(), 1e-6, 0.99)))

    def guidance(self) -> Guidance:
        return self._guidance

    def chances(self, places: Integers) -> Floats:
        """By replication: the chance that each of these tests fails."""
        return np.asarray(_FAILS[np.take_along_axis(self._steps, places, 1)])

    def learn(self, places: Integers, failed: Flags) -> None:
        self._by_class.learn(places, failed)
        self._places, self._failed = np.hstack([self._places, places]), np.hstack([self._failed, failed])
        if self._places.shape[1] < REFIT_GROWTH * self._fitted:
            return
        self._fitted, drawn = self._places.shape[1], self._places
        offsets = np.take_along_axis(self._class_odds(), self._by_class.lineup.group[drawn], 1)
        self._predict(self._model.fit(self._terms.T[drawn], offsets + self._log_likelihood[drawn], self._failed))
