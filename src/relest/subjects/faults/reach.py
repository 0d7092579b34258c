"""One run of the pool with probes: which tests reach which faults, and the line coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from relest.arrays import Flags, Integers
from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.result import Result
from relest.execution.settings import ExecutionSettings
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.description.model import Subject
from relest.subjects.faults.fault_list import Fault, write_source
from relest.subjects.faults.operators import find_mutants
from relest.subjects.faults.probes import Probe, instrument
from relest.subjects.faults.sources import parse_sources, quick_flags
from relest.subjects.faults.syntax import SourceFile, line_of
from relest.subjects.running.harness import SubjectHarness

COVERAGE_KIND = "compiled lines on which a statement starts, in the files that get faults"
TRACE_BYTES_AT_ONCE = 2**27


@dataclass(frozen=True)
class Reach:
    tests: dict[str, Flags]
    """By fault, the tests whose outcome it may change. All others behave as on the correct version."""
    line_coverage: float
    statements: Integers
    """How many distinct statements each test runs."""
    runs: list[Result]
    """What the probed build did. Where that is not what the correct version does, `tests` cannot be trusted."""
    coverage_kind: str = COVERAGE_KIND


@dataclass(frozen=True)
class Trace:
    passed: dict[Probe, Flags]
    """For each probe asked for, the tests that passed it, and those on which the probes cannot be trusted."""
    lines: dict[tuple[str, int], bool]
    """By file and line, whether any test ran a statement that starts there."""
    differing: Flags
    """The tests on which the probed build did not behave as expected."""
    statements: Integers
    """How many distinct statements each test runs."""
    runs: list[Result]
    """Without their traces."""

    @property
    def line_coverage(self) -> float:
        return sum(self.lines.values()) / len(self.lines)


def measure_reach(
    subject: Subject,
    workspace: Workspace,
    pool: Pool,
    faults: Sequence[Fault],
    settings: ExecutionSettings,
) -> Reach:
    """Without faults, this measures the coverage of any C or Java subject."""
    sources = {source.name: source for source in parse_sources(subject, workspace)}
    triggers = {
        fault: trigger
        for fault in faults
        if fault.file in sources and (trigger := _find_trigger(sources[fault.file], fault))
    }
    wanted = {
        source.name: [trigger for fault, trigger in triggers.items() if fault.file == source.name]
        for source in sources.values()
    }
    trace = trace_pool(subject, workspace, pool, list(sources.values()), wanted, settings)
    everything = np.ones(len(pool.tests), dtype=bool)
    tests = {fault.name: trace.passed[triggers[fault]] if fault in triggers else everything for fault in faults}
    return Reach(tests, trace.line_coverage, trace.statements, trace.runs)


def trace_pool(
    subject: Subject,
    workspace: Workspace,
    pool: Pool,
    sources: Sequence[SourceFile],
    wanted: Mapping[str, Sequence[Probe]],
    settings: ExecutionSettings,
    expected: Sequence[Result] | None = None,
) -> Trace:
    """Run the pool with a probe on every statement, and with the `wanted` probes of each file."""
    if not any(source.statements for source in sources):
        raise InputError(f"{subject.origin}: the files that get faults hold no statement that can be parsed.")
    program, slots = _build_probed(subject, workspace, sources, wanted)
    asked = list(dict.fromkeys(probe for probes in wanted.values() for probe in probes))
    columns = [slots[probe] for probe in asked]
    passed = np.zeros((len(asked), len(pool.tests)), dtype=bool)
    differing = np.zeros(len(pool.tests), dtype=bool)
    ever = np.zeros(len(slots), dtype=bool)
    on_statements = [slots[Probe(statement)] for source in sources for statement in source.statements]
    statements = np.zeros(len(pool.tests), dtype=np.int64)
    harness, runs = SubjectHarness.of(subject, pool, settings).tracing(len(slots)), []
    batch = max(TRACE_BYTES_AT_ONCE // len(slots), 1)
    for first in range(0, len(pool.tests), batch):
        results = harness.run(program, range(first, min(first + batch, len(pool.tests))))
        marks = np.zeros((len(results), len(slots)), dtype=bool)
        for row, result in enumerate(results):
            marks[row, : len(result.trace)] = np.frombuffer(result.trace, dtype=np.uint8)
            differing[first + row] = not result.exited or (expected is not None and result != expected[first + row])
        runs += [Result(result.status, digest=result.digest) for result in results]
        ever |= marks.any(axis=0)
        statements[first : first + batch] = np.count_nonzero(marks.take(on_statements, axis=1), axis=1)
        # A test that marked nothing may have closed the trace file before the program began.
        doubtful = differing[first : first + batch] | ~marks.any(axis=1)
        passed[:, first : first + batch] = marks.take(columns, axis=1).T | doubtful
    if not ever.any():
        raise InputError(
            f"{subject.origin}: no test passed a probe. See that the tests run the files that get faults, "
            "and that the build compiles a file again when it changes."
        )
    lines: dict[tuple[str, int], bool] = {}
    for source in sources:
        for statement in source.statements:
            line = source.name, line_of(statement)
            lines[line] = lines.get(line, False) or bool(ever[slots[Probe(statement)]])
    return Trace(dict(zip(asked, passed, strict=True)), lines, differing, statements, runs)


def _build_probed(
    subject: Subject,
    workspace: Workspace,
    sources: Sequence[SourceFile],
    wanted: Mapping[str, Sequence[Probe]],
) -> tuple[Program, dict[Probe, int]]:
    slots: dict[Probe, int] = {}
    by_file = [
        {
            probe: slots.setdefault(probe, len(slots))
            for probe in [*map(Probe, source.statements), *wanted.get(source.name, ())]
        }
        for source in sources
    ]

    def add_probes(tree: Path) -> None:
        for unit, source in enumerate(sources):
            write_source(tree, source.name, instrument(source, by_file[unit], unit, len(slots)))

    try:
        return workspace.build("probed", add_probes, quick_flags([source.name for source in sources])), slots
    except BuildError as error:
        raise BuildError(
            f"{subject.origin}: the source does not build with probes in it. If a macro misleads the "
            f"parser, name it in faults.inject.blank. The build said:\n{error}"
        ) from None


def _find_trigger(source: SourceFile, fault: Fault) -> Probe | None:
    """None for an edit that no operator makes here, such as one written by hand."""
    start, end = fault.span(source.content)
    around = [node for node in source.statements if node.start_byte <= start < node.end_byte]
    for mutant in find_mutants(source, around):
        if (mutant.start, mutant.end) == (start, end) and mutant.as_fault(source, fault.name) == fault:
            return mutant.trigger
    return None
