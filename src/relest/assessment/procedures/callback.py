"""Running a round's tests through a user's function."""

from collections.abc import Callable, Sequence
from multiprocessing.pool import ThreadPool
from numbers import Integral
from typing import Any

import numpy as np

from relest.errors import InputError

RunRound = Callable[[list[int]], Sequence[bool]]
"""Given a round's tests by their positions, says which of them fail. Only varying tests are asked for twice."""


def rounds_of(fails: Callable[[Any], bool], tests: Sequence[Any], workers: int) -> RunRound:
    def outcome(position: int) -> bool:
        failed = fails(tests[position])
        if not isinstance(failed, bool | np.bool_ | Integral) or failed not in (0, 1):
            raise InputError(
                f"The function returned {failed!r} for the test {tests[position]!r}. "
                "Return True if the test fails and False if it passes."
            )
        return bool(failed)

    def run_round(positions: list[int]) -> list[bool]:
        if workers <= 1:
            return [outcome(position) for position in positions]
        with ThreadPool(workers) as threads:
            return threads.map(outcome, positions, chunksize=1)

    return run_round


def once_each(run_round: RunRound) -> RunRound:
    """A test that is drawn again is looked up."""
    known: dict[int, bool] = {}

    def remembering(positions: list[int]) -> list[bool]:
        if new := [position for position in dict.fromkeys(positions) if position not in known]:
            known.update(zip(new, run_round(new), strict=True))
        return [known[position] for position in positions]

    return remembering
