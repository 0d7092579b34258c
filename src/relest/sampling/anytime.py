"""Limits on Φ that hold by proof at all times together, for tests drawn by the profile without replacement.

Before a draw, let F be the probability of the tests that have failed and M that of the tests not yet
drawn. If Φ = m, the draw fails with the chance μ = (m − F)/M. A bet with the odds κ multiplies one's
wealth by κ/(1 + (κ − 1)μ) on a failure and by 1/(1 + (κ − 1)μ) on a pass, which is fair. With κ < 1 it is
fair or worse whenever Φ ≥ m, so by Ville's inequality the wealth then ever reaches 1/α with a chance of
at most α. The same goes for a fixed mixture of such bets, and for κ > 1 whenever Φ ≤ m. This is the
method of risk-limiting audits (Stark's ALPHA; Waudby-Smith and Ramdas).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from relest.arrays import Flags, Floats, Integers


class Bets(NamedTuple):
    odds: tuple[float, ...]
    shares: tuple[float, ...]


# Odds of κ do best on a program whose Φ is κ times the one that is to be ruled out.
ON_FEWER_FAILURES = Bets((0.0, 0.25, 0.5, 0.7, 0.85), (0.4, 0.2, 0.2, 0.1, 0.1))
ON_MORE_FAILURES = Bets((1.2, 1.5, 2.5, 6.0, 50.0), (0.2, 0.2, 0.2, 0.2, 0.2))
_ALMOST_SURE = 1 - 1e-12
_BISECTIONS = 44


def draw_order(probability: Floats, rng: np.random.Generator) -> Integers:
    """The tests in use, in the order of successive draws by the profile: that of exponential waiting times."""
    used = np.flatnonzero(probability)
    waits = np.log(rng.standard_exponential(len(probability))[used]) - np.log(probability[used])
    return used[np.argsort(waits, kind="stable")]


class Wager(ABC):
    """Some draws, and what bets on them show of a total such as Φ at all times together."""

    @property
    @abstractmethod
    def least(self) -> float:
        """What the total is for sure at least."""

    @property
    @abstractmethod
    def most(self) -> float: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def then(self, values: Any, /) -> Self:
        """The same, after the next draws have come out so."""

    @abstractmethod
    def first_shown_at_most(self, total: float, risk: float, /) -> int | None:
        """After how many draws the total is shown to be at most this, if it is."""

    @abstractmethod
    def shows_above(self, total: float, risk: float, /) -> bool: ...

    @abstractmethod
    def estimate(self) -> float:
        """An early stop biases it."""

    def upper_limit(self, risk: float) -> float:
        return _last_true(lambda limit: self.first_shown_at_most(limit, risk) is not None, self.most, self.least)

    def lower_limit(self, risk: float) -> float:
        return _last_true(lambda limit: self.shows_above(limit, risk), self.least, self.most)


@dataclass(frozen=True, eq=False)
class Draws(Wager):
    """The first draws of an order, and how they came out."""

    probability: Floats
    """Of every test of the order."""
    undrawn: Floats
    """M before each draw, and after the last."""
    failed: Flags

    @classmethod
    def none_yet(cls, probability: Floats) -> Self:
        # Summed from the end, so that a tiny rest is not lost beside 1.
        return cls(probability, np.append(np.cumsum(probability[::-1])[::-1], 0.0), np.zeros(0, dtype=bool))

    def then(self, failed: Flags) -> Self:
        return type(self)(self.probability, self.undrawn, np.concatenate([self.failed, failed]))

    def __len__(self) -> int:
        return len(self.failed)

    @cached_property
    def failing(self) -> Floats:
        """F before each draw, and after the last."""
        return np.append(0.0, np.cumsum(self.probability[: len(self)] * self.failed))

    @property
    def least(self) -> float:
        return float(self.failing[-1])

    @property
    def most(self) -> float:
        return min(self.least + float(self.undrawn[len(self)]), 1.0)

    def first_shown_at_most(self, failure_probability: float, risk: float) -> int | None:
        surely = (self.failing + self.undrawn[: len(self) + 1])[1:] <= failure_probability
        shown = np.flatnonzero(surely | (self._wealth(failure_probability, ON_FEWER_FAILURES) >= 1 / risk))
        return int(shown[0]) + 1 if shown.size and self.least <= failure_probability else None

    def shows_above(self, failure_probability: float, risk: float) -> bool:
        if not self.least <= failure_probability < self.most:
            return failure_probability < self.least
        return bool((self._wealth(failure_probability, ON_MORE_FAILURES) >= 1 / risk).any())

    def estimate(self) -> float:
        """The Φ under which the draws expect as many failures as they met."""
        weights = self.undrawn[len(self) - 1] / self.undrawn[: len(self)]
        each = self.failing[:-1] + self.undrawn[: len(self)] * self.failed
        return float(np.clip((weights * each).sum() / weights.sum(), self.least, self.most))

    def _wealth(self, failure_probability: float, bets: Bets) -> Floats:
        """After each draw. The chance of a failure is cut to its range, which never favours the bettor."""
        failing, undrawn = self.failing[:-1], self.undrawn[: len(self)]
        chance = np.clip(failure_probability - failing, 0, undrawn) / undrawn
        if bets is ON_FEWER_FAILURES:
            chance = np.minimum(chance, _ALMOST_SURE)
        odds = np.array(bets.odds)[:, None]
        with np.errstate(divide="ignore"):
            gains = np.where(self.failed, np.log(odds), 0) - np.log1p((odds - 1) * chance)
        return (np.array(bets.shares)[:, None] * np.exp(np.minimum(np.cumsum(gains, axis=1), 700))).sum(axis=0)


def _last_true(holds: Callable[[float], bool], true: float, towards: float) -> float:
    """Bisection that ends on the side where `holds` is true, so that its error never flatters."""
    for _ in range(_BISECTIONS if true != towards else 0):
        middle = (true + towards) / 2
        true, towards = (middle, towards) if holds(middle) else (true, middle)
    return true
