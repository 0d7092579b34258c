"""From a technique's settings to a sample of tests, for a replayed matrix and a live program alike."""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from relest.arrays import Flags, Floats
from relest.sampling.one_at_a_time import OneAtATime, allocation_from
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, RunTests, Sample, Technique
from relest.sampling.settings import RoundSettings, TechniqueSettings
from relest.sampling.user_code import load_file


def builtin(name: str) -> Technique:
    return build_technique(TechniqueSettings.model_validate(name), RoundSettings())


def build_technique(
    settings: TechniqueSettings, rounds: RoundSettings, oracle_failure_rate: Floats | None = None
) -> Technique:
    if settings.is_whole:
        return _whole_technique(settings.selector, settings.options)
    # These load numba.
    from relest.sampling.rounds import InRounds
    from relest.sampling.selection import load_selector

    if settings.allocation.endswith(".py"):
        allocation = allocation_from(settings.allocation)
    else:
        allocation = import_module(f"relest.sampling.allocations.{settings.allocation.replace('-', '_')}").allocation
    return InRounds(
        load_selector(settings.selector),
        allocation,
        pooled=settings.combination == "pooled" or allocation.needs_pooling,
        settings=rounds.model_copy(update=settings.options),
        oracle_failure_rate=oracle_failure_rate if settings.reads_truth else None,
    )


def _whole_technique(name: str, options: dict[str, Any]) -> Technique:
    is_file = name.endswith(".py")
    module = load_file(name) if is_file else import_module(f"relest.sampling.whole.{name.replace('-', '_')}")
    if not hasattr(module, "run"):
        technique: Technique = replace(module.technique, **options) if options else module.technique
        return technique
    return OneAtATime(module, name if is_file else str(module.__file__), options)


def oracle_failure_rates(population: Population, failed: Flags) -> Floats:
    """The true failure rate of each domain that can be drawn from."""
    used = np.flatnonzero(population.probability)
    support = population.subset(used)
    return np.bincount(support.domain, support.probability * failed[used]) / support.domain_probability


def take_sample(
    technique: Technique,
    population: Population,
    run_tests: RunTests,
    budget: int,
    replications: int,
    rng: np.random.Generator,
) -> Sample:
    """Run a technique on any pool: tests of probability zero are set aside, and a census is exact."""
    used = np.flatnonzero(population.probability)
    if not technique.with_replacement and budget >= len(used):
        return _census(population, run_tests, budget, replications)
    if len(used) == population.size:
        return technique.run(population, run_tests, budget, replications, rng)
    sample = technique.run(population.subset(used), lambda tests: run_tests(used[tests]), budget, replications, rng)
    return replace(sample, tests=used[sample.tests])


def _census(population: Population, run_tests: RunTests, budget: int, replications: int) -> Sample:
    if budget > population.size:
        raise BudgetError(f"it draws without replacement, and the pool has only {population.size} tests")
    tests = np.tile(np.argsort(population.probability == 0, kind="stable")[:budget], (replications, 1))
    failed = run_tests(tests)
    exact = (population.probability[tests] * failed).sum(axis=1)
    zeros = np.zeros(replications)
    return Sample(exact, zeros, tests, failed, np.zeros(tests.shape), zeros, census=True)
