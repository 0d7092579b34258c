"""A logistic model of failure on the ranks of the scores. Neither their scale nor their direction matters to it."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from relest.arrays import Flags, Floats

INTERCEPT_SD = 1.5
SLOPES_SD = 1.5
"""Before any test, the scores are expected to move the log-odds of a failure by about this much."""
FIRST_TRUST = 0.5
"""The prior probability that the scores say anything."""
FARTHEST = 6.0
_NEWTON_STEPS, _LONGEST_STEP = 4, 1.5


def score_terms(scores: Floats) -> Floats:
    """A row a term and a column a test. A score that varies gives two: its rank, and its rank's normal quantile."""
    terms, count = np.empty((2 * scores.shape[1], len(scores)), np.float32), 0
    for column in scores.T:
        _, value, ties = np.unique(column, return_inverse=True, return_counts=True)
        share = ties / len(column)
        rank = np.cumsum(share) - share / 2
        for term in (rank, ndtri(rank)) if len(ties) > 1 else ():
            centred = term - share @ term
            terms[count] = np.clip(centred / np.sqrt(share @ centred**2), -FARTHEST, FARTHEST)[value]
            count += 1
    return terms[:count]


def consensus(terms: Floats) -> Floats:
    """For each test, the sum of its terms, each turned the way in which it agrees with the others."""
    some = terms[:, :: max(1, terms.shape[1] // 20_000)].astype(float)
    direction = np.linalg.eigh(some @ some.T)[1][:, -1]
    total = np.zeros(terms.shape[1])
    for term, sign in zip(terms, np.where(direction * direction[0] < 0, -1, 1), strict=True):
        total += sign * term
    return total


class ScoreFit(NamedTuple):
    """By replication. The first two are averaged over whether the scores say anything."""

    intercept: Floats
    slopes: Floats
    trust: Floats


class ScoreModel:
    """Refitted to all outcomes so far, and trusted by its Bayes factor over a model without the scores."""

    def __init__(self, terms: int, replications: int) -> None:
        self._precision = np.array([INTERCEPT_SD**-2, *[terms / SLOPES_SD**2] * terms])
        self._full: Floats = np.zeros((replications, terms + 1))
        self._plain: Floats = np.zeros((replications, 1))

    def fit(self, terms: Floats, offsets: Floats, failed: Flags) -> ScoreFit:
        """All are by replication and pick, and `terms` also by term. `offsets` are log-odds known without scores."""
        design = np.concatenate([np.ones((*failed.shape, 1)), terms], axis=2)
        self._full, with_scores = _posterior(design, offsets, failed, self._precision, self._full)
        self._plain, without = _posterior(design[..., :1], offsets, failed, self._precision[:1], self._plain)
        trust = expit(with_scores - without + np.log(FIRST_TRUST / (1 - FIRST_TRUST)))[:, None]
        return ScoreFit(trust * self._full[:, :1] + (1 - trust) * self._plain, trust * self._full[:, 1:], trust)


def _posterior(
    design: Floats, offsets: Floats, failed: Flags, precision: Floats, start: Floats
) -> tuple[Floats, Floats]:
    """The mode by Newton's method, and Laplace's approximation of the log evidence."""
    mode, across = start, design.transpose(0, 2, 1)
    for _ in range(_NEWTON_STEPS):
        chance = expit(offsets + (design @ mode[..., None])[..., 0])
        curvature = (across * (chance * (1 - chance))[:, None]) @ design + np.diag(precision)
        step = np.linalg.solve(curvature, across @ (failed - chance)[..., None] - (precision * mode)[..., None])[..., 0]
        mode = mode + step / np.maximum(np.linalg.norm(step, axis=1, keepdims=True) / _LONGEST_STEP, 1)
    log_odds = offsets + (design @ mode[..., None])[..., 0]
    fit = (failed * log_odds - np.logaddexp(0, log_odds)).sum(axis=1) - mode**2 @ precision / 2
    return mode, fit + (np.log(precision).sum() - np.linalg.slogdet(curvature)[1]) / 2
