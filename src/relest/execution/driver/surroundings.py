"""The folders of a SIR object around a test, and what a scripted test's log says of its run.

A scripted test starts the program as source/NAME.exe, which is c/wrapper.c. Its shell writes to LOG,
and COLLECT ends it by printing outputs/ as the test's standard output and the log as its standard error.
"""

import re
import signal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from relest.execution.driver.scratch import Scratch
from relest.execution.model import TestCase

SCRIPTS = "testplans.alt/testscripts"
LOG, COLLECT = "source/.log", "source/.collect"
NOTE = "@relest"
"""Opens a line of the log that says `failed REASON`, `background`, `ran` or `finished`, or is the wrapper's."""
WORD = re.compile(r"[\w.+~-]+")

_EMPTY_FOLDERS = ("scripts", "traces", "source/.program")
_MESSAGE_LETTERS = 160
_NOTED = re.compile(rf"{NOTE} (\w+) ?(.*)")
_SENT_BY_SCRIPTS = (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGKILL, signal.SIGTERM)


@dataclass(frozen=True)
class Surroundings:
    """What the tests of an STImpL pool expect around them. Places are paths within the object."""

    working_folder: str = "inputs"
    copies: Mapping[str, Path] = field(default_factory=dict)
    """Folders by place. Their files keep their time stamps."""
    large: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """Places within the copies that are costly to copy, each with the words by which a test may name it."""
    commands: Mapping[str, Path] = field(default_factory=dict)
    """What the scripts need on PATH, by name."""
    program_on_path: bool = True

    def untouched(self, tests: Sequence[TestCase]) -> dict[str, Path]:
        """The large places that none of these tests names, with their sources. They can be shown read-only."""
        if not self.large:
            return {}
        text = " ".join(part for test in tests for part in (test.script or "", test.stdin or "", *test.arguments))
        words = set(WORD.findall(text))
        return {
            place: source / Path(place).relative_to(copy)
            for place, names in self.large.items()
            for copy, source in self.copies.items()
            if names.isdisjoint(words) and Path(place).is_relative_to(copy)
        }

    def lay_out(
        self, scratch: Scratch, name: str, command: Sequence[str], wrapper: Path, mounted: Mapping[str, Path]
    ) -> None:
        def at(place: str) -> str:
            return f"{scratch.subject}/{place}"

        for place in (*_EMPTY_FOLDERS, SCRIPTS, self.working_folder):
            scratch.add_folder(at(place))
        scratch.leave_out(map(at, mounted))
        for place, source in self.copies.items():
            scratch.add_copy(source, at(place), executable=place == SCRIPTS, keep_times=True)
        scratch.add_starter(at("testscripts"), [at(SCRIPTS)])
        scratch.add_starter(at(f"source/.program/{name}.exe"), command)
        for place in (program_place(name), COLLECT):
            scratch.add_executable(at(place), wrapper.read_bytes())
        for known_as, path in self.commands.items():
            scratch.add_command(known_as, [str(path)])
        if self.program_on_path:
            scratch.add_command(name, [at(program_place(name))])


def program_place(name: str) -> str:
    return f"source/{name}.exe"


@dataclass(frozen=True)
class LogReading:
    fatal_signal: int | None
    problem: str | None
    """Why the test did not run as it was meant to."""


def read_log(log: bytes, output: bytes = b"") -> LogReading:
    """A shell that cannot start the program may say why in the test's `output`."""
    said = output[:_MESSAGE_LETTERS].partition(b"\n")[0].decode(errors="backslashreplace")
    fatal, problem, message, events = None, None, "", set[str]()
    for line in log.decode(errors="backslashreplace").splitlines():
        if not (noted := _NOTED.search(line)):
            message = line.strip() or message
            continue
        event, detail = noted.groups()
        if event == "failed":
            problem = problem or _with_message(detail, message)
        elif event == "ran" and events.isdisjoint({"started", "background"}):
            problem = problem or _with_message("the program never starts", message or said)
        elif event == "signal" and detail.isdigit() and _is_crash(int(detail), "background" in events):
            fatal = fatal or int(detail)
        events.add(event)
        message = ""
    if "started" not in events:
        problem = problem or _with_message("the program never starts", message)
    elif "finished" not in events:
        problem = problem or _with_message("the shell stops before the test's end", message)
    return LogReading(fatal, problem)


def _is_crash(number: int, in_background: bool) -> bool:
    """A pipe's reader may leave early, and a test runs in the background so that its script can stop it."""
    return number != signal.SIGPIPE and not (in_background and number in _SENT_BY_SCRIPTS)


def _with_message(problem: str, message: str) -> str:
    if len(message) > _MESSAGE_LETTERS:
        message = f"{message[: _MESSAGE_LETTERS // 2]}…{message[-_MESSAGE_LETTERS // 2 :]}"
    return f"{problem} ({message})" if message else problem
