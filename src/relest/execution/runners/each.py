"""A command that runs once for each test, and gives its verdict as its exit status."""

import hashlib
import json
import os
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from typing import IO

from relest.errors import InputError
from relest.execution.driver.runner import trimmed
from relest.execution.process import Supervised
from relest.execution.result import MOST_OUTPUT, OnResult, Result, Status
from relest.execution.runner import Runner
from relest.execution.symptoms import message_of
from relest.execution.updates import without_update_variables
from relest.progress import notice

TRY_LATER = 75
"""EX_TEMPFAIL of sysexits.h."""
NOT_STARTED = (126, 127)
"""What a shell or `env` gives for a command that it cannot start."""
PAUSES = (0.5, 1, 2, 4, 8)
POLL_SECONDS = 0.05
_KEPT = "That is no failure of the program. The outcomes so far are saved, and the same command goes on from here."


class EachRunner(Runner):
    """A test's `arguments` are its whole command, which runs in `program.folder` with the user's environment.

    Its standard input is its own file `stdin`. `pool.listing` says of each test whether JSON is expected of it.
    """

    @property
    def may_load_copies(self) -> bool:
        return False

    def run(
        self,
        positions: Sequence[int],
        on_result: OnResult,
        *,
        reference: Sequence[Result] | None = None,
        excerpt_bytes: int = 0,
        last: bool = False,
    ) -> None:
        errors: list[Exception] = []
        stopping = threading.Event()

        def run_one(position: int) -> None:
            # After an error no test begins, but those under way are paid for, and so are finished and told.
            try:
                if not stopping.is_set() and (result := self._settled(position, stopping)):
                    on_result(position, result.excerpt(excerpt_bytes))
            except Exception as error:
                errors.append(error)
                stopping.set()

        try:
            with ThreadPool(max(min(self.harness.jobs, len(positions)), 1)) as threads:
                threads.map(run_one, positions, chunksize=1)
        finally:
            stopping.set()
        if self.harness.undo_changes:
            self.harness.undo_changes()
        if errors:
            raise errors[0]

    def _settled(self, position: int, stopping: threading.Event) -> Result | None:
        name = self.pool.names[position]
        for pause in (*PAUSES, None):
            run = self._attempt(position)
            if not run.exited or run.exit_status != TRY_LATER:
                break
            if pause is None:
                raise _stop(f"still asks to try test {name} later (status 75), after {sum(PAUSES):g} s", run)
            notice(f"on test {name} the command asks to try later (status 75); waiting {pause:g} s.")
            if stopping.wait(pause):
                return None
        if run.exited and run.exit_status in NOT_STARTED:
            raise _stop(f"cannot start what it needs for test {name} (status {run.exit_status})", run)
        if run.status is Status.HUNG:
            notice(f"test {name} had not ended after {self.harness.limits.seconds:g} s (--timeout), and fails.")
        return run

    def _attempt(self, position: int) -> Result:
        test, limits = self.pool.tests[position], self.harness.limits
        most, started = int(limits.output_mb * 2**20), time.monotonic()
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
            given.write(test.files.get(test.stdin or "", b""))
            given.seek(0)
            try:
                environment = without_update_variables(os.environ)
                process = Supervised(test.arguments, self.program.folder, environment, stdin=given, stdout=printed)
            except InputError as error:
                raise InputError(f"Test {self.pool.names[position]}: {error} {_KEPT}") from None
            try:
                code, status = None, Status.PASSED
                while status is Status.PASSED and code is None:
                    code = process.wait(POLL_SECONDS)
                    if max(_size(printed), process.bytes_printed) > most:
                        status = Status.FLOODED
                    elif code is None and time.monotonic() - started > limits.seconds:
                        status = Status.HUNG
                stderr = process.printed().encode()
            finally:
                process.end()
            stdout = os.pread(printed.fileno(), MOST_OUTPUT if status is Status.FLOODED else most, 0)
        if code and status is Status.PASSED:
            status = Status.CRASHED if code < 0 else Status.FAILED
        if status is Status.PASSED and not self._prints_expected(position, stdout):
            status = Status.FAILED
        digest = hashlib.blake2b(b"%d %b" % (code or 0, stdout), digest_size=16).digest()
        return Result(status, "", time.monotonic() - started, None, digest, abs(code or 0), stdout, stderr)

    def _prints_expected(self, position: int, stdout: bytes) -> bool:
        if self.pool.expected is None:
            return True
        expected = self.pool.expected[position]
        if trimmed(stdout) == trimmed(expected):
            return True
        with suppress(ValueError, RecursionError):
            return bool(self.pool.listing[position]) and _canonical(stdout) == _canonical(expected)
        return False


def _stop(what: str, run: Result) -> InputError:
    said = f" It printed:\n{message}" if (message := message_of(run)) else ""
    return InputError(f"The command {what}. {_KEPT}{said}")


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _canonical(text: bytes) -> str:
    """Neither spacing, the order of keys nor 2.0 for 2 makes other JSON, but `true` is not 1."""
    return json.dumps(
        json.loads(text, parse_float=lambda word: int(n) if (n := float(word)).is_integer() else n), sort_keys=True
    )


RUNNER = EachRunner
