"""SIR's own fault-matrix file: which test exposes which version."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.files.lines import line_error, read_lines

_COUNT = re.compile(r"\s*([0-9]+)\s+(listversions|listtests)\s*")
_TEST = re.compile(r"unitest([0-9]+):")
_VERSION = re.compile(r"v[0-9]+:")
_OUTCOME = re.compile(r"\s*unitest[0-9]+:\s+v[0-9]+:\s+[0-9]")


def is_fault_matrix(path: Path) -> bool:
    """Whether the file opens as a fault matrix does, whatever its name."""
    if not path.is_file():
        return False
    opening = [line for line in read_lines(path, limit=512) if line.strip()]
    return bool(opening and _COUNT.fullmatch(opening[0]))


def read_fault_matrix(path: Path) -> dict[str, Flags]:
    """For v1, v2, … in that order, whether each test exposes it. Entry 0 is the universe's line 1."""
    lines = read_lines(path)
    version_count, test_count, start = _read_header(path, lines)
    outcomes: dict[str, dict[int, bool]] = {}
    for number, test, version, failed in _cells(path, lines, _first_outcome(path, lines, start)):
        if test >= test_count:
            raise line_error(path, number, f"unitest{test} is beyond the {test_count} tests listed. Mend listtests.")
        column = outcomes.setdefault(version, {})
        if test in column:
            raise line_error(path, number, f"unitest{test} has {version} twice. Keep one.")
        column[test] = failed
    if len(outcomes) != version_count:
        raise InputError(
            f"{path}: listversions is {version_count}, but {len(outcomes)} versions have outcomes. "
            "Check that the file is whole."
        )
    for version, column in outcomes.items():
        if len(column) < test_count:
            absent = next(test for test in range(test_count) if test not in column)
            raise InputError(f"{path}: unitest{absent} has no outcome for {version}. Check that the file is whole.")
    return {
        version: np.array([outcomes[version][test] for test in range(test_count)])
        for version in sorted(outcomes, key=lambda version: int(version[1:]))
    }


def matrix_shape(path: Path) -> tuple[int, int]:
    """The numbers of versions and of tests that the file claims."""
    return _read_header(path, read_lines(path, limit=512))[:2]


def read_preamble(path: Path) -> list[str]:
    """The file's lines up to the first outcome, with the counts blanked: a copy of whatever ran the tests."""
    lines = read_lines(path)
    start = _read_header(path, lines)[2]
    return [""] * start + lines[start : _first_outcome(path, lines, start)]


def _first_outcome(path: Path, lines: list[str], start: int) -> int:
    """The index of the first test's heading. What stands before it may be of any length, and may look like one."""
    headings = (index for index in range(start, len(lines)) if _TEST.match(lines[index].lstrip()))
    for index in headings:
        if _OUTCOME.match(" ".join(lines[index : index + 6])):
            return index
    raise InputError(f"{path}: no line 'unitest0:' is followed by outcomes. Check that the file is whole.")


def _read_header(path: Path, lines: list[str]) -> tuple[int, int, int]:
    """The numbers of versions and of tests, and the index of the line after them."""
    counts = {}
    for number, line in enumerate(lines, start=1):
        if count := _COUNT.fullmatch(line):
            if int(count[1]) == 0:
                raise line_error(path, number, f"{count[2]} is 0. A matrix needs at least one.")
            counts[count[2]] = int(count[1])
            if len(counts) == 2:
                return counts["listversions"], counts["listtests"], number
        elif line.strip():
            break
    raise InputError(f"{path}: a fault matrix opens with the lines 'N listversions' and 'M listtests'. Add them.")


def _cells(path: Path, lines: list[str], start: int) -> Iterator[tuple[int, int, str, bool]]:
    """Each outcome with its line number, test and version."""
    test = version = None
    for number, line in enumerate(lines[start:], start=start + 1):
        for word in line.split():
            if test is not None and version is not None:
                if word not in ("0", "1"):
                    raise line_error(path, number, f"the outcome of {version} is {word!r}. Write 0 or 1.")
                yield number, test, version, word == "1"
                version = None
            elif heading := _TEST.fullmatch(word):
                test = int(heading[1])
            elif test is not None and _VERSION.fullmatch(word):
                version = word[:-1]
            else:
                raise line_error(path, number, f"found {word!r}. Write a label such as 'v1:' or 'unitest1:'.")
