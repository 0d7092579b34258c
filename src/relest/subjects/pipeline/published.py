"""Set our fault matrix beside the one that the subject ships, and keep what shows why they differ."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.progress import notice
from relest.subjects.pipeline.prepared import Prepared
from relest.wording import counted

MIN_FOR_EVERY_VERSION = 3


@dataclass(frozen=True)
class Comparison:
    """Over the tests that are kept and the faults that both matrices have. Flags have an entry a kept test."""

    columns: dict[str, str]
    """Each of our faults' column in the published matrix."""
    by_outcomes: bool
    ours: Mapping[str, Flags]
    theirs: Mapping[str, Flags]
    """Under our names."""
    fails_every_version: Flags
    """In the published matrix. Such a test most likely disagreed with itself when that was made."""
    failures_not_compared: int
    """Published failures on tests or versions that we left out."""

    @property
    def cells(self) -> int:
        return sum(map(len, self.theirs.values()))

    @property
    def differing(self) -> dict[str, Flags]:
        return {name: failed != self.ours[name] for name, failed in self.theirs.items()}

    @property
    def differing_cells(self) -> int:
        return sum(int(differs.sum()) for differs in self.differing.values())

    @property
    def failures(self) -> int:
        return sum(int(failed.sum()) for failed in self.theirs.values())

    @property
    def failures_found(self) -> int:
        return sum(int((failed & self.ours[name]).sum()) for name, failed in self.theirs.items())


def compare_with_published(prepared: Prepared, faults: Mapping[str, Flags]) -> Comparison | None:
    subject, kept = prepared.subject, prepared.baseline.kept
    if subject.spec.published_matrix is None:
        return None
    path, names = subject.folder / subject.spec.published_matrix, [version.name for version in prepared.versions]
    try:
        whole, by_outcomes = subject.read_published(len(names))
    except InputError as error:
        notice(f"{subject.name}: its own fault matrix is not compared with ours. {error}")
        return None
    columns: dict[str, str] = {}
    if all(len(failed) == len(prepared.harness.pool.tests) for failed in whole.values()):
        published = {name: failed[kept] for name, failed in whole.items()}
        # A version that cannot be run may have a column too, which no other should be made to take.
        ours = {name: faults.get(name, np.zeros(len(kept), dtype=bool)) for name in names}
        columns = match_by_outcomes(ours, published) if by_outcomes else {name: name for name in published}
        columns = {name: columns[name] for name in faults if name in columns}
    if not columns:
        notice(f"{subject.name}: {path} is for other tests or versions, so it is not compared with ours.")
        return None
    theirs = {name: published[column] for name, column in columns.items()}
    comparison = Comparison(
        columns,
        by_outcomes,
        faults,
        theirs,
        np.logical_and.reduce(list(published.values())) & (len(published) >= MIN_FOR_EVERY_VERSION),
        sum(int(failed.sum()) for failed in whole.values()) - sum(int(failed.sum()) for failed in theirs.values()),
    )
    notice(
        f"{subject.name}: {comparison.differing_cells:,} of {counted(comparison.cells, 'cell')} differ from the "
        f"published matrix, and we find {comparison.failures_found:,} of its {counted(comparison.failures, 'failure')}."
    )
    return comparison


def match_by_outcomes(ours: Mapping[str, Flags], theirs: Mapping[str, Flags]) -> dict[str, str]:
    """Pair the columns so that the fewest cells differ; among equals, so that they keep their order."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and few subjects need it.

    left, right = (np.array(list(side.values()), dtype=float) for side in (ours, theirs))
    differing = left @ (1 - right.T) + (1 - left) @ right.T
    displaced = np.subtract.outer(np.arange(len(left)), np.arange(len(right))) ** 2.0
    rows, columns = linear_sum_assignment(differing + displaced / (displaced.sum() + 1))
    return {list(ours)[row]: list(theirs)[column] for row, column in zip(rows, columns, strict=True)}
