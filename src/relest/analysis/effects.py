"""Effects with intervals, for results that vary with the seed. `risk` is the chance that an interval misses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from relest.arrays import Floats, Integers
from relest.sampling.intervals import clopper_pearson


@dataclass(frozen=True)
class Effect:
    value: float
    low: float
    high: float
    p_value: float | None = None


@dataclass(frozen=True)
class Paired:
    """Two unbiased measurements of each of one subject's units, such as two techniques' variances by profile."""

    first: Floats
    second: Floats
    groups: Integers
    """Units with one number here are drawn alike. What differs between groups is by design, and is no noise."""

    @property
    def ratio(self) -> float:
        return float(self.first.mean() / self.second.mean())


def mean_ratio(subjects: Sequence[Paired], risk: float) -> Effect | None:
    """The geometric mean over the subjects of mean(first) ÷ mean(second), with the p-value of its being 1.

    Means come before the ratio, as a unit's variance is noisy and may be zero. The interval is Welch's on the
    logarithm, by the delta method. It covers new draws of the units, not other subjects. None if a subject's
    ratio is zero or infinite, or if a subject has one unit.
    """
    if not subjects or not all(one.first.any() and one.second.any() and len(one.first) > 1 for one in subjects):
        return None
    noise = np.array([_noise_of_logarithm(one) for one in subjects])
    variances, degrees = noise[:, 0] / len(subjects) ** 2, noise[:, 1]
    logarithm = float(np.mean(np.log([one.ratio for one in subjects])))
    if variances.sum() < 1e-24:
        value = float(np.exp(logarithm))
        return Effect(value, value, value, float(abs(logarithm) < 1e-12))
    error, freedom = np.sqrt(variances.sum()), variances.sum() ** 2 / (variances**2 / degrees).sum()
    reach = min(-special.stdtrit(freedom, risk / 2) * error, 100.0)
    value, low, high = np.exp([logarithm, logarithm - reach, logarithm + reach]).tolist()
    return Effect(value, low, high, float(2 * special.stdtr(freedom, -abs(logarithm) / error)))


def _noise_of_logarithm(units: Paired) -> tuple[float, int]:
    """The variance of the logarithm of the ratio, and its degrees of freedom."""
    influence = units.first / units.first.mean() - units.second / units.second.mean()
    _, groups, sizes = np.unique(units.groups, return_inverse=True, return_counts=True)
    if sizes.min() < 2:
        groups, sizes = np.zeros_like(groups), np.array([len(groups)])
    residuals = influence - (np.bincount(groups, influence) / sizes)[groups]
    degrees = len(influence) - len(sizes)
    return float((residuals**2).sum() / degrees / len(influence)), degrees


def normal_effect(value: float, standard_error: float, risk: float) -> Effect:
    reach = float(-special.ndtri(risk / 2) * standard_error)
    return Effect(value, value - reach, value + reach)


def positive_effect(value: float, relative_error: float, risk: float) -> Effect:
    """An interval on the logarithm, which never reaches zero."""
    factor = float(np.exp(-special.ndtri(risk / 2) * relative_error))
    return Effect(value, value / factor, value * factor)


def mean_effect(values: Floats, risk: float) -> Effect:
    """Student's interval, from two values or more."""
    reach = -special.stdtrit(len(values) - 1, risk / 2) * values.std(ddof=1) / np.sqrt(len(values))
    return Effect(*(values.mean() + np.array([0, -reach, reach])).tolist())


def share_effect(successes: int, trials: int, risk: float) -> Effect:
    low, high = clopper_pearson(successes, trials, risk / 2)
    return Effect(successes / trials, float(low), float(high))


def median_effect(values: Floats, risk: float) -> Effect | None:
    """The interval between order statistics. None if there are too few values for one."""
    outside = int((special.bdtr(np.arange(len(values)), len(values), 0.5) <= risk / 2).sum())
    if not outside:
        return None
    ordered = np.sort(values)
    return Effect(float(np.median(values)), float(ordered[outside - 1]), float(ordered[-outside]))


def largest(effects: Sequence[Effect]) -> Effect:
    """The largest of several. Each must have been given the risk divided by their number."""
    return Effect(*(max(getattr(one, end) for one in effects) for end in ("value", "low", "high")))


def smallest(effects: Sequence[Effect]) -> Effect:
    """As `largest`."""
    return Effect(*(min(getattr(one, end) for one in effects) for end in ("value", "low", "high")))
