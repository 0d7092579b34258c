"""What a test runner says of one test."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

DEFAULT_SECONDS = 60.0
"""How long a test may take, with its fixtures, before it counts as hung."""
MOST_OUTPUT = 10_000
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\x00-\x08\x0b-\x1f\x7f]")


class Status(StrEnum):
    """All but the first count against the program: to drop a drawn test and draw again would bias the bound."""

    PASSED = "passed"
    FAILED = "failed"
    ERROR = "error"
    CRASHED = "crashed"
    HUNG = "hung"
    FLAKY = "flaky"
    SKIPPED = "skipped"
    EXPECTED_TO_FAIL = "expected to fail"
    MISSING = "missing"


@dataclass(frozen=True)
class RunnerVerdict:
    status: Status
    output: str = ""
    seconds: float = 0.0

    @property
    def failed(self) -> bool:
        return self.status is not Status.PASSED


OnVerdict = Callable[[str, RunnerVerdict], None]
"""Is told a test's id and its verdict, as soon as that is final."""


@dataclass(frozen=True)
class CollectedTest:
    """A test as pytest collected it."""

    id: str
    """pytest's node id; where two tests have the same, the second is `id #2`."""
    function: str
    """The id without its parameters."""
    marked: Mapping[str, str] = field(default_factory=dict)
    """The arguments of its marker `relest`."""
    skip: bool = False
    seconds: float = 0.0
    """The project's own time limit for it, or 0."""


def shortened(output: str, most: int = MOST_OUTPUT) -> str:
    """Both ends of a long output: one says what ran, and the other how it ended. Colours are dropped."""
    output = _TERMINAL_CODES.sub("", output).strip()
    if len(output) <= most:
        return output
    return f"{output[: most // 2]}\n[{len(output) - most:,} characters left out]\n{output[-most // 2 :]}"
