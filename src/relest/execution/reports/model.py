"""What one report says: its tests, and the signs that it leaves some out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from relest.execution.result import Result, Status
from relest.wording import listed


@dataclass(frozen=True)
class Entry:
    """Where a report places a test, and its result."""

    id: str
    """`classname::name`, or the name alone if the class adds nothing. Namesakes get their suites or a number too."""
    classname: str
    name: str
    result: Result
    """An error is FAILED, a failure that a rerun made good FLAKY, and an expected failure SKIPPED."""
    reruns: int = 0
    suites: tuple[str, ...] = ()
    """The names of the suites around it, from the outermost."""
    file: str = ""
    shared_id: str = ""
    """The id without the number that tells it from a namesake."""
    may_be_to_do: bool = False
    """Its suite has to-dos, and it looks like one. As many such entries as there are to-dos are SKIPPED."""
    is_stale: bool = False
    """It shows no failure, and only an earlier run's file has it."""

    @property
    def shows_failure(self) -> bool:
        return self.result.status not in (Status.PASSED, Status.SKIPPED)


class Cause(Enum):
    """Why a report is not whole. The value is the remedy."""

    NOT_LOADED = "Mend what did not load, and run the whole suite again."
    OUTSIDE_TESTS = "Mend what failed outside the tests, which the runner's output shows, and run the suite again."
    CUT_SHORT = "Run the suite to its end, with no filter and no option that stops it early, such as -x or --bail."


@dataclass(frozen=True)
class Gap:
    cause: Cause
    what: str
    entry: Entry | None = None
    """The entry that stands in for the missing tests, if one does."""


class Span(NamedTuple):
    """When and where a file's tests ran, in seconds since 1970."""

    start: float = 0
    end: float = 0
    host: str = ""
    is_stated: bool = False
    """Whether the report says so itself. If not, this is from the file's time."""


@dataclass(frozen=True)
class Report:
    entries: list[Entry]
    gaps: list[Gap]
    remarks: list[str]
    """Sentences on how it was read."""
    blind_spots: list[str]
    """Sentences on what it could lack without showing it. They matter only where there is no list of tests."""
    may_have_stopped: bool
    """It looks as it would if the runner had been told to stop at its first failure, or after a few."""
    span: Span = field(default_factory=Span)
    is_of_one_class: bool = False
    """Surefire and Gradle write a file for each class, whose end is not the end of a run."""
    shards: Mapping[Path, "Report"] = field(default_factory=dict)
    """Of a folder: the files that are each a run of their own."""
    stale: Sequence[str] = ()
    """Of a folder: the files that an earlier run left."""


def plain_id(classname: str, name: str) -> str:
    return f"{classname}::{name}" if name and classname not in ("", name) else name or classname


def describe_gaps(gaps: Sequence[Gap]) -> str:
    """What is missing, and how to get a whole report."""
    facts = listed(dict.fromkeys(gap.what for gap in gaps), most=5)
    return f"does not add up, so no figure can come of it: {facts}. {gaps[0].cause.value}"
