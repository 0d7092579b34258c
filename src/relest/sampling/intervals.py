"""Intervals for reliability. docs/methods.md says which are guaranteed and which only measured."""

from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from relest.arrays import Floats, Integers
from relest.sampling.sample import Sample
from relest.sampling.usage_log import UsageLog


class Interval(NamedTuple):
    lower: Floats
    upper: Floats


class ReliabilityLimits(NamedTuple):
    """By replication: a two-sided interval for reliability, and a one-sided bound."""

    lower: Floats
    upper: Floats
    lower_bound: Floats


def is_guaranteed(sample: Sample, method: str = "default", log: UsageLog | None = None) -> bool:
    if log:
        return sample.census and log.is_by_test  # Only then are the failures a binomial count of events.
    return sample.census or (sample.binomial and method == "default")


def limits(
    sample: Sample, probability: Floats, confidence: float, method: str = "default", events: int | None = None
) -> ReliabilityLimits:
    """`probability` is the profile that the sample was drawn by, perhaps counted from so many `events`."""
    tails = (1 - confidence) / 2, 1 - confidence
    if events and sample.census:
        passes = events * exact_reliability(sample.failure_probability)
        two_sided, one_sided = (clopper_pearson(passes, events, tail) for tail in tails)
        return ReliabilityLimits(*two_sided, one_sided.lower)
    if events:
        sample = _with_a_logs_noise(sample, events)
        probability = np.zeros_like(probability)  # No test's use is sure.
    if sample.census:
        exact = exact_reliability(sample.failure_probability)
        return ReliabilityLimits(exact, exact, exact)
    if method == "normal":
        two_sided, one_sided = (_normal(sample, tail) for tail in tails)
    elif sample.binomial:
        picks = sample.failed.shape[1]
        two_sided, one_sided = (clopper_pearson(picks - sample.failed.sum(axis=1), picks, tail) for tail in tails)
    else:
        two_sided, one_sided = _weighted(sample, probability, tails)
    return ReliabilityLimits(*two_sided, np.maximum(one_sided.lower, two_sided.lower))


def _with_a_logs_noise(sample: Sample, events: int) -> Sample:
    share = np.clip(sample.failure_probability, 0, 1)
    noise = share * (1 - share) / events
    tighter = sample.variance if sample.interval_variance is None else sample.interval_variance
    # The stakes' own spread is a floor of the sample's variance, which the log's must not hide under.
    picks = sample.tests.shape[1]
    tighter = np.maximum(tighter, picks**2 / max(picks - 1, 1) * (sample.stakes * sample.failed).var(axis=1))
    return replace(
        sample,
        variance=sample.variance + noise,
        interval_variance=tighter + noise,
        heaviest_stake=sample.heaviest_stake + 1 / events,
        binomial=False,
    )


def exact_reliability(failure_probability: Floats) -> Floats:
    """Rounded, so that 3 failures in 30 tests meet a target of 0.9, but never up to 1."""
    rounded = np.clip(np.round(1 - failure_probability, 13), 0, 1) + 0.0  # Adding zero turns -0 into 0.
    return np.where(failure_probability > 0, np.minimum(rounded, np.nextafter(1, 0)), 1.0)


def clopper_pearson(passes: Integers | Floats | float, tests: float, tail: float) -> Interval:
    """Limits for the chance of a pass that each miss with a chance of at most `tail`. Counts may be fractional."""
    failures = tests - passes
    return Interval(
        np.where(passes > 0, betaincinv(passes, failures + 1, tail), 0.0),
        np.where(failures > 0, betaincinv(passes + 1, failures, 1 - tail), 1.0),
    )


def _weighted(sample: Sample, probability: Floats, tails: tuple[float, ...]) -> list[Interval]:
    """Clopper and Pearson's limits, carried over to unequal stakes in Gaffke's way.

    Their limits are quantiles of the mean of the outcomes, and of one more made-up outcome, under
    weights that are uniform on the simplex. Here an outcome is its stake if it failed. The made-up one
    is a failure of the heaviest possible stake for the one limit, and a pass for the other.
    """
    picks = sample.tests.shape[1]
    lost = sample.stakes * sample.failed
    heaviest = np.maximum(sample.heaviest_stake, lost.max(axis=1))
    # Picks that come in clusters vary more than their stakes show.
    shown = picks**2 / max(picks - 1, 1) * lost.var(axis=1)
    variance = sample.variance if sample.interval_variance is None else sample.interval_variance
    surplus = np.maximum(variance - shown, 0)
    with_failure, with_pass = (
        _RandomMean(picks * np.column_stack([lost, made_up]), surplus) for made_up in (heaviest, 0 * heaviest)
    )
    centre = 1 - sample.failure_probability + lost.sum(axis=1)
    seen = probability[sample.tests] * sample.is_first_run
    surely = (seen * ~sample.failed).sum(axis=1), 1 - (seen * sample.failed).sum(axis=1)
    estimate = np.clip(1 - sample.failure_probability, 0, 1)
    intervals = []
    for tail in tails:
        lower, upper = centre - with_failure.high_quantile(1 - tail), centre - with_pass.low_quantile(tail)
        # A sample that the outcomes seen already refute says no more than they do.
        refuted = (lower >= surely[1]) | (upper <= surely[0])
        lower = np.where(refuted, surely[0], np.maximum(lower, surely[0]))
        upper = np.where(refuted, surely[1], np.minimum(upper, surely[1]))
        intervals.append(Interval(np.minimum(lower, estimate), np.maximum(upper, estimate)))
    return intervals


class _RandomMean:
    """Each row's mean under flat Dirichlet weights, as if the row held only two distinct values.

    The mean is then a scaled Beta variable. The two values keep the row's mean, variance and skew.
    """

    def __init__(self, values: Floats, added_variance: Floats) -> None:
        self._count, self._mean = values.shape[1], values.mean(axis=1)
        deviations = values - self._mean[:, None]
        self._spread = np.sqrt(np.square(deviations).mean(axis=1) + (self._count + 1) * added_variance)
        scaled = deviations / np.where(self._spread > 0, self._spread, 1)[:, None]
        self._skew = (scaled * scaled * scaled).mean(axis=1)

    def high_quantile(self, level: float) -> Floats:
        return self._quantile(level, self._skew)

    def low_quantile(self, level: float) -> Floats:
        """One heavy value lifts the lower of the two above zero, which would hide the noise of the light ones."""
        ratio = np.clip(self._spread / np.maximum(self._mean, 1e-300), 1e-6, 1e6)
        return np.minimum(self._quantile(level, self._skew), self._quantile(level, ratio - 1 / ratio))

    def _quantile(self, level: float, skew: Floats) -> Floats:
        gap = np.sqrt(skew**2 + 4)
        high = np.clip((1 - skew / gap) / 2, 1e-14, 1 - 1e-14)
        share = betaincinv(self._count * high, self._count * (1 - high), level)
        return self._mean + self._spread * gap * (share - high)


def _normal(sample: Sample, tail: float) -> Interval:
    reach = NormalDist().inv_cdf(1 - tail) * np.sqrt(sample.variance)
    reliability = 1 - sample.failure_probability
    return Interval(np.clip(reliability - reach, 0, 1), np.clip(reliability + reach, 0, 1))
