"""Any test runner, as a command that takes a batch of ids and writes JUnit XML."""

import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.process import Supervised, describe_ending
from relest.execution.reports.junit import read_junit
from relest.execution.reports.matching import ReportMatcher
from relest.execution.reports.model import Cause, Report, describe_gaps
from relest.execution.result import OnResult, Result, Status, shortened
from relest.execution.runner import Harness, Runner
from relest.execution.runners.command.template import filled_in, parse_command
from relest.execution.updates import without_update_variables
from relest.progress import notice
from relest.wording import counted

MOST_IDS = 200
# Linux takes 128 kB in one argument, and CTest a pattern of 32 kB once compiled.
MOST_ID_BYTES = 8_000
MOST_FRUITLESS_TESTS = 3
"""If so many tests, each run alone, and all before them are missing from the reports, the command is wrong."""


@dataclass(frozen=True)
class _Attempt:
    results: dict[str, Result]
    """Of the tests that the report accounts for."""
    otherwise: Result
    """What stands for the others, should nothing better be learnt of them."""


class CommandRunner(Runner):
    """`program.suite` is the command, which runs in `program.folder`. The time limit holds for each of its runs."""

    def __init__(self, program: Program, harness: Harness) -> None:
        super().__init__(program, harness)
        self.words, self.seconds = parse_command(program.suite, self.pool.names), harness.limits.seconds
        self._matcher = ReportMatcher(self.pool.names)
        self._batch_size = MOST_IDS
        self._has_reported = False
        self._fruitless = 0

    def run(
        self,
        positions: Sequence[int],
        on_result: OnResult,
        *,
        reference: Sequence[Result] | None = None,
        excerpt_bytes: int = 0,
        last: bool = False,
    ) -> None:
        asked = {self.pool.names[position]: position for position in sorted(positions)}
        held: dict[str, Result] = {}
        for batch in self._batches(list(asked)):
            held |= self._settle(batch)
            # Until the command has been seen to work, a missing test may be its fault, and is not recorded.
            while held and self._has_reported:
                test = next(iter(held))
                on_result(asked[test], held.pop(test))
        if held:
            raise self._never_reported(*next(iter(held.items())))

    def _batches(self, tests: Sequence[str]) -> Iterator[list[str]]:
        batch: list[str] = []
        size = 0
        for test in tests:
            if batch and (len(batch) >= self._batch_size or size + len(os.fsencode(test)) > MOST_ID_BYTES):
                yield batch
                batch, size = [], 0
            batch.append(test)
            size += len(os.fsencode(test))
        if batch:
            yield batch

    def _settle(self, batch: list[str]) -> dict[str, Result]:
        """One crash or hang can cost a whole report, so the tests that it lacks run again, in halves."""
        attempt = self._attempt(batch)
        lacking = [test for test in batch if test not in attempt.results]
        if len(batch) == 1 and lacking and not self._has_reported:
            self._fruitless += 1
            if self._fruitless >= MOST_FRUITLESS_TESTS:
                raise self._never_reported(batch[0], attempt.otherwise)
        if len(batch) == 1 or not lacking:
            return dict.fromkeys(lacking, attempt.otherwise) | attempt.results
        started, middle = time.monotonic(), (len(lacking) + 1) // 2
        again = self._settle(lacking[:middle]) | (self._settle(lacking[middle:]) if lacking[middle:] else {})
        if not any(result.status not in (Status.PASSED, Status.SKIPPED) for result in again.values()):
            if attempt.otherwise.status is Status.HUNG and time.monotonic() - started > self.seconds / 2:
                self._batch_size = min(self._batch_size, middle)  # No hang: the batch was too long.
            else:
                # A second chance would hide a crash that comes only now and then.
                note = f"It passed when run again, but its batch of {len(batch)} had gone wrong, and no test shows why."
                doubt = replace(attempt.otherwise, output=f"{note}\n{attempt.otherwise.output}")
                again = {test: result if result.failed else doubt for test, result in again.items()}
        return attempt.results | again

    def _attempt(self, batch: list[str]) -> _Attempt:
        # Each run gets a new folder for its reports, so that a stale one is never read.
        with tempfile.TemporaryDirectory(prefix="relest-batch-") as scratch:
            reports = Path(scratch, "reports")
            reports.mkdir()
            process = Supervised(
                filled_in(self.words, batch, Path(scratch), reports),
                self.program.folder,
                without_update_variables(os.environ),
            )
            try:
                status, printed = process.wait(self.seconds), process.printed()
            finally:
                process.end()
            if self.harness.undo_changes:
                self.harness.undo_changes()
            if status is None:
                then = "it counts as hung" if len(batch) == 1 else "its tests run again in halves"
                notice(
                    f"a batch of {counted(len(batch), 'test')} timed out after {self.seconds:g} s (--timeout); {then}."
                )
                return _unreported(Status.HUNG, f"had not ended after {self.seconds:g} s", printed)
            try:
                written = [read_junit(path) for path in sorted(reports.rglob("*.xml"))]
            except InputError as error:
                return _unreported(Status.CRASHED, f"wrote a report that cannot be used: {error}", printed)
        return self._read(batch, written, status, printed)

    def _read(self, batch: list[str], written: list[Report], status: int, printed: str) -> _Attempt:
        reported = [entry for report in written for entry in report.entries]
        # The batch says which tests must be there, and a filtered run may count those that it left out.
        gaps = [gap for report in written for gap in self._matcher.gaps_of(report) if gap.cause is not Cause.CUT_SHORT]
        ending = describe_ending(status)
        if not reported and not gaps:
            return _unreported(Status.CRASHED if status else Status.MISSING, f"{ending}, and reported no test", printed)
        matched, strangers = self._matcher.match(reported)
        results = {test: matched[test] for test in batch if test in matched}
        self._has_reported |= bool(results)
        unloaded = [gap for gap in gaps if gap.cause is Cause.NOT_LOADED]
        if unloaded and len(results) == len(batch):  # No test of the batch is to blame, so none can stand for it.
            raise InputError(f"The runner's report {describe_gaps(unloaded)}")
        failing = {test: result for test, result in results.items() if result.status is Status.FAILED}
        if gaps:
            why = gaps[0].entry.result.output if gaps[0].entry else printed
            return replace(_unreported(Status.ERROR, f"wrote a report in which {gaps[0].what}", why), results=failing)
        if stranger := next((test for test in strangers if test.shows_failure), None):
            what = f"also reported a failure of '{stranger.id}', which is not in the pool"
            return replace(_unreported(Status.ERROR, what, stranger.result.output), results=failing)
        if status != 0 and not any(test.shows_failure for test in reported):
            return _unreported(Status.CRASHED, f"{ending}, though its report shows no failure", printed)
        example = f"left it out of its report, which names tests as in '{reported[0].id}'"
        return replace(_unreported(Status.MISSING, example, printed), results=results)

    def _never_reported(self, test: str, result: Result) -> InputError:
        return InputError(
            f"The runner has reported none of the tests that it was given. Check the command, and that the pool's "
            f"ids are the names in its report. For '{test}':\n{result.output}"
        )


def _unreported(status: Status, what: str, printed: str) -> _Attempt:
    return _Attempt({}, Result(status, shortened(f"The runner {what}.\n{printed}")))


RUNNER = CommandRunner
