"""Sources of the failure likelihood ϑ, which Pietrantuono and Russo use without saying where it comes from."""

from collections.abc import Sequence

import numpy as np

from relest.arrays import Flags, Floats
from relest.sampling.population import Population


def boundary_likelihood(population: Population, weight: float) -> Floats:
    return np.where(population.boundary, weight, 1.0)


def history_likelihood(population: Population, other_faults: Sequence[Flags]) -> Floats:
    """Each class's failure rate under faults that the assessed program does not hold.

    Every fault counts alike, however often it fails. Half the weight is spread evenly, since the next
    fault may lie where none has before.
    """
    sizes = np.bincount(population.test_class)
    rates = [np.bincount(population.test_class, failed) / sizes / failed.mean() for failed in other_faults]
    return (1 + np.mean(rates, axis=0))[population.test_class]


def oracle_likelihood(failed: Flags, noise: float, rng: np.random.Generator) -> Floats:
    """A test's chance of failing, given a hint that is its true outcome or, with chance `noise`, another's."""
    hints = np.where(rng.random(len(failed)) < noise, rng.permutation(failed), failed)
    return (1 - noise) * hints + noise * failed.mean()
