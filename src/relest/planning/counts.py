"""Tests and failures by domain under a profile, and the checks that the planning functions share."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relest.arrays import Floats, Integers
from relest.errors import InputError

_MOST_ROUNDING = 0.03
_LARGEST_COUNT = 2**53


@dataclass(frozen=True)
class Counts:
    """Checked arrays with an entry a domain. Make one with `Counts.of`."""

    profile: Floats
    tests: Integers
    failures: Integers
    domains: tuple[str, ...]

    @classmethod
    def of(
        cls,
        profile: ArrayLike,
        tests: ArrayLike,
        failures: ArrayLike | None,
        domains: ArrayLike | None = None,
    ) -> Self:
        shares = checked_profile(profile)
        size = len(shares)
        names = tuple(map(str, range(1, size + 1) if domains is None else np.ravel(domains)))
        if len(names) != size or len(set(names)) != size:
            raise InputError(f"The profile has {size} probabilities. Give each a domain name of its own.")
        run = _whole_numbers("tests", tests, size)
        failed = np.zeros_like(run) if failures is None else _whole_numbers("failures", failures, size)
        for index in np.flatnonzero(failed > run):
            raise InputError(f"Domain '{names[index]}' has {too_many_failures(failed[index], run[index])}")
        return cls(shares, run, failed, names)

    def named(self, chosen: ArrayLike) -> str:
        """The domains where `chosen` is true, for a message."""
        names = [f"'{self.domains[index]}'" for index in np.flatnonzero(chosen)]
        return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def too_many_failures(failures: int, tests: int) -> str:
    return f"more failures ({failures}) than tests ({tests}). Count the failed tests among the tests."


def amounts(name: str, given: ArrayLike, size: int | None = None) -> Floats:
    """One finite number a domain, none negative."""
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"Not all of the {name} are numbers. Give one number a domain.") from None
    if values.ndim != 1 or not values.size or size not in (None, values.size):
        wanted = "" if size is None else f" for {size} domains"
        raise InputError(f"The {name} have {values.size} values{wanted}. Give a list of one number a domain.")
    for index in np.flatnonzero(~np.isfinite(values) | (values < 0)):
        raise InputError(f"Number {index + 1} of the {name} is {values[index]:g}. Give 0 or more.")
    return values


def checked_profile(given: ArrayLike) -> Floats:
    """Probabilities scaled to sum to exactly 1, if rounding can explain why they do not."""
    profile = amounts("probabilities", given)
    total = float(profile.sum())
    if abs(total - 1) > 1e-6 and abs(total - 1) >= _rounding(profile) - 1e-12:
        hint = "Write 25% or 0.25, not 25." if abs(total - 100) < 3 else "Correct them, or add the missing domain."
        raise InputError(f"The probabilities sum to {total:.7g}, not 1. {hint}")
    return profile / total


def _rounding(profile: Floats) -> float:
    """Half a unit of each value's last decimal, where 0.5 is taken for 0.50."""
    places = (max(2, -int(Decimal(repr(value)).as_tuple().exponent)) for value in profile.tolist())
    return min(_MOST_ROUNDING, sum(0.5 * 10.0**-count for count in places))


def _whole_numbers(name: str, given: ArrayLike, size: int) -> Integers:
    values = amounts(name, given, size)
    for index in np.flatnonzero((values % 1 > 0) | (values > _LARGEST_COUNT)):
        raise InputError(f"Number {index + 1} of the {name} is {values[index]:g}. Give a count.")
    return values.astype(np.int64)
