"""How long a test may run, when a time-out counts, and when a version is given up."""

from collections.abc import Sequence

from relest.errors import RelestError
from relest.execution.model import Limits
from relest.execution.result import Result

SLOWDOWN = 10
"""A first run may take this many times as long as the correct version did; the rerun twice that."""
HOPELESS_STREAK = 20
"""After this many time-outs, and nothing else, the cost of the rest is projected."""


class TooManyTimeouts(RelestError):
    """A version hangs on so many tests that measuring them all would cost more than `limits.hang_seconds`."""


class TimeLimits:
    """Short limits, scaled from the correct version's times, for as long as audits bear them out."""

    def __init__(self, limits: Limits, expected: Sequence[Result] | None, shortest: float) -> None:
        self._limits, self._expected = limits, expected
        self._shortest = shortest
        self._timeouts = 0
        self._spent = 0.0

    @property
    def full(self) -> float:
        return self._limits.seconds

    def first_run(self, index: int) -> float:
        # The first test shows what a cold start costs, as every test after a time-out has one.
        if self._expected is None or index == 0:
            return self.full
        return min(self.full, max(self._shortest, SLOWDOWN * self._expected[index].seconds))

    def note_cold_start(self, run: Result) -> None:
        if self._expected is not None and run == self._expected[0]:
            self._shortest = max(self._shortest, 2 * run.seconds)

    def rerun(self, index: int) -> float:
        """The reruns of the 1st, 10th, 100th... time-out get the full limit: these are the audits."""
        audited = str(self._timeouts + 1).rstrip("0") == "1"
        return self.full if audited else min(self.full, 2 * self.first_run(index))

    def misled(self, index: int, rerun: Result, first_limit: float) -> bool:
        """Whether a rerun shows the version to be slow but right; if so, short limits are dropped."""
        if self._expected is None or rerun != self._expected[index] or rerun.seconds <= 1.5 * first_limit:
            return False
        self._expected = None
        return True

    def charge(self, seconds: float, *, finished: int, left: range) -> None:
        """Count a confirmed time-out, and raise TooManyTimeouts once the version is past helping."""
        self._timeouts += 1
        self._spent += seconds
        ahead = 0.0
        if self._timeouts == HOPELESS_STREAK and not finished:
            ahead = sum(limit + min(self.full, 2 * limit) for limit in map(self.first_run, left))
        if left and self._spent + ahead > self._limits.hang_seconds:
            raise TooManyTimeouts(
                f"It timed out on {self._timeouts} of the {self._timeouts + finished} tests run, and the other "
                f"{len(left)} would take it past `limits.hang_seconds` ({self._limits.hang_seconds:g}). "
                "Raise that, or lower `limits.seconds`, to measure it."
            )
