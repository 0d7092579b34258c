"""What happened to one test, whoever ran it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

MOST_OUTPUT = 10_000
_TERMINAL_CODES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\x00-\x08\x0b-\x1f\x7f]")


class Status(StrEnum):
    """All but the first count against the program: to drop a drawn test and draw again would bias the bound."""

    PASSED = "passed"
    FAILED = "failed"
    ERROR = "error"
    CRASHED = "crashed"
    HUNG = "hung"
    FLOODED = "flooded"
    FLAKY = "flaky"
    SKIPPED = "skipped"
    EXPECTED_TO_FAIL = "expected to fail"
    MISSING = "missing"

    @classmethod
    def of(cls, failed: bool) -> "Status":
        return cls.FAILED if failed else cls.PASSED


_CUT_SHORT = frozenset({Status.CRASHED, Status.HUNG, Status.FLOODED})


# It is not changed once it is handed on, but a frozen class takes three times as long to make.
@dataclass(slots=True, unsafe_hash=True)
class Result:
    """Two runs behaved alike if they compare equal. The fields from `digest` on are empty where a framework judged."""

    status: Status
    output: str = field(default="", compare=False)
    """Why it is no pass, for people to read."""
    seconds: float = field(default=0.0, compare=False)
    """The time charged to the test: on a core, or asleep."""
    problem: str | None = field(default=None, compare=False)
    """Why the test did not run as it was meant to, or cannot be judged."""
    digest: bytes = b""
    """Of all that the oracle looks at."""
    exit_status: int = field(default=0, compare=False)
    """For a crash, the signal's number."""
    stdout: bytes = field(default=b"", compare=False)
    stderr: bytes = field(default=b"", compare=False)
    """The two streams are kept only on request."""
    trace: bytes = field(default=b"", compare=False)
    """What an instrumented build marked in the trace file, on request."""
    files: Mapping[str, bytes | None] = field(default_factory=dict, compare=False)
    """The files that the oracle compares, on request; None for one that is missing or no plain file."""

    @property
    def failed(self) -> bool:
        return self.status is not Status.PASSED

    @property
    def exited(self) -> bool:
        """Whether it came to its end, rightly or not."""
        return self.status not in _CUT_SHORT

    def excerpt(self, size: int) -> "Result":
        """The same run, with at most `size` bytes from the two ends of each stream and file."""

        def cut(content: bytes) -> bytes:
            return content if len(content) <= size else content[: size // 2] + content[len(content) - size // 2 :]

        if not self.files and len(self.stdout) <= size and len(self.stderr) <= size:
            return self
        files = {name: content and cut(content) for name, content in self.files.items()} if size else {}
        return replace(self, stdout=cut(self.stdout), stderr=cut(self.stderr), files=files)


OnResult = Callable[[int, Result], None]
"""Is told a test's position in the pool and its result, perhaps by several threads. A second replaces the first."""


def shortened(output: str, most: int = MOST_OUTPUT) -> str:
    """Both ends of a long output: one says what ran, and the other how it ended. Colours are dropped."""
    output = _TERMINAL_CODES.sub("", output).strip()
    if len(output) <= most:
        return output
    return f"{output[: most // 2]}\n[{len(output) - most:,} characters left out]\n{output[-most // 2 :]}"
