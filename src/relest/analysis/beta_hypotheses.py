"""Tests of Zhao, Wang and Sun's hypotheses: rates follow a Beta distribution (H1), one a program (H2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy import special

from relest.analysis.beta import Beta, fit_likelihood, log_density, maximise_likelihood
from relest.arrays import Floats, Integers

FITTED_PARAMETERS = 2
LEAST_EXPECTED = 5


@dataclass(frozen=True)
class HypothesisTest:
    """A statistic with its p-value from the χ² distribution, and from a parametric bootstrap."""

    statistic: float
    degrees_of_freedom: int
    p_value: float
    bootstrap_p_value: float


@dataclass(frozen=True)
class Bins:
    """Each bin runs from above one edge up to the next."""

    edges: Floats
    observed: Integers
    probability: Floats

    @property
    def expected(self) -> Floats:
        return self.observed.sum() * self.probability


def bin_probabilities(a: Floats | float, b: Floats | float, edges: Floats) -> Floats:
    below = special.betainc(a, b, edges)
    # 1 − below loses the far tail; the mirrored distribution keeps it.
    above = special.betainc(b, a, 1 - edges)
    return np.where(below[..., 1:] < 0.5, np.diff(below), -np.diff(above))


def pearson(observed: Integers, probability: Floats) -> Floats:
    """Pearson's χ² (§2.2, step 6). A bin that is empty and expects nothing adds nothing."""
    expected = observed.sum(axis=-1, keepdims=True) * probability
    return ((observed - expected) ** 2 / np.maximum(expected, 1e-200)).sum(axis=-1)


def automatic_bin_count(faults: int) -> int:
    """Moore's 2n^0.4, but few enough to expect five faults each, and enough to leave a degree of freedom."""
    return max(FITTED_PARAMETERS + 2, min(ceil(2 * faults**0.4), faults // LEAST_EXPECTED))


def goodness_of_fit(
    rates: Floats, edges: Floats | None, resamples: int, rng: np.random.Generator
) -> tuple[Bins, HypothesisTest]:
    """H1's χ² test on bins with these edges or, without edges, on bins of equal fitted probability.

    Every resample is fitted and binned anew, as the rates were.
    """
    fit = fit_likelihood(rates)
    samples = np.vstack([rates, fit.draw((resamples, len(rates)), rng)])
    a, b = maximise_likelihood(samples)
    probability: Floats
    if edges is None:
        levels = np.linspace(0, 1, automatic_bin_count(len(rates)) + 1)
        observed = _count(special.betainc(a, b, samples), levels)
        probability = np.broadcast_to(np.diff(levels), observed.shape)
        edges = fit.quantiles(levels)
    else:
        observed, probability = _count(samples, edges), bin_probabilities(a, b, edges)
    degrees = len(edges) - 2 - FITTED_PARAMETERS
    return Bins(edges, observed[0], probability[0]), _outcome(pearson(observed, probability), degrees)


def likelihood_ratio(programs: Sequence[Floats], resamples: int, rng: np.random.Generator) -> HypothesisTest:
    """H2's test: one Beta distribution for each program's rates against one for all. The paper has none."""
    rates = np.concatenate(programs)
    samples = np.vstack([rates, fit_likelihood(rates).draw((resamples, len(rates)), rng)])
    parts = np.split(samples, np.cumsum([len(program) for program in programs])[:-1], axis=1)
    gain = sum(map(_best_log_likelihood, parts)) - _best_log_likelihood(samples)
    return _outcome(np.maximum(2 * gain, 0), FITTED_PARAMETERS * (len(programs) - 1))


def quantile_pairs(rates: Floats, fit: Beta) -> tuple[Floats, Floats]:
    """The fitted and the observed quantiles of a Q-Q plot."""
    return fit.quantiles((np.arange(len(rates)) + 0.5) / len(rates)), np.sort(rates)


def spearman(first: Sequence[float], second: Sequence[float], *, break_ties: bool = False) -> float | None:
    """Rank correlation, or None if a side is constant. Ties share their mean rank, or go by position."""
    if len(set(first)) < 2 or len(set(second)) < 2:
        return None
    return float(np.corrcoef(_ranks(first, break_ties), _ranks(second, break_ties))[0, 1])


def _ranks(values: Sequence[float], break_ties: bool) -> Floats:
    if break_ties:
        return np.argsort(np.argsort(values, kind="stable")).astype(float)
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")) / 2


def _count(samples: Floats, edges: Floats) -> Integers:
    bins = np.searchsorted(edges[1:-1], samples)
    return np.stack([(bins == index).sum(axis=1) for index in range(len(edges) - 1)], axis=1)


def _best_log_likelihood(samples: Floats) -> Floats:
    return log_density(*maximise_likelihood(samples), samples).sum(axis=1)


def _outcome(statistics: Floats, degrees: int) -> HypothesisTest:
    """The first statistic is the observed one, and counts among the resamples."""
    observed = float(statistics[0])
    as_large = float(np.mean(statistics >= observed * (1 - 1e-9)))
    return HypothesisTest(observed, degrees, float(special.chdtrc(degrees, observed)), as_large)
