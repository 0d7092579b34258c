"""The tests that a sample is drawn from."""

import os
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from relest.execution.driver.surroundings import Surroundings
from relest.execution.model import TestCase

Item = TypeVar("Item")


@dataclass(frozen=True)
class Label:
    """Where a test lies in the partition of the input space."""

    domain: str
    test_class: str
    boundary: bool = False


@dataclass(frozen=True)
class Pool:
    """Parallel lists, with an entry a test."""

    names: list[str]
    tests: Sequence[TestCase]
    labels: list[Label] | None = None
    inputs: Path | None = None
    scripts: Path | None = None
    frames: int | None = None
    """How many frames the TSL spec has."""
    commands: Sequence[str] | None = None
    """Each test as the user wrote it, where the pool has a command a test."""
    expected: Sequence[bytes] | None = None
    """Each test's standard output, where the oracle is of kind `expected`."""
    weights: dict[str, Any] = field(default_factory=dict)
    """The columns `probability` and `likelihood`, where a pool's table has them."""
    listing: Any = None
    """What else the pool's own runner needs to know of the tests."""
    left_out: str = ""
    """In words, the tests of a suite which are not in the pool."""
    hides_breakage: bool = False
    """Whether they may be missing because a module of the program cannot be imported."""
    choices: list[tuple[str, ...]] | None = None
    """The choices of each test's TSL frame, as `category: choice`."""
    surroundings: Surroundings | None = None
    """What an STImpL pool's tests see, in place of `inputs` and `scripts`."""
    notes: list[str] = field(default_factory=list)
    """What was chosen or mended in reading it, in sentences."""


class Computed(Sequence[Item]):
    """A list whose items are made when they are asked for, as few of a million ever are."""

    def __init__(self, size: int, make: Callable[[int], Item]) -> None:
        self._size, self._make = size, make

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, at: Any) -> Any:
        chosen = range(self._size)[at]
        return [*map(self._make, chosen)] if isinstance(chosen, range) else self._make(chosen)


def pool_of_ids(names: Sequence[str]) -> Pool:
    """Tests that a runner knows by their names alone."""
    return Pool(list(names), [TestCase()] * len(names))


def command_lines(pool: Pool) -> list[str]:
    """Each test on one line, for people to read. Bytes that are not UTF-8 or not printable are escaped."""
    return [command_line(pool, position) for position in range(len(pool.tests))]


def _command_line(test: TestCase) -> str:
    if test.script is not None:
        return test.script
    return shlex.join(test.arguments) + (f" < {shlex.quote(test.stdin)}" if test.stdin else "")


def _printable(command: str) -> str:
    text = os.fsencode(command.strip()).decode(errors="backslashreplace")
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def command_line(pool: Pool, position: int) -> str:
    return _printable((pool.commands[position] if pool.commands else "") or _command_line(pool.tests[position]))
