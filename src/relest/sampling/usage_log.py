"""A profile that is only a sample of use: events, each of which names a test, a class or a domain."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from relest.arrays import Floats, Integers
from relest.errors import InputError

MOST_REPLAYED = 2_000_000


@dataclass(frozen=True, eq=False)
class UsageLog:
    """Its events are taken to be independent, and the tests of a group to be used alike."""

    counts: Integers
    """The events of each group."""
    group: Integers
    """By test."""
    names: Sequence[str] = ()
    """Of the groups."""
    order: Integers | None = None
    """The group of each event, where the log has a row an event. Otherwise events are numbered group by group."""
    met: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The events that an earlier version of the program has met, and may have been mended for."""

    @classmethod
    def from_counts(cls, counts: Floats, *partitions: Integers) -> Self:
        """By test, or else by the first partition whose groups spread whole counts evenly over their tests."""
        for group in (np.arange(len(counts)), *partitions):
            totals = np.bincount(group, counts)
            is_even = np.allclose(counts, (totals / np.bincount(group))[group], rtol=1e-9, atol=0)
            if is_even and np.allclose(totals, np.round(totals), rtol=0, atol=1e-6) and 1.5 < totals.sum() < 2**53:
                return cls(np.round(totals).astype(np.int64), group)
        raise InputError(
            "A profile that is a sample needs counts of events, two at least, and these are none. Give each test's "
            "count, or spread each class's or domain's count evenly over its tests."
        )

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    @property
    def is_by_test(self) -> bool:
        return len(self.counts) == len(self.group)

    def groups_of(self, events: Integers) -> Integers:
        return np.searchsorted(np.cumsum(self.counts), events, "right") if self.order is None else self.order[events]

    def replay(self, rng: np.random.Generator) -> tuple[Integers, Integers]:
        """The events that have not been met, shuffled, and a test of its group for each."""
        events = rng.choice(self.size, min(self.size, MOST_REPLAYED), replace=False)
        events = events[~np.isin(events, self.met)]
        groups, sizes = self.groups_of(events), np.bincount(self.group, minlength=len(self.counts))
        members = np.argsort(self.group, kind="stable")
        return events, members[(np.cumsum(sizes) - sizes)[groups] + rng.integers(sizes[groups])]
