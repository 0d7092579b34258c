"""What every allocation is given and must provide. All replications advance together, a row each."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.settings import RoundSettings


@dataclass(frozen=True)
class Domains:
    """What is known of the domains before any test is run."""

    probability: Floats
    size: Integers
    oracle_failure_rate: Floats | None = None
    """The truth. Only allocations with `oracle` in their name are given it."""
    can_run_out: bool = False

    def __len__(self) -> int:
        return len(self.probability)


@dataclass
class Evidence:
    """What the rounds so far have shown, by replication and domain."""

    tests: Integers
    failures: Integers
    failure_rate: Floats
    """The estimate of the domain's failure rate under the profile."""
    variance: Floats
    """The estimated variance of `failure_rate`."""


class Allocation(ABC):
    """One run's plan for a budget. It may keep state from round to round."""

    uses_domains = True
    needs_pooling = False
    """Whether rounds can miss a domain, so that only pooling can combine them."""

    def __init__(self, domains: Domains, budget: int, settings: RoundSettings, pooled: bool = True) -> None:
        self.pooled = pooled
        self.domains = domains
        self.budget = budget
        self.settings = settings

    @abstractmethod
    def rounds(self) -> list[int]:
        """The rounds' sizes, which sum to the budget and depend on no outcome."""

    @abstractmethod
    def shares(self, evidence: Evidence, size: int) -> Floats:
        """How the next round of `size` tests should be shared: weights by replication and domain.

        The engine turns them into whole numbers with `apportion`.
        """


def apportion(shares: Floats, size: int, least: Integers, most: Integers, rng: np.random.Generator) -> Integers:
    """Whole numbers that sum to `size` in each row, between `least` and `most`, and follow `shares`.

    Fractions are settled by the bucket procedure of Pietrantuono and Russo: one random start, then
    equal steps along the shares in descending order. Whole-number targets are met exactly.
    """
    target = _bounded_targets(shares, size, least, most)
    whole = np.floor(target + 1e-9).astype(np.int64)
    order = np.argsort(-target, axis=1, kind="stable")
    fractions = np.take_along_axis(np.maximum(target - whole, 0), order, axis=1)
    spare = size - whole.sum(axis=1, keepdims=True)
    start = rng.uniform(1e-6, 1 - 1e-6, (len(target), 1))
    passed = np.minimum(np.floor(np.cumsum(fractions, axis=1) + start).astype(np.int64), spare)
    extra = np.empty_like(whole)
    np.put_along_axis(extra, order, np.diff(passed, axis=1, prepend=0), axis=1)
    return whole + extra


def _bounded_targets(shares: Floats, size: int, least: Integers, most: Integers) -> Floats:
    """Scale each row of `shares` so that, cut to its bounds, it sums to `size`."""
    # A trace of weight everywhere lets a domain without a share take what the others cannot.
    weights = shares + 1e-13 * np.where(shares.any(axis=1), shares.sum(axis=1), 1)[:, None]
    settled = np.zeros(weights.shape, dtype=bool)
    target = np.zeros(weights.shape)
    while True:
        free = np.where(settled, 0, weights)
        left = size - np.where(settled, target, 0).sum(axis=1, keepdims=True)
        scaled = np.where(settled, target, left * free / np.maximum(free.sum(axis=1, keepdims=True), 1e-300))
        target = np.clip(scaled, least, most)
        gap = target - scaled
        if not gap.any():
            return target
        # Only the side that is violated more is sure to stay at its bound.
        settled |= np.where(gap.sum(axis=1, keepdims=True) > 0, gap > 0, gap < 0)
