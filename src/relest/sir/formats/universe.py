"""A Siemens universe: a test a line, each the tail of a Bourne shell command."""

from pathlib import Path

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.files.lines import line_error, read_lines
from relest.subjects.pools.shell_words import ShellSyntaxError, parse_command


def read_universe(path: Path, program_name: str | None = None) -> list[TestCase]:
    """The tests in order. Every line is one, so an empty line runs the program with no arguments."""
    tests = []
    for number, line in enumerate(read_lines(path), start=1):
        try:
            tests.append(parse_command(line, program_name))
        except ShellSyntaxError as problem:
            raise line_error(path, number, problem) from None
    if not tests:
        raise InputError(f"{path}: the file is empty. Give a test a line.")
    return tests
