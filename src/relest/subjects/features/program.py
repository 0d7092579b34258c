"""A program subject's own features. They come from its pool and its correct version, and from nothing else."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from relest.execution.pool import Pool, command_lines
from relest.progress import notice
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.coverage.traces import Coverage, NoCoverage
from relest.subjects.features.model import COVERAGE, FeatureTable
from relest.subjects.features.words import command_features, frame_features, input_features

_CELLS_AT_ONCE = 2**24


def program_features(name: str, pool: Pool, kept: Sequence[int], run: CoverageRun | None) -> FeatureTable:
    """Of the tests at the positions `kept`. Without `run`, only the kinds that cost no run."""
    tables = []
    if run:
        try:
            tables.append(coverage_features(run.coverage(), kept))
        except NoCoverage as reason:
            notice(
                f"{name}'s features hold no coverage, as it cannot be had ({reason}). "
                "You can bring your own; see docs/features.md."
            )
    if pool.choices:
        tables.append(frame_features([pool.choices[position] for position in kept]))
    commands = command_lines(pool)
    tables.append(command_features([commands[position] for position in kept]))
    tables.append(input_features([pool.tests[position] for position in kept], pool.inputs))
    return FeatureTable.joined(tables, len(kept))


def coverage_features(coverage: Coverage, kept: Sequence[int]) -> FeatureTable:
    """Without the places that every test covers, or none. Of neighbours that the same tests cover, the first stays."""
    rows, width = coverage.rows[list(kept)], len(coverage.places)
    step = max(_CELLS_AT_ONCE // width, 1)
    parts = [rows[first : first + step] for first in range(0, len(rows), step)]
    varies = np.unpackbits(np.bitwise_or.reduce(rows) & ~np.bitwise_and.reduce(rows), count=width).astype(bool)
    differs = np.zeros(width, dtype=bool)
    differs[0] = True
    for part in parts:
        bits = np.unpackbits(part, axis=1, count=width)
        differs[1:] |= (bits[:, 1:] != bits[:, :-1]).any(axis=0)
    columns = np.flatnonzero(varies & differs)
    matrices = [sparse.csr_array(np.unpackbits(part, axis=1).take(columns, axis=1).view(bool)) for part in parts]
    names = [coverage.places[column] for column in columns]
    return FeatureTable.of_kind(COVERAGE, sparse.vstack(matrices, format="csr"), names)
