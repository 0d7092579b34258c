"""How a subject's versions are divided among jobs, and what each job asks a cluster for."""

import math

from relest.execution.model import Limits

VERSIONS_A_SHARD = 4
SIEMENS_VERSIONS_A_SHARD = 16
"""Four versions of so small a program take little longer than a job takes to start."""
FEW_SHARDS = 8
MOST_VERSIONS_A_SHARD = 16
MOST_SHARDS = 256
TABLE_MB = 2000
OWN_MB = 1000
"""For Python, the pool and the compiler."""


def shard_count(versions: int, a_shard: int = VERSIONS_A_SHARD) -> int:
    """Small shards keep a few cores busy. Past those, there are only as many as keep each one short."""
    small = min(math.ceil(versions / a_shard), FEW_SHARDS)
    return min(max(small, math.ceil(versions / MOST_VERSIONS_A_SHARD)), MOST_SHARDS)


def job_memory_mb(limits: Limits, overhead_mb: int) -> int:
    """More than the driver lets a test's processes hold together, so that it ends a greedy test before Slurm does."""
    return OWN_MB + 2 * (limits.memory_mb + overhead_mb) + 64
