"""Run a build's commands in a fixed environment."""

import os
import re
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from relest.errors import InputError

BUILD_SECONDS = 3600
MESSAGE_LINES = 20
PRINTED_BYTES = 2**24
# What finds the toolchain is passed on. What changes the built program (CFLAGS, MAKEFLAGS, LANG) is not.
INHERITED = ("PATH", "HOME", "TMPDIR", "JAVA_HOME", "CONDA_PREFIX", "CONDA_BUILD_SYSROOT", "LD_LIBRARY_PATH")
# SOURCE_DATE_EPOCH fixes __DATE__ and __TIME__.
FIXED = {"LC_ALL": "C.UTF-8", "TZ": "UTC", "SOURCE_DATE_EPOCH": "946684800"}

_CAUSE = re.compile(r"error:|undefined (ref|symbol)|multiple definition|cannot find|: not found|No rule to make")
_ONLY_A_SUMMARY = re.compile(r"ld returned \d+ exit status|linker command failed|warning:")
_ONCE_ALLOWED = re.compile(r"error:.*\[-W(implicit-|int-conversion|incompatible-pointer-types|return-mismatch)")


class BuildError(InputError):
    """A version does not build. The message ends with the compiler's own."""


def run_build_command(
    command: str | Sequence[str], tree: Path, cflags: str = "", inherited: Sequence[str] = INHERITED
) -> None:
    """Run a shell command or an argument list in `tree`; raise BuildError with the lines that say why."""
    status, printed = _run(command, tree, cflags, inherited=inherited)
    if status != 0:
        raise BuildError(_excerpt(printed) or f"exit status {status}")


def printed_by(command: Sequence[str], tree: Path) -> str:
    """All that the command prints, whether or not it succeeds."""
    return _run(shlex.join(command), tree, "", most_bytes=None)[1]


def _run(
    command: str | Sequence[str],
    tree: Path,
    cflags: str,
    most_bytes: int | None = PRINTED_BYTES,
    inherited: Sequence[str] = INHERITED,
) -> tuple[int, str]:
    environment = {name: os.environ[name] for name in inherited if name in os.environ}
    started = time.monotonic()
    with tempfile.TemporaryFile() as printed:
        process = subprocess.Popen(
            ["/bin/sh", "-ec", command] if isinstance(command, str) else command,
            cwd=tree,
            env=environment | FIXED | {"RELEST_CFLAGS": cflags},
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.STDOUT,
        )
        # `wait` with a time-out would poll, and add up to 50 ms to each command.
        deadline = threading.Timer(BUILD_SECONDS, process.kill)
        try:
            deadline.start()
            status = process.wait()
            if status == -signal.SIGKILL and time.monotonic() - started >= BUILD_SECONDS:
                raise BuildError(f"the build did not end within {BUILD_SECONDS} s")
        finally:
            deadline.cancel()
            process.kill()
            process.wait()
        printed.seek(max(printed.seek(0, os.SEEK_END) - most_bytes, 0) if most_bytes else 0)
        return status, printed.read().decode(errors="replace")


def _excerpt(printed: str) -> str:
    """The lines from the first that names a cause, or else the last ones."""
    lines = printed.strip().splitlines()
    causes = (number for number, line in enumerate(lines) if _CAUSE.search(line) and not _ONLY_A_SUMMARY.search(line))
    start = next(causes, max(len(lines) - MESSAGE_LINES, 0))
    excerpt = "\n".join(line[:300] for line in lines[start : start + MESSAGE_LINES])
    if _ONCE_ALLOWED.search(excerpt):
        excerpt += "\nFrom gcc 14 on, such old C needs -fpermissive: add it to the build's flags."
    return excerpt
