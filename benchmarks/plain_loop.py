"""The baseline for replications: one at a time, a domain at a time, in ordinary NumPy.

It does less than relest (no intervals; variances only where they steer the allocation), which favours it.
"""

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.population import Population

ROUND, NODES = 63, np.linspace(-3, 3, 41)


def plain_estimate(name: str, population: Population, failed: Flags, budget: int, rng: np.random.Generator) -> float:
    y = population.probability * failed
    left = [np.flatnonzero(population.domain == domain) for domain in range(len(population.domain_names))]
    shares, seen, estimate = np.ones(len(left)), 0.0, 0.0
    for spent in range(0, budget, ROUND):
        size = min(ROUND, budget - spent)
        counts = np.maximum(rng.multinomial(size, shares / shares.sum()), 2)
        total = seen
        for domain, tests in enumerate(left):
            positions, weights = DRAWS[name](population, tests, counts[domain], rng)
            terms = weights * y[tests[positions]]
            total += terms.sum()
            seen += y[tests[positions]].sum()
            shares[domain] = shares[domain] / 2 + 0.1 + np.sqrt(terms.var() * len(terms))
            left[domain] = np.delete(tests, positions)
        estimate += total * size / budget
    return float(estimate)


def _srs(population: Population, tests: Integers, count: int, rng: np.random.Generator) -> tuple[Integers, Floats]:
    return rng.choice(len(tests), count, replace=False), np.full(count, len(tests) / count)


def _stratified(
    population: Population, tests: Integers, count: int, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    classes, sizes = np.unique(population.test_class[tests], return_counts=True)
    allotted = np.diff(np.floor(np.cumsum(count * sizes / len(tests)) + 0.999 * rng.random()), prepend=0).astype(int)
    members = (np.flatnonzero(population.test_class[tests] == stratum) for stratum in classes)
    positions = np.concatenate(
        [rng.choice(among, size, replace=False) for among, size in zip(members, allotted, strict=True)]
    )
    return positions, np.full(len(positions), len(tests) / count)


def _rhc(population: Population, tests: Integers, count: int, rng: np.random.Generator) -> tuple[Integers, Floats]:
    sizes = population.probability[tests] * population.likelihood[tests]
    groups = np.array_split(rng.permutation(len(tests)), count)
    totals = np.array([sizes[group].sum() for group in groups])
    positions = np.array(
        [rng.choice(group, p=sizes[group] / total) for group, total in zip(groups, totals, strict=True)]
    )
    return positions, totals / sizes[positions]


def _sde(population: Population, tests: Integers, count: int, rng: np.random.Generator) -> tuple[Integers, Floats]:
    sizes = population.probability[tests] * population.likelihood[tests]
    positions = rng.choice(len(tests), count, replace=False, p=sizes / sizes.sum())
    drawn = sizes[positions] / sizes.sum()
    times = count / (1 - drawn.sum()) * np.exp(NODES)
    reached = -np.expm1(-np.outer(times, drawn))
    log_mass = np.log(times) - (1 - drawn.sum()) * times + np.log(reached).sum(axis=1)
    mass = np.exp(log_mass - log_mass.max())
    return positions, mass @ (1 / reached) / mass.sum()


DRAWS = {"srs": _srs, "stratified": _stratified, "rhc": _rhc, "sde": _sde}
