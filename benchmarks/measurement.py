"""One benchmarked item beside its baseline."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    item: str
    ours: float
    baseline: float | None
    """Measured in the same run, in the same unit; None where the target is absolute."""
    unit: str
    target: str


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least wall time of `repeats` runs: other load only ever adds to it."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
