"""One pytest process, which has collected the suite and runs tests on request."""

import json
import os
import select
import signal
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.execution.process import Supervised, describe_ending
from relest.execution.result import Result, Status, shortened
from relest.execution.runners.pytest.project import STANDALONE

SERVER = STANDALONE / "serve_pytest.py"
COLLECTION_SECONDS = 600.0
LAST_WORDS_SECONDS = 2.0
EXIT_SECONDS = 10.0
POLL_SECONDS = 0.2
MOST_ERRORS_SHOWN = 3
MOST_LAST_WORDS = 2000
TESTS_FAILED = 1
PAUSE = "pause"
"""In place of the next test: keep the fixtures that all tests share."""

Message = dict[str, Any]


class CollectionError(InputError):
    """pytest cannot collect the suite. The message ends with pytest's own."""


class _Lost(Exception):
    def __init__(self, status: Status, output: str) -> None:
        self.result = Result(status, shortened(output))


@dataclass(frozen=True)
class CollectedTest:
    """A test as pytest collected it."""

    id: str
    """pytest's node id; where two tests have the same, the second is `id #2`."""
    function: str
    """The id without its parameters."""
    marked: Mapping[str, str] = field(default_factory=dict)
    """The arguments of its marker `relest`."""
    skip: bool = False
    seconds: float = 0.0
    """The project's own time limit for it, or 0."""


@dataclass(frozen=True)
class Collection:
    tests: list[CollectedTest]
    """In pytest's order."""
    errors: list[str]
    skipped_files: list[str]
    deselected: int
    settings_file: str
    failed_imports: dict[str, list[str]]
    """The modules whose import failed without stopping the collection, each with the files that asked for it."""
    without_cases: list[str]
    """The test functions that are skipped because their list of parameters is empty."""

    def describe_errors(self) -> str:
        more = len(self.errors) - MOST_ERRORS_SHOWN
        return "\n\n".join(self.errors[:MOST_ERRORS_SHOWN]) + (f"\n\nand {more} more errors" if more > 0 else "")


@dataclass(frozen=True)
class WorkerCommand:
    python: Sequence[str]
    """The command that starts the interpreter."""
    arguments: Sequence[str]
    folder: Path
    environment: Mapping[str, str]


class Worker:
    def __init__(self, launch: WorkerCommand, on_import: Callable[[Mapping[str, str]], None]) -> None:
        """Raises CollectionError if pytest does not get as far as a list of tests."""
        self._on_import, self._received = on_import, bytearray()
        (their_input, self._requests), (self._replies, their_output) = os.pipe(), os.pipe()
        command = [*launch.python, str(SERVER), str(their_input), str(their_output), *launch.arguments]
        try:
            self._process = Supervised(command, launch.folder, launch.environment, (their_input, their_output))
        finally:
            os.close(their_input)
            os.close(their_output)
        self.alive = True
        self.passed: list[str] = []
        """The tests that have passed since the shared fixtures were set up."""
        self.is_cold, self._saw_failure = True, False
        try:
            self.collection = _collection(self._receive(COLLECTION_SECONDS))
        except _Lost as lost:
            raise CollectionError(lost.result.output) from None
        except BaseException:
            self.end()
            raise

    def run(self, index: int, following: int | str | None, seconds: float) -> Result:
        """Run the test at `index` of the collection. Fixtures that `following` does not need are torn down."""
        started, trace = time.monotonic(), b""
        try:
            reply = self._ask({"test": index, "next": following}, seconds)
            trace = bytes.fromhex(reply["trace"])
            result = judge(reply["reports"])
            if reply["never_ran"] and not result.failed:
                result = Result(
                    Status.FAILED, f"Nothing awaited or ran {reply['never_ran'][0]}, so it checked nothing."
                )
        except _Lost as lost:
            result = lost.result
        self.is_cold = False
        self._saw_failure |= result.status in (Status.FAILED, Status.ERROR, Status.FLAKY)
        return Result(result.status, result.output, time.monotonic() - started, trace=trace)

    def finish(self, seconds: float) -> str | None:
        """Tear the shared fixtures down and end. Returns what went wrong, if anything did."""
        if not self.alive:
            return None
        try:
            problem = self._ask({}, seconds)["problem"]
            status = self._process.wait(EXIT_SECONDS)  # Plug-ins and exit handlers clean up.
            is_explained = status == TESTS_FAILED and (self._saw_failure or self.collection.errors)
            if status and self.passed and not (problem or is_explained):
                said = shortened(self._process.printed(), MOST_LAST_WORDS)
                problem = f"After the last test, pytest {describe_ending(status)}.\n{said}"
        except _Lost as lost:
            problem = lost.result.output
        self.end()
        return problem

    def interrupt(self) -> None:
        """As Ctrl-C does, which lets fixtures clean up. Any thread may call this."""
        self._process.send(signal.SIGINT)
        self._process.wait(EXIT_SECONDS)
        self._process.send(signal.SIGKILL)

    def end(self) -> None:
        if self.alive:
            self.alive = False
            self._process.end()
            os.close(self._requests)
            os.close(self._replies)

    def _ask(self, request: Message, seconds: float) -> Message:
        self._process.forget_printed()
        try:
            os.write(self._requests, json.dumps(request).encode() + b"\n")
        except BrokenPipeError:
            raise self._crashed() from None
        return self._receive(seconds)

    def _receive(self, seconds: float) -> Message:
        deadline = time.monotonic() + seconds
        waiting = select.poll()
        waiting.register(self._replies, select.POLLIN)
        while not self._received.endswith(b"\n"):
            if waiting.poll(1000 * POLL_SECONDS):
                if not (block := os.read(self._replies, 2**20)):
                    raise self._crashed()
                self._received += block
            elif self._process.wait(0) is not None and not waiting.poll(0):  # A child may hold the pipe open.
                raise self._crashed()
            elif time.monotonic() > deadline:
                self._process.send(signal.SIGABRT)  # pytest then prints where it was.
                self._process.wait(LAST_WORDS_SECONDS)
                raise self._lost(Status.HUNG, f"It had not ended after {seconds:g} s, and was stopped.")
        try:
            message = json.loads(self._received)
        except ValueError:
            raise self._lost(Status.CRASHED, "Something wrote into the pipe from pytest to relest.") from None
        self._received.clear()
        self._on_import(message["modules"])
        return message

    def _crashed(self) -> _Lost:
        status = self._process.wait(EXIT_SECONDS)
        return self._lost(
            Status.CRASHED, f"pytest {'stopped answering' if status is None else describe_ending(status)}."
        )

    def _lost(self, status: Status, reason: str) -> _Lost:
        lost = _Lost(status, f"{reason}\n{self._process.printed()}")
        self.end()
        return lost


def judge(reports: Sequence[Message]) -> Result:
    """A test passes only if its body ran and passed, and no attempt, phase or subtest did anything else."""
    output = shortened("\n".join(dict.fromkeys(report["text"] for report in reports if report["text"])))
    own = [report for report in reports if not report["subtest"]]
    calls = [report["outcome"] for report in own if report["when"] == "call"]
    failed = {report["when"] for report in reports if report["outcome"] not in ("passed", "skipped")}
    attempts = sum(report["when"] == "setup" for report in own)
    if attempts > 1 and calls[-1:] == ["passed"] and failed:
        return Result(Status.FLAKY, f"It passed only at attempt {attempts}.\n{output}")
    if failed:
        return Result(Status.FAILED if "call" in failed else Status.ERROR, output)
    if any(report["xfail"] for report in reports):
        return Result(Status.EXPECTED_TO_FAIL, output)
    if any(report["outcome"] == "skipped" for report in own):
        return Result(Status.SKIPPED, output)
    return Result(Status.PASSED) if calls else Result(Status.MISSING, "pytest did not run the test's body.")


def _collection(message: Message) -> Collection:
    tests, uses = [], Counter[str]()
    for test in message["tests"]:
        uses[test["id"]] += 1
        name = test["id"] if uses[test["id"]] == 1 else f"{test['id']} #{uses[test['id']]}"
        tests.append(CollectedTest(**test | {"id": name}))
    errors = [f"ERROR collecting {error['id']}\n{error['text']}" for error in message["errors"]]
    return Collection(
        tests,
        errors,
        message["skipped_files"],
        message["deselected"],
        message["settings_file"],
        message["failed_imports"],
        message["without_cases"],
    )
