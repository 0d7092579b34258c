"""Any test runner, as a command that takes a batch of ids and writes JUnit XML."""

import os
import re
import shlex
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from relest.errors import InputError
from relest.execution.process import Supervised, describe_ending
from relest.execution.reports import ReportMatcher
from relest.execution.result import DEFAULT_SECONDS, OnVerdict, RunnerVerdict, Status, shortened
from relest.files.junit import ReportedTest, read_junit

IDS, IDS_FILE, PATTERN, REPORT, REPORTS = "{ids}", "{ids_file}", "{pattern}", "{report}", "{reports}"
MOST_IDS = 200
# Linux takes 128 kB in one argument, and CTest a pattern of 32 kB once compiled.
MOST_ID_BYTES = 8_000
MOST_FRUITLESS_TESTS = 3
"""If so many tests, each run alone, and all before them are missing from the reports, the command is wrong."""
_PLACEHOLDER = re.compile("|".join(map(re.escape, (IDS_FILE, PATTERN, REPORT, REPORTS))))
_SHELLS = ("sh", "bash", "dash", "zsh", "ksh")


@dataclass(frozen=True)
class _Attempt:
    verdicts: dict[str, RunnerVerdict]
    """Of the tests that the report accounts for."""
    otherwise: RunnerVerdict
    """What stands for the others, should nothing better be learnt of them."""


class CommandRunner:
    def __init__(self, command: str, folder: Path, pool: Sequence[str], seconds: float = DEFAULT_SECONDS) -> None:
        self.words, self.folder, self.seconds = parse_command(command), folder, seconds
        self._matcher = ReportMatcher(pool)
        self._batch_size = MOST_IDS
        self._has_reported = False
        self._fruitless = 0
        if IDS in self.words and (option := next((test for test in pool if test.startswith("-")), None)):
            raise InputError(f"The runner would take the id '{option}' for an option. Use {IDS_FILE} or {PATTERN}.")
        if any(IDS_FILE in word for word in self.words) and (broken := [test for test in pool if "\n" in test]):
            raise InputError(f"The id {broken[0]!r} has a line break, and {IDS_FILE} an id a line. Use {IDS}.")

    def run(self, tests: Sequence[str], on_verdict: OnVerdict) -> None:
        held: dict[str, RunnerVerdict] = {}
        for batch in self._batches(tests):
            held |= self._settle(batch)
            # Until the command has been seen to work, a missing test may be its fault, and is not recorded.
            while held and self._has_reported:
                test = next(iter(held))
                on_verdict(test, held.pop(test))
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

    def _settle(self, batch: list[str]) -> dict[str, RunnerVerdict]:
        """One crash or hang can cost a whole report, so the tests that it lacks run again, in halves."""
        attempt = self._attempt(batch)
        lacking = [test for test in batch if test not in attempt.verdicts]
        if len(batch) == 1 and lacking and not self._has_reported:
            self._fruitless += 1
            if self._fruitless >= MOST_FRUITLESS_TESTS:
                raise self._never_reported(batch[0], attempt.otherwise)
        if len(batch) == 1 or not lacking:
            return dict.fromkeys(lacking, attempt.otherwise) | attempt.verdicts
        started, middle = time.monotonic(), (len(lacking) + 1) // 2
        again = self._settle(lacking[:middle]) | (self._settle(lacking[middle:]) if lacking[middle:] else {})
        if not any(verdict.status not in (Status.PASSED, Status.SKIPPED) for verdict in again.values()):
            if attempt.otherwise.status is Status.HUNG and time.monotonic() - started > self.seconds / 2:
                self._batch_size = min(self._batch_size, middle)  # No hang: the batch was too long.
            else:
                # A second chance would hide a crash that comes only now and then.
                note = f"It passed when run again, but its batch of {len(batch)} had gone wrong, and no test shows why."
                doubt = replace(attempt.otherwise, output=f"{note}\n{attempt.otherwise.output}")
                again = {test: verdict if verdict.failed else doubt for test, verdict in again.items()}
        return attempt.verdicts | again

    def _attempt(self, batch: list[str]) -> _Attempt:
        # Each run gets a new folder for its reports, so that a stale one is never read.
        with tempfile.TemporaryDirectory(prefix="relest-batch-") as scratch:
            reports = Path(scratch, "reports")
            reports.mkdir()
            process = Supervised(self._filled(batch, Path(scratch), reports), self.folder, os.environ)
            try:
                status, printed = process.wait(self.seconds), process.printed()
            finally:
                process.end()
            if status is None:
                return _unreported(Status.HUNG, f"had not ended after {self.seconds:g} s", printed)
            try:
                reported = [test for path in sorted(reports.rglob("*.xml")) for test in read_junit(path)]
            except InputError as error:
                return _unreported(Status.CRASHED, f"wrote a report that cannot be used: {error}", printed)
        return self._read(batch, reported, status, printed)

    def _read(self, batch: list[str], reported: list[ReportedTest], status: int, printed: str) -> _Attempt:
        ending = describe_ending(status)
        if not reported:
            return _unreported(Status.CRASHED if status else Status.MISSING, f"{ending}, and reported no test", printed)
        matched, strangers = self._matcher.match(reported)
        verdicts = {test: matched[test] for test in batch if test in matched}
        self._has_reported |= bool(verdicts)
        if stranger := next((test for test in strangers if test.status == "failed"), None):
            # It may be a file that crashed, or a suite's own set-up or tear-down.
            failing = {test: verdict for test, verdict in verdicts.items() if verdict.status is Status.FAILED}
            what = f"also reported a failure of '{stranger.id}', which is not in the pool"
            return replace(_unreported(Status.ERROR, what, stranger.output), verdicts=failing)
        if status != 0 and not any(test.status == "failed" for test in reported):
            return _unreported(Status.CRASHED, f"{ending}, though its report shows no failure", printed)
        example = f"left it out of its report, which names tests as in '{reported[0].id}'"
        return replace(_unreported(Status.MISSING, example, printed), verdicts=verdicts)

    def _filled(self, batch: list[str], scratch: Path, reports: Path) -> list[str]:
        (scratch / "ids.txt").write_bytes(b"".join(os.fsencode(test) + b"\n" for test in batch))
        values = {
            IDS_FILE: str(scratch / "ids.txt"),
            PATTERN: f"^({'|'.join(map(_literally, batch))})$",
            REPORT: str(reports / "report.xml"),
            REPORTS: str(reports),
        }
        return [
            filled
            for word in self.words
            for filled in (batch if word == IDS else [_PLACEHOLDER.sub(lambda found: values[found[0]], word)])
        ]

    def _never_reported(self, test: str, verdict: RunnerVerdict) -> InputError:
        return InputError(
            f"The runner has reported none of the tests that it was given. Check the command, and that the pool's "
            f"ids are the names in its report. For '{test}':\n{verdict.output}"
        )


def parse_command(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--runner: {error}. Quote the command as for a shell.") from None
    for choices, what in (((IDS, IDS_FILE, PATTERN), "which tests to run"), ((REPORT, REPORTS), "where to write")):
        if not any(choice in word for word in words for choice in choices):
            raise InputError(f"--runner: the command is not told {what}. Put {' or '.join(choices)} in it.")
    if any(IDS in word and word != IDS for word in words):
        raise InputError(f"--runner: {IDS} becomes an argument for each test. Let it stand as a word of its own.")
    for before, word in pairwise(words):
        if re.fullmatch("-[a-z]*c", before) and PATTERN in word and any(Path(one).name in _SHELLS for one in words):
            raise InputError(f'--runner: a shell would run the ids in {PATTERN}. Pass it after the script, as "$0".')
    if operator := next((word for word in words if word in ("|", "&&", "||", ">", "<")), None):
        raise InputError(f"--runner: no shell reads the command, so '{operator}' means nothing. Use a script.")
    return words


def _literally(test: str) -> str:
    """Escapes only what is special in JavaScript's, CMake's, Go's and Python's patterns alike."""
    return re.sub(r"[\\^$.|?*+()\[\]{}]", r"\\\g<0>", test)


def _unreported(status: Status, what: str, printed: str) -> _Attempt:
    return _Attempt({}, RunnerVerdict(status, shortened(f"The runner {what}.\n{printed}")))
