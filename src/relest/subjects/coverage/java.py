"""Which statements of a Java program's correct version each test runs, and which way its conditions go."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tree_sitter import Node

from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.coverage.traces import Coverage, NoCoverage, run_traced
from relest.subjects.faults.fault_list import write_source
from relest.subjects.faults.probes import Event, Probe, instrument
from relest.subjects.faults.syntax import SourceFile, contains, field, line_of, parse, unwrapped

_ENDINGS = {Event.RUN: "", Event.TRUE: " (true)", Event.FALSE: " (false)"}


def measure_statements(workspace: Workspace, pool: Pool, settings: ExecutionSettings) -> Coverage:
    try:
        sources = _sources(workspace.source, workspace.subject.java_sources(workspace.source))
    except InputError as error:
        raise NoCoverage(str(error)) from None
    if not sources:
        raise NoCoverage("the source holds no Java statement that can be parsed")
    probes = {source.name: _probes(source) for source in sources}
    try:
        program = _instrumented(workspace, sources, probes)
    except BuildError:
        # A probe makes a condition such as `if (DEBUG)` no constant, which the compiler may have relied on.
        probes = {source.name: list(map(Probe, source.statements)) for source in sources}
        try:
            program = _instrumented(workspace, sources, probes)
        except BuildError as error:
            raise NoCoverage(f"the build that measures it fails with: {error}") from None
    places = [f"{file}:{line_of(probe.node)}{_ENDINGS[probe.event]}" for file in probes for probe in probes[file]]
    bits, rows, runs = run_traced(program, workspace.subject, pool, settings, len(places))
    if not bits.size:
        raise NoCoverage("no test passed a probe; the build command must compile a file again when it changes")
    # A probe sets the lowest bit of its own byte.
    return Coverage(rows, [places[bit // 8] for bit in bits.tolist()], runs)


def _sources(tree: Path, contents: Mapping[Path, bytes]) -> list[SourceFile]:
    parsed = [
        replace(parse(f"{path.stem}.java", content), name=path.relative_to(tree).as_posix())
        for path, content in sorted(contents.items())
    ]
    return [source for source in parsed if not source.root.has_error and source.statements]


def _probes(source: SourceFile) -> list[Probe]:
    """In the order of the text."""
    conditions = [
        operand
        for node in source.find({"if_statement", "ternary_expression"})
        if (condition := field(node, "condition")) and not contains(condition, source.language.bindings)
        for operand in _operands(condition)
    ]
    probes = [*map(Probe, source.statements)]
    probes += [Probe(condition, event) for condition in conditions for event in (Event.TRUE, Event.FALSE)]
    return sorted(probes, key=lambda probe: probe.node.start_byte)


def _operands(condition: Node) -> list[Node]:
    """What is left when `&&` and `||` are taken apart. In bytecode each is a branch of its own."""
    found, pending = [], [condition]
    while pending:
        node = unwrapped(pending.pop())
        operator, left, right = (field(node, name) for name in ("operator", "left", "right"))
        if operator and operator.type in ("&&", "||") and left and right:
            pending += [right, left]
        else:
            found.append(node)
    return found


def _instrumented(workspace: Workspace, sources: Sequence[SourceFile], probes: Mapping[str, list[Probe]]) -> Program:
    def add_probes(tree: Path) -> None:
        first, total = 0, sum(map(len, probes.values()))
        for unit, source in enumerate(sources):
            slots = {probe: slot for slot, probe in enumerate(probes[source.name], first)}
            write_source(tree, source.name, instrument(source, slots, unit, total))
            first += len(slots)

    return workspace.build("statements", add_probes)
