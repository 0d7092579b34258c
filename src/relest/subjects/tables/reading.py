"""What a reader found in a file, before the assessed program is chosen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from relest.arrays import Flags
from relest.errors import InputError

MOST_CELLS = 400_000_000
MOST_DOMAINS = 24


class Exclusion(NamedTuple):
    kind: Literal["test", "version"]
    name: str
    reason: str


class Site(NamedTuple):
    """What is known of where a fault lies."""

    operator: str | None = None
    file: str | None = None
    line: int | None = None


@dataclass
class Reading:
    tests: Sequence[str]
    account: str
    """What the file, or each of its columns, was taken for."""
    described: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Flags] = field(default_factory=dict)
    failed: Flags | None = None
    skipped: Flags | None = None
    """The tests that have no outcome in `failed`."""
    skipped_by_fault: dict[str, Flags] = field(default_factory=dict)
    """The same for each fault with which some test was skipped."""
    draws: bool = False
    """Whether rare faults are drawn by default. All of a tool's mutants together fail nearly every test."""
    sites: dict[str, Site] = field(default_factory=dict)
    excluded: list[Exclusion] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    outcome: str = ""
    """In words, the column that `failed`, or in long form every fault, was read from."""
    doubt: str = ""
    """Why tests may be missing, so that no target can be demonstrated."""
    meanings: dict[str, str] = field(default_factory=dict)
    """For each fault that is a column or a row, which of its values is a failure."""


def check_size(path: Path, faults: int, tests: int) -> None:
    if faults * tests > MOST_CELLS:
        raise InputError(
            f"{path} has at least {faults:,} faults and {tests:,} tests, and a matrix may have {MOST_CELLS:,} cells. "
            "Keep a sample of the faults."
        )


def partition_by(groups: Sequence[str]) -> dict[str, Any]:
    """Domains and classes from each test's class or file. Where those are many, their packages are the domains."""
    classes = [group or "(none)" for group in groups]
    paths = {name: re.split(r"(?=/)" if "/" in name else r"(?=\.)", name) for name in dict.fromkeys(classes)}
    if len(paths) == 1:
        return {}
    depth = max(map(len, paths.values()))
    while depth and len({tuple(parts[:depth]) for parts in paths.values()}) > MOST_DOMAINS:
        depth -= 1
    return {"domain": ["".join(paths[name][:depth]) or "all" for name in classes], "class": classes}
