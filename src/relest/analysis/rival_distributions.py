"""Other distributions for the failure rates of faults: one that is not rejected may be one of many."""

from typing import NamedTuple

from relest.analysis.beta import fit_likelihood
from relest.arrays import Floats

BETA = "Beta"
# Burnham and Anderson's rule of thumb: a model within 2 of another's AIC has about as much support.
ALIKE_AIC = 2


class Support(NamedTuple):
    parameters: int
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * (self.parameters - self.log_likelihood)


def compare_distributions(rates: Floats) -> dict[str, Support]:
    """Each one's maximum-likelihood fit to usable rates. The rivals start at 0, and are not cut off at 1."""
    from scipy import stats  # It takes seconds to import.

    fits = {BETA: Support(2, float(fit_likelihood(rates).log_density(rates).sum()))}
    for name, family in (("Weibull", stats.weibull_min), ("lognormal", stats.lognorm), ("exponential", stats.expon)):
        fitted = family.fit(rates, floc=0)
        fits[name] = Support(len(fitted) - 1, float(family.logpdf(rates, *fitted).sum()))
    return fits


def as_good_as_beta(fits: dict[str, Support]) -> list[str]:
    return [name for name, fit in fits.items() if name != BETA and fit.aic <= fits[BETA].aic + ALIKE_AIC]
