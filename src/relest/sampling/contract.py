"""What every selector must do, checked by seeded simulation on small pools."""

from collections.abc import Iterator

import numpy as np

from relest.arrays import Flags
from relest.config.sampling import RoundSettings
from relest.config.techniques import TechniqueSettings
from relest.sampling.population import Population
from relest.sampling.sample import Sample, Technique
from relest.sampling.techniques import build_technique, take_sample
from relest.seeds import stream

REPLICATIONS, BUDGET = 2000, 24
STANDARD_ERRORS = 4.5


def breaches(selector: str) -> list[str]:
    """What a built-in selector, or the one in this file, gets wrong. Empty if it keeps the contract."""
    technique = build_technique(TechniqueSettings(name="checked", selector=selector), RoundSettings(first=12))
    return [
        f"On a pool with {name}, {problem}."
        for name, population, failed in _pools()
        for problem in _problems(technique, population, failed)
    ]


def _pools() -> Iterator[tuple[str, Population, Flags]]:
    rng, tests = stream("contract"), np.arange(60)
    uneven = Population.of(
        tests.tolist(),
        domains=tests // 30,
        classes=tests // 10,
        probability=rng.uniform(1, 5, 60),
        likelihood=rng.uniform(1, 3, 60),
    )
    yield "failures in its last tests", uneven, tests % 30 >= 22
    yield "failures in its likeliest tests", uneven, uneven.probability > np.quantile(uneven.probability, 0.7)
    yield "a domain of one test", Population.of(tests.tolist(), domains=tests == 0), tests % 4 == 0


def _problems(technique: Technique, population: Population, failed: Flags) -> Iterator[str]:
    def sample(replications: int) -> Sample:
        return take_sample(technique, population, lambda tests: failed[tests], BUDGET, replications, stream("draws"))

    drawn = sample(REPLICATIONS)
    errors = drawn.failure_probability - population.probability[failed].sum()
    if not abs(errors.mean()) <= STANDARD_ERRORS * errors.std() / np.sqrt(REPLICATIONS) + 1e-12:
        yield f"the estimate is biased by {errors.mean():+.4f}; a weight is one over the chance of its pick"
    shortfall = errors**2 - drawn.variance
    if not shortfall.mean() <= STANDARD_ERRORS * shortfall.std() / np.sqrt(REPLICATIONS) + 1e-12:
        yield f"`variance` gives {drawn.variance.mean():.2g} where the real variance is {np.mean(errors**2):.2g}"
    if not np.array_equal(sample(5).tests, sample(5).tests):
        yield "one seed gives two samples; take all randomness from `rng`"
