"""Replaying a technique many times on known outcomes, and summing up how it did."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from relest.arrays import Flags, Floats
from relest.sampling.intervals import limits
from relest.sampling.monte_carlo import holds, standard_error, true_reliability, without_rounding
from relest.sampling.population import Population
from relest.sampling.rounds import InRounds
from relest.sampling.sample import Sample, Technique
from relest.sampling.techniques import take_sample

CONFIDENCE = 0.95
# Replications advance together, as many as keep their arrays within about 100 MB.
_TESTS_AT_ONCE, _PICKS_AT_ONCE = 2**24, 2**20


@dataclass(frozen=True)
class Summary:
    """A row of summary.csv; docs/results.md explains each column."""

    replications: int
    true_reliability: float
    mean: float
    variance: float
    bias: float
    mse: float
    coverage: float
    width: float
    median_width: float
    bound_coverage: float
    normal_coverage: float
    bias_se: float
    variance_se: float
    mse_se: float
    mean_variance_estimate: float
    failures_found: float
    tests_executed: float


def samples(
    technique: Technique,
    population: Population,
    failed: Flags,
    budget: int,
    replications: int,
    rng: np.random.Generator,
    *,
    intervals: bool = True,
) -> Iterator[Sample]:
    """The replications, in batches that fit the memory."""
    if isinstance(technique, InRounds):
        technique = replace(technique, for_intervals=intervals)
    classes = int(population.test_class.max()) + 1
    at_once = max(1, min(_TESTS_AT_ONCE // (population.size + 8 * classes), _PICKS_AT_ONCE // budget))
    if hasattr(technique, "most_at_once"):
        at_once = min(at_once, technique.most_at_once(population))
    for done in range(0, replications, at_once):
        count = min(at_once, replications - done)
        yield take_sample(technique, population, lambda tests: failed[tests], budget, count, rng)


def replicate(
    technique: Technique,
    population: Population,
    failed: Flags,
    budget: int,
    replications: int,
    rng: np.random.Generator,
    method: str = "default",
    *,
    intervals: bool = True,
    confidence: float = CONFIDENCE,
) -> Summary:
    """Raises BudgetError where the technique cannot spend `budget`. `method` is the interval's.

    Without `intervals` it is quicker, and coverages and widths are NaN.
    """
    parts = []
    for sample in samples(technique, population, failed, budget, replications, rng, intervals=intervals):
        count = len(sample.tests)
        may_differ = intervals or technique.with_replacement
        executed = sample.is_first_run.sum(axis=1) if may_differ else np.full(count, sample.tests.shape[1])
        found = [1 - sample.failure_probability, sample.variance, sample.failed.sum(axis=1), executed]
        for kind in (method, "normal"):
            found += (
                limits(sample, population.probability, confidence, kind) if intervals else [np.full(count, np.nan)] * 3
            )
        parts.append(found)
    estimate, variance, failures, executed, *all_limits = map(np.concatenate, zip(*parts, strict=True))
    lower, upper, bound, *normal, _ = all_limits
    truth = true_reliability(population.probability, failed)

    def coverage(lower: Floats, upper: Floats | float) -> float:
        return holds(lower, upper, truth) if intervals else np.nan

    errors = without_rounding(estimate - truth)
    return Summary(
        replications=replications,
        true_reliability=truth,
        mean=truth + float(errors.mean()),
        variance=float(errors.var(ddof=1)),
        bias=float(errors.mean()),
        mse=float(np.mean(errors**2)),
        coverage=coverage(lower, upper),
        width=float(np.mean(upper - lower)),
        median_width=float(np.median(upper - lower)),
        bound_coverage=coverage(bound, 1.0),
        normal_coverage=coverage(*normal),
        bias_se=standard_error(errors),
        variance_se=standard_error((errors - errors.mean()) ** 2),
        mse_se=standard_error(errors**2),
        mean_variance_estimate=float(variance.mean()),
        failures_found=float(failures.mean()),
        tests_executed=float(executed.mean()),
    )
