"""Draws that a prediction steers and corrects, so that each stays unbiased for Φ however wrong the prediction is.

With θ a test's predicted chance of failing and s = √(θ(1 − θ) + m/5), let S = Σps and C = Σpθ over the tests that may
be drawn. A test is drawn with the chance ps/S, so X = F + C + S(z − θ)/s has the mean F + Σpz = Φ.
"""

from functools import reduce
from typing import Protocol

import numpy as np
from scipy.special import expit, ndtri, softmax

from relest.arrays import Flags, Floats, Integers
from relest.sampling.betting import DrawPlan

SMALLEST_STRETCH, GROWTH = 20, 0.1
"""The prediction is renewed after so many draws, or this share of those so far. No budget changes the draws."""


class Predictor(Protocol):
    def learn(self, positions: Integers, failed: Flags) -> None: ...

    def chances(self) -> Floats: ...


class Steering:
    def __init__(
        self,
        probability: Floats,
        predictor: Predictor,
        allowed: float,
        rng: np.random.Generator,
        *,
        replace: bool,
        stretch: int | None = None,
    ) -> None:
        """`allowed` is m, the most that the target allows. A `stretch` holds the prediction for that many draws."""
        self._stretch = max(SMALLEST_STRETCH, stretch or 0)
        self._open, self._predictor, self._rng, self._replace = probability.copy(), predictor, rng, replace
        self._floor, self._learnt = max(allowed, 1e-6) / 5, 0

    def plan(self, drawn: Integers, failed: Flags) -> DrawPlan:
        """The next stretch of draws, after all that were planned have come out."""
        if len(drawn):
            self._predictor.learn(drawn[self._learnt :], failed[self._learnt :])
        self._learnt, count = len(drawn), max(self._stretch, int(GROWTH * len(drawn)))
        tests = np.flatnonzero(self._open)
        use, chance = self._open[tests], np.clip(self._predictor.chances()[tests], 0, 1)
        size = np.sqrt(chance * (1 - chance) + self._floor)
        picks = self._pick(use, size, count)
        totals, expected = (self._sums(column, picks)[:-1] for column in (use * size, use * chance))
        settled = use[picks] * (not self._replace)
        if not self._replace:
            self._open[tests[picks]] = 0
        scale = totals / size[picks]
        return DrawPlan(
            tests[picks],
            offset=expected - scale * chance[picks],
            scale=scale,
            top=expected + totals * ((1 - chance) / size).max(),
            bottom=expected - totals * (chance / size).max(),
            settled=settled,
            unsettled=self._sums(use, picks)[1:],
        )

    def _pick(self, use: Floats, size: Floats, count: int) -> Integers:
        if self._replace:
            return self._rng.choice(len(use), count, p=use * size / (use @ size))
        waits = np.log(self._rng.standard_exponential(len(use))) - np.log(use) - np.log(size)
        first = np.argpartition(waits, count)[:count] if count < len(use) else np.arange(len(use))
        return first[np.argsort(waits[first], kind="stable")]

    def _sums(self, column: Floats, picks: Integers) -> Floats:
        """Over the tests that may be drawn, before each pick and after the last. From the end, to keep a tiny rest."""
        if self._replace:
            return np.full(len(picks) + 1, column.sum())
        return np.delete(column, picks).sum() + np.append(np.cumsum(column[picks][::-1])[::-1], 0.0)


_SLOPES = np.array([-3, -1.5, -0.75, 0, 0.5, 1, 1.5, 2.2, 3.2, 4.5])
_TRUST_IN_SLOPES = np.array([0.03, 0.03, 0.04, 0.3, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1])
_RATES = np.array([1 / 8, 1 / 4, 1 / 2, 3 / 4, 1, 2, 5])
"""Multiples of the Φ that the target allows."""
_LEVELS = np.arange(-14, 15) / 4


class ScorePredictor:
    """An average of logistic curves, each over the normal score of one column's rank, weighted by how well it fits.

    Only ranks count, so the scores' scale does not. The curves include flat and falling ones.
    """

    def __init__(self, scores: Floats, probability: Floats, allowed: float) -> None:
        columns = [_normal_scores(column, probability) for column in scores.T]
        if len(columns) > 1:
            columns.append(_normal_scores(np.mean(columns, axis=0), probability))
        self._levels = np.array([np.round(4 * np.clip(z, -3.5, 3.5)) + 14 for z in columns], dtype=np.uint8)
        use = np.array([np.bincount(levels, probability, len(_LEVELS)) for levels in self._levels], float)
        self._curves = _curves(use, np.clip(_RATES * allowed, 1e-7, 0.9))
        self._fit = np.zeros(self._curves.shape[:-1]) + np.log(_TRUST_IN_SLOPES)

    def learn(self, positions: Integers, failed: Flags) -> None:
        for fit, curves, levels in zip(self._fit, self._curves, self._levels, strict=True):
            chances = curves[..., levels[positions]]
            fit += np.log(np.where(failed, chances, 1 - chances)).sum(axis=-1)

    def chances(self) -> Floats:
        by_level = (softmax(self._fit)[..., None] * self._curves).sum(axis=(1, 2))
        parts = (chances[levels] for chances, levels in zip(by_level, self._levels, strict=True))
        return reduce(np.add, parts)


def _normal_scores(column: Floats, probability: Floats) -> Floats:
    value = np.unique(column, return_inverse=True)[1]
    use = np.bincount(value, probability)
    return ndtri(np.clip(np.cumsum(use) - use / 2, 1e-6, 1 - 1e-6))[value]


def _curves(use: Floats, rates: Floats) -> Floats:
    """By column, rate, slope and level: the chance of failing, shifted so that the profile meets that rate."""
    tilt, shift = _SLOPES[:, None] * _LEVELS, np.zeros((len(use), len(rates), len(_SLOPES), 1))
    for step in 20 / 2 ** np.arange(16):
        mean = (expit(shift + tilt) * use[:, None, None]).sum(axis=-1, keepdims=True)
        shift += np.where(mean < rates[:, None, None], step, -step)
    return np.clip(expit(shift + tilt), 1e-9, 0.999)
