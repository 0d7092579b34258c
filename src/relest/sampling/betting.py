"""Limits on a total Σp·v that hold at all times together, from any draws that each give an unbiased estimate of it.

Given all earlier draws, let X have the total as its mean, and lie between L and U, which are known before the draw.
For m < U, the factor κ + (1 − κ)(U − X)/(U − m) is never negative, and has a mean of at most 1 if the total is at
least m. So by Ville's inequality the product of such factors then ever reaches 1/α with a chance of at most α.
It rises with m, so the least m at which it has is an upper limit. The lower limit is the mirror image.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.anytime import ON_FEWER_FAILURES, Bets, Wager

# A failure moves a rare total's X far, so only small stakes can win on many of them.
ON_A_LARGER_TOTAL = Bets((0.999, 0.997, 0.99, 0.97, 0.9, 0.7, 0.4), (1 / 7,) * 7)


class DrawPlan(NamedTuple):
    """Draws that are fixed before their outcomes. With F the total so far for sure, X = F + offset + scale × v."""

    tests: Integers
    offset: Floats
    scale: Floats
    top: Floats
    bottom: Floats
    """U − F and L − F."""
    settled: Floats
    """The probability whose value the draw makes sure: none, if the test may be drawn again."""
    unsettled: Floats
    """What is left open after the draw."""

    def followed_by(self, more: "DrawPlan") -> "DrawPlan":
        return DrawPlan(*(np.concatenate(pair) for pair in zip(self, more, strict=True)))  # type: ignore[arg-type]


def independent_draws(tests: Integers, lowest: float) -> DrawPlan:
    """Each is a draw from use itself, so X is its value, which lies between `lowest` and 1."""
    zero, one, bottom = (np.broadcast_to(value, len(tests)) for value in (0.0, 1.0, float(lowest)))
    return DrawPlan(tests, zero, one, one, bottom, zero, one)


def successive_draws(tests: Integers, probability: Floats, lowest: float) -> DrawPlan:
    """`tests` are all that are in use, as drawn by the profile without replacement."""
    undrawn = np.append(np.cumsum(probability[tests][::-1])[::-1], 0.0)
    before = undrawn[:-1]
    return DrawPlan(tests, 0 * before, before, before, lowest * before, probability[tests], undrawn[1:])


@dataclass(frozen=True, eq=False)
class Estimates(Wager):
    plan: DrawPlan
    values: Floats
    lowest: float
    """The least value that a test can have: 0 for an outcome, and −1 for the difference of two."""

    def __len__(self) -> int:
        return len(self.values)

    def then(self, values: Floats) -> Self:
        return replace(self, values=np.concatenate([self.values, values]))

    @cached_property
    def _done(self) -> DrawPlan:
        return DrawPlan(*(column[: len(self)] for column in self.plan))  # type: ignore[arg-type]

    @cached_property
    def _sure(self) -> Floats:
        """F before each draw, and after the last."""
        return np.append(0.0, np.cumsum(self._done.settled * self.values))

    @cached_property
    def _each(self) -> Floats:
        """X − F."""
        return self._done.offset + self._done.scale * self.values

    @property
    def least(self) -> float:
        return float(self._sure[-1] + self.lowest * self._done.unsettled[-1]) if len(self) else self.lowest

    @property
    def most(self) -> float:
        return min(float(self._sure[-1] + self._done.unsettled[-1]), 1.0) if len(self) else 1.0

    def first_shown_at_most(self, total: float, risk: float) -> int | None:
        top = self._done.top
        wealth = _wealth(top - self._each, top + self._sure[:-1] - total, ON_FEWER_FAILURES)
        shown = np.flatnonzero((self._sure[1:] + self._done.unsettled <= total) | (wealth >= 1 / risk))
        return int(shown[0]) + 1 if shown.size and self.least <= total else None

    def shows_above(self, total: float, risk: float) -> bool:
        if not self.least <= total < self.most:
            return total < self.least
        bottom = self._done.bottom
        return bool(
            (_wealth(self._each - bottom, total - self._sure[:-1] - bottom, ON_A_LARGER_TOTAL) >= 1 / risk).any()
        )

    def estimate(self) -> float:
        if not len(self):
            return (self.least + self.most) / 2
        width = self._done.top - self._done.bottom
        mean = np.average(self._sure[:-1] + self._each, weights=width.min() / width)
        return float(np.clip(mean, self.least, self.most))


def _wealth(gain: Floats, fair: Floats, bets: Bets) -> Floats:
    """After each draw. Where the fair gain is not positive, the claim is refuted for sure."""
    ratio = np.maximum(gain, 0) / np.maximum(fair, 1e-290)
    kept = np.array(bets.odds)[:, None]
    with np.errstate(divide="ignore"):
        logs = np.cumsum(np.log(kept + (1 - kept) * ratio), axis=1)
    return np.array(bets.shares) @ np.exp(np.minimum(logs, 700))
