"""Which of a subject's versions each job runs."""

from collections.abc import Sequence

from relest.subjects.faults.versions import Version
from relest.subjects.pipeline.prepared import Prepared

TESTS_LIKE_A_BUILD = 1000
"""About as many tests take as long as compiling a file and linking."""


def shard_of(prepared: Prepared, versions: Sequence[Version], shard: int, shards: int) -> list[Version]:
    """Shard number `shard`, counted from 1. The costliest versions are dealt first, each to the lightest shard."""
    costs = [_cost(prepared, version) for version in versions]
    loads, own = [0] * shards, []
    for position in sorted(range(len(versions)), key=lambda position: -costs[position]):
        lightest = loads.index(min(loads))
        loads[lightest] += costs[position]
        if lightest == shard - 1:
            own.append(position)
    return [versions[position] for position in sorted(own)]


def _cost(prepared: Prepared, version: Version) -> int:
    files = {fault.file for fault in version.injected}
    return int(prepared.reaching(version).sum()) + TESTS_LIKE_A_BUILD * max(len(files), 1)
