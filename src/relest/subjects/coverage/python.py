"""Which lines of a Python program each test runs, whether it is a script or has a pytest suite."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path, PurePosixPath

from relest.execution.model import TRACER, Program
from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.files.trees import remove_tree, source_files
from relest.subjects.build.workspace import Workspace
from relest.subjects.coverage.traces import Coverage, NoCoverage, run_traced

_RUNTIME = Path(__file__).with_name("line_tracer.py")
_PYTHON = re.compile(r"(?:^|[/ ])(?:python|pypy)[\d.]*(?: |$)")
_TEST_FILE = re.compile(r"test_.*\.py|.*_test\.py|conftest\.py")


def is_python(program: Program) -> bool:
    return program.runner == "pytest" or (program.runner == "native" and bool(_PYTHON.search(_started_by(program))))


def measure_lines(workspace: Workspace, pool: Pool, settings: ExecutionSettings) -> Coverage:
    correct = workspace.correct
    spans, places = {}, list[str]()
    for name in _own_files(correct):
        lines = len((correct.folder / name).read_bytes().splitlines())
        spans[name] = (len(places), lines)
        places += [f"{name}:{line}" for line in range(1, lines + 1)]
    size = len(places) // 8 + 1
    program = replace(correct, folder=workspace.folder / "versions" / "python-lines")
    remove_tree(program.folder)
    shutil.copytree(correct.folder, program.folder, symlinks=True)
    shutil.copy(_RUNTIME, program.folder / TRACER)
    plan = {"spans": spans, "bytes": size, "script": correct.executable}
    (program.folder / TRACER).with_suffix(".json").write_text(json.dumps(plan))
    if correct.executable:
        program = replace(program, executable=TRACER, interpreter=correct.interpreter or _named_python(correct))
    bits, rows, runs = run_traced(program, workspace.subject, pool, settings, size)
    if not bits.size:
        raise NoCoverage("no test runs a line of the source's Python files in its own process")
    return Coverage(rows, [places[bit] for bit in bits.tolist()], runs)


def _started_by(program: Program) -> str:
    if program.interpreter or not program.executable:
        return " ".join(program.interpreter)
    with (program.folder / program.executable).open("rb") as file:
        first = file.readline(256).decode(errors="replace").strip()
    return first[2:] if first.startswith("#!") else ""


def _named_python(program: Program) -> tuple[str, ...]:
    words = _started_by(program).split()
    return tuple(words[1:] if words[0].endswith("/env") else words)


def _own_files(program: Program) -> list[str]:
    """Without a suite's own code, whose lines after a failed assertion would tell the outcome."""
    files = (path for path in source_files(program.folder) if path.suffix == ".py" and path.is_file())
    names = {PurePosixPath(path.relative_to(program.folder)) for path in files}
    if program.executable:
        names.add(PurePosixPath(program.executable))
    else:
        suite = PurePosixPath(program.suite)
        outside = {name for name in names if not name.is_relative_to(suite)}
        # Where the suite's folder holds the program too, only their names tell them apart.
        names = {name for name in outside or names if not _TEST_FILE.fullmatch(name.name)}
    return sorted(map(str, names))
