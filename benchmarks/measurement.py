"""One benchmarked item beside its baseline."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relest.arrays import Flags
from relest.sampling.population import Population
from relest.seeds import stream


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


def synthetic_pool(size: int) -> tuple[Population, Flags]:
    """Seven domains of eight classes, in which about 3% of the tests fail, unevenly."""
    rng = stream("pool", size)
    classes = np.sort(rng.integers(56, size=size))
    population = Population.of(range(size), domains=classes // 8, classes=classes, probability=rng.random(56)[classes])
    return population, rng.random(size) < rng.beta(0.3, 10, 56)[classes]
