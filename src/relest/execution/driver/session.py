"""One driver process, in its sandbox or its scratch folder, for the length of a batch."""

import hashlib
import math
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from relest.errors import InputError, RelestError
from relest.execution.driver.addresses import warn_of_moving_addresses
from relest.execution.driver.inputs import packed_inputs
from relest.execution.driver.launch import Launch
from relest.execution.driver.namespace import own_processes
from relest.execution.driver.requests import RequestEncoder
from relest.execution.driver.scratch import Scratch
from relest.execution.driver.surroundings import read_log
from relest.execution.driver.toolchain import DRIVER, FORK_SERVER, WRAPPER, native_tools
from relest.execution.driver.wire import NO_CONTENT, NOT_STARTED, REPORT, blob, counted, text, texts, word
from relest.execution.model import Program, TestCase
from relest.execution.result import Result, Status
from relest.execution.runner import Harness
from relest.execution.sandbox import TOP, sandbox_command, use_sandbox
from relest.files.places import allows_programs, temporary_for_programs

_ENDINGS = (Status.PASSED, Status.CRASHED, Status.HUNG, Status.FLOODED)
"""By the driver's codes. A test that exits has passed until the oracle says otherwise."""
_FINISHED = (Status.PASSED, Status.CRASHED)
_MESSAGE_BYTES, _TESTS_A_MESSAGE = 2**22, 256
_TOP = TOP.encode()


@dataclass(frozen=True)
class Batch:
    program: Program
    harness: Harness
    tests: Sequence[TestCase]
    keep_output: bool


class Connection:
    def __init__(self, batch: Batch, driver: subprocess.Popen[bytes], encoder: RequestEncoder, top: str) -> None:
        assert driver.stdin and driver.stdout and driver.stderr
        self._batch, self._encoder, self._top = batch, encoder, os.fsencode(top)
        self._requests, self._reports, self._complaints = driver.stdin, driver.stdout, driver.stderr

    def run_all(self) -> Iterator[Result]:
        """The result of each test of the batch, in order."""
        limit, count = word(math.ceil(self._batch.harness.limits.seconds * 1000)), len(self._batch.tests)
        start, most = 0, 4
        while start < count:
            requests, size = [], 0
            for index in range(start, min(start + most, count)):
                requests.append(limit + self._request(index))
                if (size := size + len(requests[-1])) > _MESSAGE_BYTES:
                    break
            self.send(counted(requests))
            yield from map(self._observe, range(start, start + len(requests)))
            start, most = start + len(requests), min(_TESTS_A_MESSAGE, 4 * most)

    def send(self, message: bytes) -> None:
        try:
            self._requests.write(blob(message)[:-1])
            self._requests.flush()
        except BrokenPipeError:
            raise self._stopped() from None

    def _request(self, index: int) -> bytes:
        try:
            return self._encoder.encode(self._batch.tests[index])
        except ValueError as problem:
            raise InputError(f"{self._batch.program.name}, test {index + 1}: {problem}. Mend the test.") from None

    def _read(self, size: int) -> bytes:
        content = self._reports.read(size)
        if len(content) < size:
            raise self._stopped()
        return content

    def _read_output(self, size: int) -> bytes:
        # Outside the sandbox every batch has a folder of its own, whose name must not tell versions apart.
        return self._read(size).replace(self._top, _TOP)

    def _stopped(self) -> RelestError:
        reason = self._complaints.read().decode(errors="replace").strip() or "it was killed"
        return RelestError(f"The runner stopped during the tests of {self._batch.program.folder}: {reason}")

    def _observe(self, index: int) -> Result:
        batch, oracle = self._batch, self._batch.harness.compared
        code, status, stdout_size, stderr_size, seconds = REPORT.unpack(self._read(REPORT.size))
        if code == NOT_STARTED:
            raise InputError(
                f"{batch.program.folder / (batch.program.executable or '')}: cannot be started for test "
                f"{index + 1} ({os.strerror(status)}). Check that it is executable, or set `program.interpreter`."
            )
        ending = _ENDINGS[code]
        stdout = self._read_output(stdout_size)
        stderr = self._read_output(stderr_size) if stderr_size else b""
        trace = self._read(batch.harness.trace_bytes) if batch.harness.trace_bytes else b""
        streams, problem = [stdout if oracle.stdout else b"", stderr if oracle.stderr else b""], None
        if batch.harness.pool.surroundings and batch.tests[index].script is None:
            streams = [streams[1] + streams[0]]  # SIR keeps both in one file, where the unbuffered one comes first.
        elif batch.harness.pool.surroundings and ending is Status.PASSED:
            log = read_log(stderr, stdout)
            streams, stderr, problem = streams[:1], b"", log.problem
            if log.fatal_signal:
                ending = Status.FLOODED if log.fatal_signal == signal.SIGXFSZ else Status.CRASHED
                status = log.fatal_signal
        compared = [b"%d" % status if oracle.exit_status or ending is Status.CRASHED else b"", *streams]
        files: dict[str, bytes | None] = {}
        for name in (*oracle.files, *batch.tests[index].outputs):
            size = int.from_bytes(self._read(4), sys.byteorder)
            content = files[name] = self._read_output(size) if size < NO_CONTENT else None
            compared += [word(max(size, NO_CONTENT - 1)), content or b""]
        # What a test had written when it was cut short depends on the moment.
        # The parts' lengths go first, so that no bytes can pass from one part to the next unseen.
        joined = b"%a%b" % ([*map(len, compared)], b"".join(compared)) if ending in _FINISHED else b""
        digest = hashlib.blake2b(joined, digest_size=16).digest()
        if batch.keep_output:
            return Result(ending, "", seconds, problem, digest, status, stdout, stderr, trace, files)
        return Result(ending, "", seconds, problem, digest, status, b"", b"", trace, {})


@contextmanager
def connect(batch: Batch, plan_launch: Callable[[str], Launch]) -> Iterator[Connection]:
    name = batch.program.name
    if name in ("", ".", "..") or "/" in name or "\0" in name:
        raise InputError(f"The program's name, {name!r}, is no file name. Set `program.name` to one.")
    tools = native_tools()
    sandboxed = use_sandbox(batch.harness.settings.sandbox)
    with ExitStack() as stack:
        top = TOP
        if not sandboxed:
            # The names are all of one length, so that paths take the same room in every batch.
            private = Path(tempfile.mkdtemp(prefix="relest-", dir=temporary_for_programs())).resolve()
            stack.callback(shutil.rmtree, private, ignore_errors=True)
            (private / "top").mkdir()
            top = str(private / "top")
        launch = plan_launch(top)
        around = batch.harness.pool.surroundings
        untouched = around.untouched(batch.tests) if around and sandboxed else {}
        scratch = _lay_out(batch, launch, top, untouched)
        if not launch.interpreter:
            warn_of_moving_addresses()
        # The sandbox would show a folder on a noexec file system as noexec too.
        shown = {name: folder for name, folder in launch.mounts.items() if sandboxed and allows_programs(folder)}
        for name in launch.mounts.keys() - shown.keys():
            scratch.add_copy(launch.mounts[name], f"{top}/{name}")
        has_scripts = around is not None and any(test.script for test in batch.tests)
        prefix = list(own_processes()) if has_scripts and not sandboxed else []
        if sandboxed:
            needed = [launch.interpreter, launch.interpreter.resolve()] if launch.interpreter else []
            needed += around.commands.values() if around else ()
            shown |= {f"{scratch.subject}/{place}".removeprefix(f"{TOP}/"): path for place, path in untouched.items()}
            prefix = sandbox_command({**shown, "runner": tools}, needed)
            tools = Path(TOP, "runner")
        driver = stack.enter_context(_driver([*prefix, str(tools / DRIVER)]))
        encoder = RequestEncoder(launch, scratch, batch.harness.compared)
        connection = Connection(batch, driver, encoder, top)
        connection.send(_describe(batch, launch, scratch, tools))
        yield connection


def _lay_out(batch: Batch, launch: Launch, top: str, mounted: Mapping[str, Path]) -> Scratch:
    name, command = batch.program.name, (launch.executable, *launch.arguments[1:])
    if around := batch.harness.pool.surroundings:
        scratch = Scratch(top, name, around.working_folder)
        around.lay_out(scratch, name, command, native_tools() / WRAPPER, mounted)
        return scratch
    scratch = Scratch(top, name)
    scratch.add_command(name, command)
    if batch.harness.pool.inputs is not None:
        scratch.add_packed(packed_inputs(batch.harness.pool, batch.harness.pool.inputs), scratch.working_folder)
    return scratch


def _describe(batch: Batch, launch: Launch, scratch: Scratch, tools: Path) -> bytes:
    paths = (scratch.top, scratch.working_folder, str(tools / FORK_SERVER) if launch.preload else "")
    numbers = (
        launch.memory_mb,
        math.ceil(batch.harness.limits.output_mb * 2**20),
        batch.harness.trace_bytes,
        batch.keep_output or batch.harness.compared.stderr or batch.harness.pool.surroundings is not None,
        launch.one_core,
    )
    server = (text(launch.executable), texts(launch.server))
    return b"".join((*map(text, paths), *server, *map(word, numbers), scratch.encode()))


@contextmanager
def _driver(command: list[str]) -> Iterator[subprocess.Popen[bytes]]:
    """The driver ends its tests and leaves when its input closes, also if this process is killed."""
    pipe = subprocess.PIPE
    driver = subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=2**16, env={}, cwd="/", start_new_session=True
    )
    try:
        yield driver
    finally:
        for stream in filter(None, (driver.stdin, driver.stdout, driver.stderr)):
            with suppress(BrokenPipeError):
                stream.close()
        driver.wait()
