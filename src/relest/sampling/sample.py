"""What every technique is asked to do, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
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
    stakes: Floats
    """By pick: how much of the estimate rests on chance if that test fails. See `stake`."""
    heaviest_stake: Floats
    """The largest stake that the design could have given to any test, drawn or not."""
    interval_variance: Floats | None = None
    """Where `variance` is far too large: a tighter one, which an interval must still allow for."""
    binomial: bool = False
    """Whether the tests were drawn independently by the profile, so that exact intervals exist."""
    census: bool = False
    """Whether every test in use was run."""

    @cached_property
    def is_first_run(self) -> Flags:
        """By pick: whether no earlier pick is the same test."""
        # A plain sort of test and pick in one number is several times as quick as a stable `argsort`.
        bits = self.tests.shape[1].bit_length()
        keys = np.sort(self.tests.astype(np.int64) << bits | np.arange(self.tests.shape[1]), axis=1)
        rows, places = np.nonzero(keys[:, 1:] >> bits == keys[:, :-1] >> bits)
        first = np.ones(self.tests.shape, dtype=bool)
        first[rows, keys[rows, places + 1] & (1 << bits) - 1] = False
        return first


def stake(probability: Floats, weights: Floats) -> Floats:
    """The stake of a test that is drawn at most once, with the chance 1/weight.

    It is probability × weight where the chance is small, and 0 where the test was sure to be drawn.
    In between, it makes exp(−mass/stake) the exact chance of missing all of a set of such tests.
    """
    with np.errstate(divide="ignore"):
        return probability / -np.log1p(-1 / np.maximum(weights, 1))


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
