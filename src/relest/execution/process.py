"""A runner's process, which ends together with all that it started, even if relest is killed."""

import contextlib
import os
import signal
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

from relest.errors import InputError
from relest.execution.result import MOST_OUTPUT

# It leads the process group, and its input closes when relest ends, however that comes about.
_WATCHDOG = ("/bin/sh", "-c", "trap '' ABRT HUP INT TERM; read line; kill -s KILL 0")


class Supervised:
    def __init__(
        self,
        command: Sequence[str],
        folder: Path,
        environment: Mapping[str, str],
        pass_fds: Sequence[int] = (),
        *,
        stdin: IO[bytes] | None = None,
        stdout: IO[bytes] | None = None,
    ) -> None:
        """Without `stdout`, both streams go to one log."""
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115 (`end` closes it)
        self._watchdog = subprocess.Popen(
            _WATCHDOG, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, process_group=0
        )
        try:
            self._process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=stdin or subprocess.DEVNULL,
                stdout=stdout or self._log,
                stderr=self._log,
                pass_fds=pass_fds,
                process_group=self._watchdog.pid,
            )
        except (OSError, ValueError) as error:
            self._watchdog.communicate()
            self._log.close()
            reason = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"{command[0]} cannot be started ({reason}). Check the command.") from None

    def wait(self, seconds: float) -> int | None:
        """Its exit status, or None if it still runs after that time."""
        try:
            return self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            return None

    def send(self, number: signal.Signals) -> None:
        if self._watchdog.returncode is None:  # Until it is waited for, no other group can have its number.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._watchdog.pid, number)

    def printed(self) -> str:
        """The end of what it has printed since the last call of `forget_printed`."""
        size = self.bytes_printed
        return os.pread(self._log.fileno(), MOST_OUTPUT, max(size - MOST_OUTPUT, 0)).decode(errors="replace").strip()

    @property
    def bytes_printed(self) -> int:
        return os.fstat(self._log.fileno()).st_size

    def forget_printed(self) -> None:
        self._log.truncate(0)

    def end(self) -> None:
        self.send(signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._watchdog.wait()
        if self._watchdog.stdin:
            self._watchdog.stdin.close()
        self._log.close()


def describe_ending(status: int) -> str:
    if status >= 0:
        return f"ended with exit status {status}"
    return f"died of signal {-status} ({signal.strsignal(-status)})"
