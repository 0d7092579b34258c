"""Alanazi's designs on partitions whose tests pass independently, each with a known reliability."""

from dataclasses import dataclass
from math import isqrt

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.allocation_formulas import optimal_weights, round_shares
from relest.sampling.allocations.base import Allocation, Domains, Evidence, apportion
from relest.sampling.allocations.fully_sequential import FullySequential
from relest.sampling.monte_carlo import standard_error
from relest.sampling.settings import RoundSettings


@dataclass(frozen=True)
class Performance:
    """Means over the replications of a design.

    `formula` is what the thesis reports: Eq. 2.12 at the numbers of tests that each replication reached.
    Those numbers depend on the outcomes, so it is not the estimator's error; `mse` is.
    """

    formula: float
    mse: float
    mse_se: float
    bias: float
    bias_se: float
    shares: Floats
    formula_se: float = 0.0


def formula_variance(profile: Floats, reliability: Floats, tests: Floats | Integers) -> Floats:
    """Σ p²R(1 − R)/n, the variance of a fixed allocation: Eq. 2.12."""
    return (optimal_weights(profile, reliability) ** 2 / tests).sum(axis=-1)


def optimal_variance(profile: Floats, reliability: Floats, budget: int) -> float:
    """Eq. 2.27, for any number of partitions."""
    return float(optimal_weights(profile, reliability).sum() ** 2 / budget)


def balanced_variance(profile: Floats, reliability: Floats, budget: int) -> float:
    return float(formula_variance(profile, reliability, np.full(len(profile), budget / len(profile))))


def appendix_variance(profile: Floats, reliability: Floats, budget: int) -> float | None:
    """What the thesis's two-stage program computes; None where it would divide by zero.

    It allocates by the true reliabilities, and leaves the pilot's tests out of the denominators.
    """
    weights = optimal_weights(profile, reliability)
    second_stage = budget - len(profile) * isqrt(budget)
    if second_stage <= 0 or not weights.any():
        return None
    tests = round_shares(weights, second_stage)
    return float(formula_variance(profile, reliability, tests)) if tests.all() else None


def appendix_sequential_shares(profile: Floats, reliability: Floats) -> Floats:
    """The shares on which the thesis's fully sequential program settles, unless a first failure starves a partition.

    It multiplies each partition's mean by that partition's probability before it takes the deviation.
    """
    weights = optimal_weights(profile, profile * reliability)
    return weights / weights.sum()


def fully_sequential_after(first_tests: int) -> type[Allocation]:
    """The fully sequential rule, which starts to decide once each partition has had this many tests."""

    class AfterFirstTests(FullySequential):
        def rounds(self) -> list[int]:
            first = min(first_tests * len(self.domains), self.budget)
            return [first, *[1] * (self.budget - first)]

    return AfterFirstTests


def simulate(
    allocation: type[Allocation],
    profile: Floats,
    reliability: Floats,
    budget: int,
    settings: RoundSettings,
    replications: int,
    rng: np.random.Generator,
) -> Performance:
    """Run a design, and estimate reliability from each partition's pooled tests (Eq. 2.7 and 2.8)."""
    failure_rate = 1 - reliability
    plan = allocation(Domains(profile, np.full(len(profile), budget), failure_rate), budget, settings)
    # Column-major, since sums across a few partitions are several times quicker so.
    tests, failures = (np.zeros((replications, len(profile)), np.int64, order="F") for _ in range(2))
    for size in plan.rounds():
        rate = failures / np.maximum(tests, 1)
        shares = plan.shares(Evidence(tests, failures, rate, rate * (1 - rate) / np.maximum(tests, 1)), size)
        if size == 1:
            added = _draw_one(shares, rng)
            failures += added & (rng.random((replications, 1)) < failure_rate)
        else:
            added = apportion(shares, size, (tests == 0).astype(np.int64), np.full_like(tests, size), rng)
            failures += rng.binomial(added, failure_rate)
        tests += added
    errors = (failure_rate - failures / tests) @ profile
    formulas = formula_variance(profile, reliability, tests)
    return Performance(
        formula=float(formulas.mean()),
        formula_se=standard_error(formulas),
        mse=float(np.mean(errors**2)),
        mse_se=standard_error(errors**2),
        bias=float(errors.mean()),
        bias_se=standard_error(errors),
        shares=tests.mean(axis=0) / budget,
    )


def _draw_one(shares: Floats, rng: np.random.Generator) -> Integers:
    """`apportion` for a single test, without the sorting that would dominate a fully sequential run."""
    mark = (1 - rng.random(len(shares))) * shares.sum(axis=1)
    chosen = np.zeros(shares.shape, np.int64, order="F")
    for partition, share in enumerate(shares.T):
        chosen[:, partition] = (mark > 0) & (mark <= share)
        mark -= share
    return chosen
