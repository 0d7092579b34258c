"""Features with their kinds, as a subject has them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy import sparse

from relest.errors import InputError
from relest.sampling.features import Features

COVERAGE, FRAME, COMMAND, INPUT, GIVEN = "coverage", "frame", "command", "input", "given"
MOST_ENTRIES = 100_000_000
"""Of pairs of a test and a feature that it has, in a user's file. So many load within 2 GB."""
WORD_WEIGHT = 0.35
"""A word marks a fault less often than a block of code or a choice does."""


@dataclass(frozen=True, eq=False)
class FeatureTable:
    matrix: Any
    """A SciPy CSR array of True, with a row a test and sorted indices."""
    names: list[str]
    kinds: list[str]

    @classmethod
    def of_kind(cls, kind: str, matrix: Any, names: Sequence[str]) -> Self:
        return cls(matrix, list(names), [kind] * len(names))

    @classmethod
    def joined(cls, tables: Iterable[Self], tests: int) -> Self:
        """Side by side."""
        filled = [table for table in tables if table.names]
        if not filled:
            return cls(sparse.csr_array((tests, 0), dtype=bool), [], [])
        return cls(
            sparse.hstack([table.matrix for table in filled], format="csr"),
            [name for table in filled for name in table.names],
            [kind for table in filled for kind in table.kinds],
        )

    @property
    def features(self) -> Features:
        return Features(
            self.matrix, self.names, np.where([kind in (COMMAND, INPUT) for kind in self.kinds], WORD_WEIGHT, 1.0)
        )


def from_rows(indptr: Any, indices: Any, columns: int) -> Any:
    """The CSR array whose row i has the columns `indices[indptr[i]:indptr[i + 1]]`, in any order, even twice."""
    # SciPy would keep 64-bit indices, at twice the memory.
    width = np.int32 if max(len(indices), columns) < 2**31 else np.int64
    parts = np.ones(len(indices), dtype=bool), np.asarray(indices, dtype=width), np.asarray(indptr, dtype=width)
    matrix = sparse.csr_array(parts, shape=(len(indptr) - 1, columns))
    matrix.sum_duplicates()
    return matrix


def check_entries(path: Path, entries: int) -> None:
    if entries > MOST_ENTRIES:
        raise InputError(
            f"{path} holds more than {MOST_ENTRIES:,} pairs of a test and a feature. "
            "Leave out the features that most tests have."
        )


def outcome_error(path: Path, place: str) -> InputError:
    return InputError(
        f"{path}, {place}: this is an outcome, and features are what is known of a test before it runs. "
        "Remove it, or rename it if it is no outcome."
    )


def no_match_error(path: Path, example: str, tests: Sequence[str], remedy: str) -> InputError:
    return InputError(
        f"{path} matches no test of the pool: it has {example[:200]!r}, and the pool has {tests[0][:200]!r}. {remedy}."
    )
