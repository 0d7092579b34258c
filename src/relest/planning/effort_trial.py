"""Li and Luo's procedure put to the test: pilot, plan, sample, and see whether the limit was met."""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Floats
from relest.planning.effort import (
    allocation_shares,
    normal_quantile,
    pilot_variances,
    sample_size,
    whole_tests,
)


@dataclass(frozen=True)
class Goal:
    error: float
    confidence: float
    allocation: str

    @property
    def variance(self) -> float:
        """Li and Luo's V, Eq. 15."""
        return (self.error / normal_quantile(self.confidence)) ** 2


@dataclass(frozen=True)
class EffortTrial:
    """Means over the replications."""

    tests: float
    limit_met: float
    pilot_without_failure: float


def try_procedure(
    profile: Floats,
    failure_rate: Floats,
    goal: Goal,
    pilot: int,
    smoothing: float,
    replications: int,
    rng: np.random.Generator,
) -> EffortTrial:
    """Tests are drawn within a domain by the profile, with replacement, so their failures are binomial.

    The estimate uses the planned tests alone: reusing the pilot, which chose their number, would bias it.
    """
    failures = rng.binomial(pilot, failure_rate, (replications, len(profile)))
    variances = pilot_variances(failures, np.full(len(profile), pilot), smoothing)
    shares = allocation_shares(goal.allocation, profile, variances)
    planned = whole_tests(sample_size(profile, variances, shares, goal.variance), shares, profile)
    errors = (rng.binomial(planned, failure_rate) / planned - failure_rate) @ profile
    return EffortTrial(
        tests=float(planned.sum(axis=1).mean()),
        limit_met=float(np.mean(np.abs(errors) <= goal.error + 1e-12)),
        pilot_without_failure=float(np.mean(~failures.any(axis=1))),
    )


def errors_over_simple_random(
    profile: Floats, failure_rate: Floats, tests: int, replications: int, rng: np.random.Generator
) -> Floats:
    """The squared errors of proportional samples, each over the variance of a simple random one of their size.

    Their mean is at most 1 by a theorem where shares are exact. A plan has whole tests, and one in each domain.
    Empty if all tests pass or all fail.
    """
    overall = float(profile @ failure_rate)
    if overall * (1 - overall) < 1e-12:
        return np.zeros(0)
    planned = whole_tests(np.array(float(tests)), profile, profile)
    errors = (rng.binomial(planned, failure_rate, (replications, len(profile))) / planned - failure_rate) @ profile
    return errors**2 * planned.sum() / (overall * (1 - overall))


def stratified_size(profile: Floats, failure_rate: Floats, goal: Goal) -> float:
    """What the formula asks for, given the true variances."""
    variances = failure_rate * (1 - failure_rate)
    shares = allocation_shares(goal.allocation, profile, variances)
    return float(sample_size(profile, variances, shares, goal.variance))


def simple_random_size(profile: Floats, failure_rate: Floats, goal: Goal) -> float:
    """What simple random sampling by the profile needs: Eq. 1, for an infinite population."""
    overall = min(1.0, float(profile @ failure_rate))
    return overall * (1 - overall) / goal.variance
