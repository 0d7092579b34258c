"""A subject's pool of tests, from whichever form its description names."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.execution.pool import Label, Pool, command_lines
from relest.execution.settings import ExecutionSettings
from relest.files.headings import describe_columns
from relest.files.lines import line_error, read_lines
from relest.files.tables import read_table
from relest.files.trees import lay_over, remove_tree
from relest.progress import notice
from relest.subjects.build.workspace import prepare_workspace
from relest.subjects.description.model import Subject
from relest.subjects.pools.shell_words import ShellSyntaxError, parse_command
from relest.subjects.pools.tsl.pool import generate_pool
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.tables.described import read_described

WEIGHTS = ("probability", "likelihood")
POOL_COLUMNS = ("test", "domain", "class", "boundary", *WEIGHTS, "expected")


def load_pool(
    subject: Subject,
    folder: Path,
    settings: ExecutionSettings | None = None,
    *,
    cache: Path | str | None = None,
    mirror: str | None = None,
) -> Pool:
    """Read, generate or collect the pool.

    Generated inputs go in `folder`. A runner that lists the tests does so in the workspace, the folder above,
    and a set-up command makes its files there.
    """
    spec = subject.spec.pool
    if subject.runner.lists_tests:
        workspace = prepare_workspace(subject, folder.parent, cache=cache, mirror=mirror)
        harness = SubjectHarness.of(subject, Pool([], []), settings or ExecutionSettings())
        with harness.open(workspace.correct) as runner:
            return runner.list_tests()

    def find(path: str) -> Path:
        if not subject.is_made_by_setup(path):
            return subject.folder / path
        made = prepare_workspace(subject, folder.parent, cache=cache, mirror=mirror).source / path
        if not made.exists():
            raise InputError(
                f"{subject.origin}: there is no {subject.folder / path}, and `setup` makes no {path} in the folder "
                "where it runs. Correct the path or the command."
            )
        return made

    pool = _read(subject, folder.absolute(), find)
    if spec.inputs and pool.inputs:
        lay_over(find(spec.inputs), pool.inputs)
    elif spec.inputs:
        pool = replace(pool, inputs=find(spec.inputs))
    if spec.scripts:
        pool = replace(pool, scripts=subject.folder / spec.scripts)
    if subject.spec.oracle.expected:
        pool = replace(pool, expected=_expected_files(find(subject.spec.oracle.expected), pool))
    return pool


def describe_pool(pool: Pool, labels: list[Label] | None, kept: list[int]) -> dict[str, Any]:
    """The columns of a table subject that describe the tests at the positions `kept`."""
    commands = command_lines(pool)
    described = {column: weights[kept] for column, weights in pool.weights.items()}
    described["command"] = [commands[position] for position in kept]
    if labels:
        described["domain"] = [labels[position].domain for position in kept]
        described["class"] = [labels[position].test_class for position in kept]
        described["boundary"] = np.array([labels[position].boundary for position in kept])
    return described


def _read(subject: Subject, folder: Path, find: Callable[[str], Path]) -> Pool:
    spec = subject.spec.pool
    if spec.tsl:
        remove_tree(folder / "inputs")
        return generate_pool(spec.tsl, subject.folder, folder)
    if spec.commands:
        return _read_commands(find(spec.commands), subject.program_name)
    if spec.table:
        return _read_pool_table(find(spec.table), subject)
    return subject.read_pool(folder)


def _numbers(tests: list[TestCase]) -> list[str]:
    return [str(number) for number in range(1, len(tests) + 1)]


def _read_commands(path: Path, program_name: str) -> Pool:
    """A test is named by its line's number. Empty lines and comments are no tests."""
    tests: dict[str, TestCase] = {}
    lines = read_lines(path)
    for number, line in enumerate(lines, start=1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                tests[str(number)] = parse_command(line, program_name)
            except ShellSyntaxError as problem:
                raise line_error(path, number, problem) from None
    if not tests:
        raise InputError(f"{path} has no tests. Give each test's arguments on a line of their own.")
    return Pool(list(tests), list(tests.values()), commands=[lines[int(name) - 1] for name in tests])


def _read_pool_table(path: Path, subject: Subject) -> Pool:
    oracle = subject.spec.oracle
    with_expected = oracle.kind == "expected" and not oracle.expected
    required = ["command", "expected"] if with_expected else ["command"]
    table = read_table(path, required=required, optional=[c for c in POOL_COLUMNS if c not in required])
    # Beside a command, a column such as `weight` or `count` is as likely to be one of its arguments.
    known = {column: cells for column, cells in table.cells.items() if column in ("command", *POOL_COLUMNS)}
    if len(known) < len(table.cells):
        notice(f"{path}: {describe_columns(table, {column: f'the {column}' for column in known})}.")
    described = read_described(replace(table, cells=known), path)
    tests = []
    for row, command in enumerate(described["command"]):
        try:
            tests.append(parse_command(command, subject.program_name))
        except ShellSyntaxError as problem:
            raise table.error(row, "command", str(problem).rstrip(".")) from None
    labels = None
    if described.keys() & {"domain", "class", "boundary"}:
        domains = described.get("domain", ["all"] * len(tests))
        boundary = described.get("boundary", [False] * len(tests))
        labels = list(map(Label, domains, described.get("class", domains), map(bool, boundary)))
    return Pool(
        names=table.identifiers("test") if "test" in table else _numbers(tests),
        tests=tests,
        labels=labels,
        commands=described["command"],
        expected=[text.encode() for text in table.text("expected")] if with_expected else None,
        weights={column: described[column] for column in WEIGHTS if column in described},
    )


def _expected_files(folder: Path, pool: Pool) -> list[bytes]:
    """A test's file has the test's name, with any suffix or none."""
    paths = sorted(path for path in folder.iterdir() if path.is_file())
    files = {path.stem: path for path in paths} | {path.name: path for path in paths}
    for name in pool.names:
        if name not in files:
            raise InputError(f"{folder} has no expected output for test {name}. Add a file {name}.txt.")
    return [files[name].read_bytes() for name in pool.names]
