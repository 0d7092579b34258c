"""One run of the pool on an instrumented build, which marks the runner's trace file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relest.arrays import Integers
from relest.errors import RelestError
from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.result import Result, Status
from relest.execution.settings import ExecutionSettings
from relest.execution.timeouts import TooManyTimeouts
from relest.subjects.description.model import Subject
from relest.subjects.running.harness import SubjectHarness

_BATCH = 10_000
_TESTS_A_HANG_LIMIT = 1000
_TRACE_BYTES_AT_ONCE = 2**25
# Marking blocks slows a program down several times, and a test cut short has no dependable coverage.
_SLOWDOWN = 10


class NoCoverage(RelestError):
    """Coverage cannot be measured for this subject. The message says why."""


@dataclass(frozen=True)
class Coverage:
    rows: NDArray[np.uint8]
    """A row a test, with a bit for each place that some test covers, as `np.packbits` packs them."""
    places: list[str]
    """Such as `src/grep.c:1207`. A line may hold several."""
    runs: list[Result]
    """What the instrumented build did, as the oracle `reference` sees it."""


class Traced(NamedTuple):
    bits: Integers
    """Those of the trace that some test sets."""
    rows: NDArray[np.uint8]
    """A packed row a test, over those bits alone."""
    runs: list[Result]


def run_traced(program: Program, subject: Subject, pool: Pool, settings: ExecutionSettings, trace_bytes: int) -> Traced:
    size, limits = max(min(_BATCH, _TRACE_BYTES_AT_ONCE // trace_bytes), 1), subject.spec.limits
    harness, batches, runs = SubjectHarness.of(subject, pool, settings).tracing(trace_bytes), [], []
    for start in range(0, len(pool.tests), size):
        tests = range(start, min(start + size, len(pool.tests)))
        hang_seconds = limits.hang_seconds * math.ceil(len(tests) / _TESTS_A_HANG_LIMIT)
        roomy = limits.model_copy(update={"seconds": limits.seconds * _SLOWDOWN, "hang_seconds": hang_seconds})
        try:
            results = replace(harness, limits=roomy).run(program, tests)
        except TooManyTimeouts:
            raise NoCoverage("the build that measures it times out") from None
        batches.append(_condense(results))
        runs += [Result(run.status, digest=run.digest, seconds=run.seconds) for run in results]
    marked = np.unique(np.concatenate([covered for covered, _ in batches]))
    return Traced(marked, np.concatenate([_widen(rows, covered, marked) for covered, rows in batches]), runs)


def _condense(results: Sequence[Result]) -> tuple[Integers, NDArray[np.uint8]]:
    """The blocks that a batch covers, and a row a test over those alone. Whole traces are mostly zeros."""
    traces = np.zeros((len(results), max(len(each.trace) for each in results)), dtype=np.uint8)
    for row, result in zip(traces, results, strict=True):
        # How far a test got before it was stopped depends on the machine. A framework's verdict must not show.
        if result.status in (Status.PASSED, Status.CRASHED) or not result.digest:
            row[: len(result.trace)] = np.frombuffer(result.trace, dtype=np.uint8)
    covered = np.flatnonzero(np.unpackbits(np.bitwise_or.reduce(traces), bitorder="little"))
    return covered, np.packbits(traces.take(covered // 8, axis=1) & (1 << covered % 8).astype(np.uint8), axis=1)


def _widen(rows: NDArray[np.uint8], covered: Integers, blocks: Integers) -> NDArray[np.uint8]:
    if len(covered) == len(blocks):
        return rows
    bits = np.zeros((len(rows), len(blocks)), dtype=np.uint8)
    bits[:, np.searchsorted(blocks, covered)] = np.unpackbits(rows, axis=1, count=len(covered))
    return np.packbits(bits, axis=1)
