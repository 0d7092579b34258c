"""Intervals for reliability. docs/methods.md says which are guaranteed and which only measured."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from relest.arrays import Floats, Integers
from relest.sampling.sample import Sample


class Interval(NamedTuple):
    lower: Floats
    upper: Floats


def interval(sample: Sample, confidence: float, method: str = "default") -> Interval:
    """The two-sided interval of each replication."""
    return _limits(sample, (1 - confidence) / 2, method)


def lower_bound(sample: Sample, confidence: float, method: str = "default") -> Floats:
    """Reliability is at least this, at the given confidence."""
    return _limits(sample, 1 - confidence, method, one_sided=True).lower


def clopper_pearson(failures: Integers, tests: int, tail: float) -> Interval:
    """Limits for reliability that each miss with a chance of at most `tail`."""
    passes = tests - failures
    return Interval(
        np.where(passes > 0, betaincinv(np.maximum(passes, 1), failures + 1, tail), 0.0),
        np.where(failures > 0, betaincinv(passes + 1, np.maximum(failures, 1), 1 - tail), 1.0),
    )


def _limits(sample: Sample, tail: float, method: str, one_sided: bool = False) -> Interval:
    if method == "normal":
        return _normal(sample, tail)
    if sample.binomial:
        return clopper_pearson(sample.failed.sum(axis=1), sample.failed.shape[1], tail)
    failing = np.clip(sample.failure_probability, 0, 1)
    unseen = np.maximum(sample.unseen_weight, 1e-150)
    # The weight of a test in a simple sample that has this estimate and this variance.
    mixed = failing if sample.poisson else failing * (1 - failing)
    weight = np.where(mixed > 1e-12, sample.variance / np.maximum(mixed, 1e-12), unseen)
    weight = np.maximum(weight, unseen / 1000)
    unseen_failures = _unseen_with_slack(failing / weight) if sample.poisson and not one_sided else 1.0
    lower = 1 - _upper_limit(failing, weight, unseen, unseen_failures, tail)
    upper = _upper_limit(1 - failing, weight, unseen, 1.0, tail)
    # Where most tests fail, the noise of the weights no longer shrinks with the share that passes.
    normal, mostly_failing = _normal(sample, tail), failing > 0.5
    lower = np.where(mostly_failing, np.minimum(lower, normal.lower), lower)
    upper = np.where(mostly_failing, np.maximum(upper, normal.upper), upper)
    exact = (sample.unseen_weight == 0) & (sample.variance == 0)
    return Interval(*(np.where(exact, 1 - failing, limit) for limit in (lower, upper)))


def _unseen_with_slack(failures: Floats) -> Floats:
    """An interval allows for one more failure than it saw; with an overstated variance, less will do.

    A variance from few failures has little slack, so the allowance falls from 0.8 to 0.55 as they grow.
    """
    return 0.55 + 0.25 / (1 + failures / 2)


def _upper_limit(share: Floats, weight: Floats, unseen: Floats, count: Floats | float, tail: float) -> Floats:
    """Fay and Feuer's limit for weighted counts, made a proportion: G/(G + H) for two gamma variables.

    G has the mean and variance of `share` plus `count` more outcomes of weight `unseen`, and H those
    of the rest. With equal weights this is Clopper and Pearson's limit.
    """
    mean = share + count * unseen
    scale = (share * weight + count * unseen**2) / mean
    shapes = (np.clip(shape, 1e-9, 1e12) for shape in (mean / scale, (1 - share) / weight))
    quantile = betaincinv(*shapes, 1 - tail)
    return np.maximum(scale * quantile / (scale * quantile + weight * (1 - quantile)), share)


def _normal(sample: Sample, tail: float) -> Interval:
    reach = NormalDist().inv_cdf(1 - tail) * np.sqrt(sample.variance)
    reliability = 1 - sample.failure_probability
    return Interval(np.clip(reliability - reach, 0, 1), np.clip(reliability + reach, 0, 1))
