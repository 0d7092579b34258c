"""Draw mutants by seed, and keep those whose failure rate on the pool lies in the subject's band."""

import math
import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from relest.arrays import Integers
from relest.config.subject_file import Injection
from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.result import Status
from relest.execution.timeouts import TooManyTimeouts
from relest.files.trees import remove_tree
from relest.progress import Progress
from relest.seeds import stream
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.faults.drawing import OPERATORS, draw, operator_weights
from relest.subjects.faults.fault_list import Fault, apply_faults
from relest.subjects.faults.operators import Mutant, find_mutants
from relest.subjects.faults.reach import trace_pool
from relest.subjects.faults.sources import parse_sources
from relest.subjects.faults.syntax import SourceFile
from relest.subjects.running.baseline import Baseline
from relest.subjects.running.harness import SubjectHarness

FIRST_BATCH = 32
MISSED_AT_MOST = 0.1
"""Most mutants never fail. Giving up on them early passes over one in the band with at most this chance."""
RECHECKED_PLAINLY = 10


@dataclass(frozen=True)
class Candidate:
    fault: Fault
    reaching: Integers
    """The positions of the tests that come to the changed code."""


def screen(
    harness: SubjectHarness, workspace: Workspace, baseline: Baseline, listed: Sequence[Fault] | None = None
) -> tuple[list[Fault], list[Fault]]:
    """The subject's faults and its earlier faults: the first mutants in the seeded order that pass, and the next.

    With `listed` for its faults, only the earlier ones are drawn. The number of cores does not change the lists.
    """
    subject, injection = harness.subject, harness.subject.spec.faults.inject
    assert injection is not None
    lowest, highest = (rate * len(baseline.kept) for rate in injection.failure_rate)
    band = range(max(1, math.ceil(lowest - 1e-9)), math.floor(highest + 1e-9) + 1)
    if not band:
        raise InputError(
            f"{subject.origin}, at faults.inject.failure_rate: no number of failures among "
            f"{len(baseline.kept):,} tests lies in this band. Widen it."
        )
    harness = harness if baseline.allows_shortcuts else harness.plain
    candidates = _candidates(harness, workspace, baseline, injection)
    sieve = _Sieve(harness, workspace, baseline, band)
    progress, tried = Progress(subject.name), 0
    faults = list(listed or ())
    own = len(faults) or injection.count
    wanted = own + (subject.spec.earlier_faults.count if subject.spec.earlier_faults else 0)
    for fault, passed in _judged_in_order(sieve, candidates):
        tried += 1
        progress.report(f"{len(faults)} of {wanted} faults after {tried:,} mutants")
        if passed and not any(fault.shares_a_line(other) for other in faults):
            name = f"f{len(faults) + 1}" if len(faults) < own else f"e{len(faults) - own + 1}"
            faults.append(fault.model_copy(update={"name": name}))
            if len(faults) == wanted:
                return faults[:own], faults[own:]
    raise InputError(
        f"{subject.origin}, at faults.inject: only {len(faults)} of the {tried:,} mutants fail between "
        f"{band[0]} and {band[-1]} tests, and {wanted} are wanted. Lower `count`, widen `failure_rate` or add files."
    )


def _candidates(
    harness: SubjectHarness, workspace: Workspace, baseline: Baseline, injection: Injection
) -> Iterator[Candidate]:
    subject = harness.subject
    weights = operator_weights(injection.weights, subject.origin)
    sources = parse_sources(subject, workspace)
    by_operator: dict[str, list[tuple[SourceFile, Mutant]]] = {operator: [] for operator in OPERATORS}
    triggers = {}
    for source in sources:
        mutants = find_mutants(source)
        triggers[source.name] = [mutant.trigger for mutant in mutants]
        for mutant in mutants:
            by_operator[mutant.operator].append((source, mutant))
    expected = baseline.runs if harness.needs_reference else None
    trace = trace_pool(subject, workspace, harness.pool, sources, triggers, harness.settings, expected)
    kept = np.array(baseline.kept)
    for number, (source, mutant) in enumerate(draw(by_operator, weights, injection.seed)):
        yield Candidate(mutant.as_fault(source, f"mutant{number}"), kept[trace.passed[mutant.trigger][kept]])


def _judged_in_order(sieve: "_Sieve", candidates: Iterator[Candidate]) -> Iterator[tuple[Fault, bool]]:
    cores = len(os.sched_getaffinity(0))
    pending: deque[tuple[Fault, Future[bool]]] = deque()
    workers = ThreadPoolExecutor(cores)
    try:
        for candidate in candidates:
            pending.append((candidate.fault, workers.submit(sieve.passes, candidate)))
            if len(pending) > 4 * cores:
                fault, result = pending.popleft()
                yield fault, result.result()
        for fault, result in pending:
            yield fault, result.result()
    finally:
        workers.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class _Sieve:
    harness: SubjectHarness
    workspace: Workspace
    baseline: Baseline
    band: range

    def passes(self, candidate: Candidate) -> bool:
        if len(candidate.reaching) < self.band.start:
            return False
        try:
            program = self.workspace.build(candidate.fault.name, partial(apply_faults, faults=[candidate.fault]))
        except BuildError:
            return False
        try:
            shuffled = stream("screening", candidate.fault.name).permutation(candidate.reaching)
            failing = self._failing(self.harness, program, shuffled.tolist(), give_up=True)
            return failing is not None and len(failing) in self.band and self._repeats(program, candidate, failing)
        except TooManyTimeouts:
            return False
        finally:
            remove_tree(program.folder)

    def _repeats(self, program: Program, candidate: Candidate, failing: set[int]) -> bool:
        """Whether the same tests fail in the opposite order, and some of them on the plain path too."""
        plain = self.harness.plain
        some = sorted(failing)[:RECHECKED_PLAINLY]
        return self._failing(self.harness, program, candidate.reaching.tolist()[::-1]) == failing and (
            self._failing(plain, program, some) == set(some)
        )

    def _failing(
        self, harness: SubjectHarness, program: Program, positions: list[int], give_up: bool = False
    ) -> set[int] | None:
        """None as soon as there are too many, or one hangs or floods, which every later run would pay for.

        With `give_up`, also when none has failed after so many tests that one very probably should have.
        """
        harness = replace(harness, limits=harness.limits.model_copy(update={"hang_seconds": 0}))
        failing: set[int] = set()
        start = 0
        telling = math.ceil(len(positions) * (1 - MISSED_AT_MOST ** (1 / self.band.start)))
        for stop in sorted({min(FIRST_BATCH, telling), telling // 4, telling, len(positions)} - {0}):
            batch = positions[start:stop]
            correct = [self.baseline.runs[position] for position in batch]
            results = harness.run(program, batch, correct)
            if any(result.status in (Status.HUNG, Status.FLOODED) for result in results):
                return None
            failing.update(position for position, result in zip(batch, results, strict=True) if result.failed)
            if len(failing) >= self.band.stop or (stop == telling and not failing and give_up):
                return None
            start = stop
        return failing
