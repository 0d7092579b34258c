"""Fitting a Beta distribution on [0, 1] to the failure rates of faults, after Zhao, Wang and Sun."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relest.arrays import Floats
from relest.errors import InputError

_NEWTON_STEPS = 100


class FitError(InputError):
    """These failure rates cannot be fitted. The message is the reason, as a clause."""


@dataclass(frozen=True)
class Beta:
    a: float
    b: float

    def log_density(self, rates: Floats) -> Floats:
        return log_density(self.a, self.b, rates)

    def quantiles(self, probabilities: Floats) -> Floats:
        return special.betaincinv(self.a, self.b, probabilities)

    def draw(self, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
        """Random rates, kept off 0 and 1, to which they round when a parameter is small."""
        return np.clip(rng.beta(self.a, self.b, shape), 1e-300, 1 - 1e-16)


def usable_rates(rates: Floats, least: int = 2) -> Floats:
    """The rates strictly between 0 and 1, where the likelihood is finite, if they allow a fit."""
    usable = rates[(rates > 0) & (rates < 1)]
    if len(usable) < least:
        raise FitError(f"{len(usable)} of its {len(rates)} faults fail some tests but not all, and a fit needs {least}")
    if np.ptp(usable) <= 1e-6 * usable.max():
        raise FitError(f"all its {len(usable)} usable faults have the same failure rate")
    return usable


def fit_likelihood(rates: Floats) -> Beta:
    """The maximum-likelihood fit to usable rates."""
    a, b = maximise_likelihood(rates[None])
    return Beta(a.item(), b.item())


def fit_moments(rates: Floats, *, sample_variance: bool) -> Beta:
    """Match the mean and either the population's variance (σ²) or the sample's (s²)."""
    a, b = _match_moments(rates[None], ddof=int(sample_variance))
    if a.item() <= 0:
        raise FitError("its rates vary more than those of any Beta distribution with their mean")
    return Beta(a.item(), b.item())


def log_density(a: Floats | float, b: Floats | float, rates: Floats) -> Floats:
    return (a - 1) * np.log(rates) + (b - 1) * np.log1p(-rates) - special.betaln(a, b)


def maximise_likelihood(samples: Floats) -> tuple[Floats, Floats]:
    """The columns a and b for each row of `samples`, by Newton's method.

    SciPy fits one sample at a time, which is too slow for a bootstrap.
    """
    mean_logs = np.stack([np.log(samples), np.log1p(-samples)]).mean(axis=-1, keepdims=True)
    shape = np.maximum(np.stack(_match_moments(samples, ddof=0)), 1e-3)
    for _ in range(_NEWTON_STEPS):
        total = shape.sum(axis=0)
        slope = mean_logs - special.digamma(shape) + special.digamma(total)
        # The Hessian is diagonal plus a constant, so Sherman and Morrison's formula inverts it.
        own, shared = special.zeta(2, shape), special.zeta(2, total)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = (slope + (slope / own).sum(axis=0) / (1 / shared - (1 / own).sum(axis=0))) / own
        step = np.where(np.isfinite(step), step, 0)
        # Shorten a step that would leave the positive quadrant.
        step /= np.maximum(1, (-step / (0.9 * shape)).max(axis=0))
        shape = shape + step
        if (np.abs(step) <= 1e-8 * shape).all():
            break
    return shape[0], shape[1]


def _match_moments(samples: Floats, ddof: int) -> tuple[Floats, Floats]:
    mean = samples.mean(axis=-1, keepdims=True)
    variance = np.maximum(samples.var(axis=-1, ddof=ddof, keepdims=True), 1e-300)
    total = np.minimum(mean * (1 - mean) / variance - 1, 1e30)
    return mean * total, (1 - mean) * total
