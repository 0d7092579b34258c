"""When a version is given up. Every test has the whole time limit: a slow one cannot be told from a hung one."""

from relest.errors import RelestError
from relest.execution.model import Limits
from relest.execution.result import Result, Status

HOPELESS_STREAK = 10
"""After this many time-outs, and nothing else, the cost of the rest is projected."""


class TooManyTimeouts(RelestError):
    """A version hangs on so many tests that measuring them all would cost more than `limits.hang_seconds`."""


class HangBudget:
    def __init__(self, limits: Limits, tests: int) -> None:
        self._limits, self._left = limits, tests
        self._timeouts = self._run = 0

    def charge(self, result: Result) -> None:
        """Count a test, and raise TooManyTimeouts once the version is past helping."""
        self._run, self._left = self._run + 1, self._left - 1
        if result.status is not Status.HUNG:
            return
        self._timeouts += 1
        ahead = self._left if self._timeouts == self._run == HOPELESS_STREAK else 0
        if self._left and (self._timeouts + ahead) * self._limits.seconds > self._limits.hang_seconds:
            raise TooManyTimeouts(
                f"It timed out on {self._timeouts} of the {self._run} tests run, and the other "
                f"{self._left} would take it past `limits.hang_seconds` ({self._limits.hang_seconds:g}). "
                "Raise that, or lower `limits.seconds`, to measure it."
            )
