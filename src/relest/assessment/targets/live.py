"""Tests that run here and now, round by round, by any runner and under the guards."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from relest.execution.result import OnResult, Result, shortened
from relest.execution.runner import Harness, Runner
from relest.execution.symptoms import EXCERPT_BYTES, ending_of
from relest.guards.sample import SampleGuard
from relest.guards.snapshot import Snapshot

OUTPUT_BYTES = 3000
"""How much of each stream an account of a failure keeps."""


class LiveTests:
    def __init__(self, harness: Harness, open_runner: Callable[[], Runner], snapshot: Snapshot | None = None) -> None:
        """`open_runner` is called on first need. `snapshot` is of the user's project, if the tests run there."""
        self.harness, self._open_runner, self._snapshot = harness, open_runner, snapshot

    @cached_property
    def runner(self) -> Runner:
        return self._open_runner()

    @cached_property
    def guard(self) -> SampleGuard | None:
        return SampleGuard(self.harness, self.runner.program)

    @property
    def really_ran(self) -> bool:
        """Until it is true, outcomes must not be saved."""
        return self.guard is None or self.guard.really_ran

    def begin(self, saved: Mapping[int, bool], record: OnResult) -> None:
        """Apply the guards before any outcome counts. `saved` says, by position, whether each saved test failed."""
        if self.guard:
            self.guard.resume(saved.values())

    def run(self, positions: Sequence[int], record: OnResult) -> None:
        take = self._guarded(record)
        if self.guard:
            positions = self.guard.run_watched(positions, take)
        if positions:
            self._run(positions, take)

    def rerun(self, positions: Sequence[int], record: OnResult) -> None:
        """`record` may be told of other tests too."""
        if not self.runner.rerun_in_order(positions, record):
            self.run(positions, record)

    def conclude(self, record: OnResult) -> None:
        """Raise if the sample must give no figure, after taking back any outcomes that cannot stand."""
        self.runner.finish(self._guarded(record))
        if self._snapshot:
            self._snapshot.refuse_changed_code()
        if self.guard:
            self.guard.conclude()

    def _run(self, positions: Sequence[int], take: OnResult) -> None:
        self.runner.run(positions, take, excerpt_bytes=EXCERPT_BYTES)

    def _guarded(self, record: OnResult) -> OnResult:
        guard, expected = self.guard, self.harness.pool.expected

        def take(position: int, result: Result) -> None:
            if guard:
                guard.add(position, result)
            record(position, with_account(result, expected[position] if expected else None))

        return take


def with_account(run: Result, right: Result | bytes | None) -> Result:
    """A failure that relest judged gets its words: the run, beside what the oracle compared it with."""
    if not run.failed or run.output or not run.digest:
        return run
    parts = [_described("It", run)]
    if isinstance(right, Result):
        parts.append(_described("The correct version", right))
    elif right is not None:
        parts.append(f"--- expected ---\n{_text(right)}")
    return replace(run, output="\n\n".join(parts))


def _described(who: str, run: Result) -> str:
    streams = {"standard output": run.stdout, "standard error": run.stderr}
    printed = [f"--- {name} ---\n{_text(output)}" for name, output in streams.items() if output]
    return "\n".join([f"{who} {ending_of(run)}.", *printed])


def _text(output: bytes) -> str:
    """A run holds only the two ends of a long stream, so how much is left out is not known."""
    if len(output) > OUTPUT_BYTES:
        output = output[: OUTPUT_BYTES // 2] + b"\n[the middle is left out]\n" + output[-OUTPUT_BYTES // 2 :]
    return shortened(output.decode(errors="backslashreplace"))
