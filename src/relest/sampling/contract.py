"""What every technique must do, checked by seeded simulation on small pools."""

from collections.abc import Iterator

import numpy as np

from relest.arrays import Flags
from relest.files.settings import validate
from relest.sampling.intervals import limits
from relest.sampling.one_at_a_time import BadRequest
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, Sample, Technique
from relest.sampling.settings import RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique, take_sample
from relest.seeds import stream

REPLICATIONS, BUDGET = 2000, 32
STANDARD_ERRORS = 4.5
CONFIDENCE, SLACK = 0.9, 0.02
_SEEDS = 8


def breaches(name: str) -> list[str]:
    """What the technique, selector or allocation of this name or in this file gets wrong. Empty if nothing."""
    given = name if name.endswith(".py") else {"name": name, "selector": name}
    technique = build_technique(validate(TechniqueSettings, given, name), RoundSettings(first=12))
    found = []
    for pool, population, failed in _pools():
        try:
            found += [f"On a pool with {pool}, {problem}." for problem in _problems(technique, population, failed)]
        except BudgetError as error:
            found.append(f"On a pool with {pool}, it refuses a budget of {BUDGET}: {error}.")
        except BadRequest as error:
            return [str(error)]
    return found


def _pools() -> Iterator[tuple[str, Population, Flags]]:
    rng, tests = stream("contract"), np.arange(80)
    features = rng.random((80, 6)) < 0.3
    uneven = Population.of(
        tests.tolist(),
        domains=tests // 40,
        classes=tests // 10,
        probability=rng.uniform(1, 5, 80),
        likelihood=rng.uniform(1, 3, 80),
        features=features,
    )
    yield "failures in its last tests", uneven, tests % 40 >= 30
    yield "failures in its likeliest tests", uneven, uneven.probability > np.quantile(uneven.probability, 0.7)
    yield "failures that follow a feature", uneven, features[:, 0]
    many = np.arange(400)
    hidden = Population.of(many.tolist(), likelihood=np.where(many < 200, 1, 0.1))
    yield "a few failures where the likelihood is low", hidden, (many >= 200) & (many % 10 == 0)
    yield "a domain of one test", Population.of(tests.tolist(), domains=tests == 0), tests % 4 == 0


def _problems(technique: Technique, population: Population, failed: Flags) -> Iterator[str]:
    def sample(replications: int, seed: int, outcomes: Flags = failed) -> Sample:
        return take_sample(technique, population, lambda tests: outcomes[tests], BUDGET, replications, stream(seed))

    def same(one: Sample, other: Sample) -> bool:
        return np.array_equal(one.tests, other.tests) and one.failure_probability[0] == other.failure_probability[0]

    first, twice = ([sample(1, seed) for seed in range(_SEEDS)] for _ in range(2))
    drawn = sample(REPLICATIONS, _SEEDS)
    truth = population.probability[failed].sum()
    errors = drawn.failure_probability - truth
    if not abs(errors.mean()) <= STANDARD_ERRORS * errors.std() / np.sqrt(REPLICATIONS) + 1e-12:
        yield f"the estimate is biased by {errors.mean():+.4f}; a weight is one over the chance of its pick"
    shortfall = errors**2 - drawn.variance
    if not shortfall.mean() <= STANDARD_ERRORS * shortfall.std() / np.sqrt(REPLICATIONS) + 1e-12:
        yield f"`variance` gives {drawn.variance.mean():.2g} where the real variance is {np.mean(errors**2):.2g}"
    held = np.mean(limits(drawn, population.probability, CONFIDENCE).lower_bound <= 1 - truth + 1e-12)
    if held < CONFIDENCE - SLACK - STANDARD_ERRORS * np.sqrt(CONFIDENCE * (1 - CONFIDENCE) / REPLICATIONS):
        yield f"a {CONFIDENCE:.0%} bound holds in only {held:.0%} of the runs; check `heaviest`"
    if not all(map(same, first, twice)):
        yield "one seed gives two samples; take all randomness from `rng`, and keep nothing from run to run"
        return
    # The many runs above have shown it every outcome, which it must not have kept.
    for seed, before in enumerate(first):
        is_paid = np.isin(np.arange(population.size), before.tests)
        if not same(before, sample(1, seed, np.where(is_paid, failed, ~failed))):
            yield "its sample depends on outcomes that it did not pay for; keep nothing from run to run"
            return
