"""A Siemens universe: a test a line, each the tail of a Bourne shell command."""

import shlex
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.subjects.sir.lines import line_error, read_lines
from relest.subjects.sir.words import ShellSyntaxError, split_words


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


def parse_command(line: str, program_name: str | None = None) -> TestCase:
    """One line as a test. Only with `program_name` may it need a shell, as for a pipe or `> file`."""
    words = split_words(line)
    if words is not None:
        return TestCase(arguments=words.arguments, stdin=words.stdin)
    if program_name is None:
        raise ShellSyntaxError("only arguments and '< file' may stand here. Quote any | & ; > ( ) or `.")
    return TestCase(script=f"set -f\n{shlex.quote(program_name)} {line}\n")
