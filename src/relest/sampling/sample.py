"""What every technique is asked to do, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.population import Population

RunTests = Callable[[Integers], Flags]
"""Runs a round: given tests by replication and pick, says which failed. A technique's only way to learn."""


class BudgetError(Exception):
    """A technique cannot spend this budget on this pool. The message says why."""


@dataclass(frozen=True)
class Sample:
    """Some replications of one technique, a row each."""

    failure_probability: Floats
    """The estimate of Φ, one minus reliability. It is not clipped to [0, 1], which would bias it."""
    variance: Floats
    tests: Integers
    failed: Flags
    unseen_weight: Floats
    """What one more failure, among the tests not run, would have added to the estimate."""
    poisson: bool = False
    """Whether the variance is that of drawing each test by its own coin, which overstates it."""
    binomial: bool = False
    """Whether the tests were drawn independently by the profile, so that exact intervals exist."""


class Technique(Protocol):
    @property
    def with_replacement(self) -> bool: ...

    def run(
        self,
        population: Population,
        run_tests: RunTests,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> Sample:
        """Spend exactly `budget` tests in each replication.

        No test has probability zero, and without replacement the budget is less than the pool.
        """
        ...
