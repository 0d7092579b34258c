"""A saved assessment: a line that says what is assessed, then a line for each outcome as it arrives.

Resuming replays the technique from its seed, and takes the outcomes that are here instead of running them.
"""

import json
import os
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, BinaryIO

from relest.assessment.saved.migrations import DESIGN, draws_other_tests
from relest.errors import InputError
from relest.execution.result import Result, Status, shortened

FORMAT = 1
_FINISHED, VOID = {"finished": True}, {"void": True}


class Journal:
    """Without a file it only remembers."""

    def __init__(self, file: BinaryIO | None = None, header: Mapping[str, Any] | None = None) -> None:
        self.header = header or {"design": DESIGN}
        self.has_earlier_design = draws_other_tests(self.header)
        self.at_most, self.is_exact = 1.0, False
        """The reliability that a report of more than the drawn tests leaves possible, and whether it had all."""
        self.outcomes: dict[str, bool] = {}
        self.reruns: dict[tuple[str, int], bool] = {}
        """Where outcomes vary: each test's second and later runs, by their numbers."""
        self.remarks: dict[str, str] = {}
        self.results: dict[str, Result] = {}
        """Of the failures of which more is known than that they failed."""
        self.statuses: dict[str, Status] = {}
        """Of those that a test framework judged."""
        self.changing: set[str] = set()
        """The tests that had the other outcome when they were run again."""
        self.reports: set[str] = set()
        """The digests of the reports that outcomes were taken from."""
        self.notes: list[Mapping[str, Any]] = []
        """Of a usage log: what it was, and which of its events were met."""
        self.comments: dict[str, str] = {}
        """What people noted beside their judgements."""
        self.batch: int | None = None
        """The size of a batch, if one was chosen before the first outcome."""
        self.finished = False
        self.is_holding = False
        """While it is true, outcomes are remembered but not saved, as a guard may yet refuse them."""
        self._held: list[Mapping[str, Any]] = []
        self._file, self._lock = file, threading.Lock()

    def record(self, test: str, result: Result, report: str | None = None, run: int = 1) -> None:
        """`report` is the digest of the report that it was taken from, if the test ran elsewhere."""
        entry: dict[str, Any] = {"test": test, "failed": result.failed}
        if result.failed and result.problem:
            entry["remark"] = result.problem
        if result.failed and (result.output or result.status is not Status.FAILED):
            details = {"status": result.status, "output": result.output}
            entry |= {"account": details} if result.digest else details
        if report:
            entry["report"] = report
        if run > 1:
            entry["run"] = run
        self._append(entry)

    def outcome(self, test: str, run: int = 1) -> bool | None:
        return self.outcomes.get(test) if run == 1 else self.reruns.get((test, run))

    def of_every_run(self) -> list[bool]:
        return [*self.outcomes.values(), *self.reruns.values()]

    @cached_property
    def old(self) -> "Journal":
        """The old release's outcomes, in a comparison."""
        return _OldRelease(self)

    def note(self, entry: Mapping[str, Any]) -> None:
        self._append({"usage": entry})

    def comment(self, test: str, text: str) -> None:
        if self.comments.get(test) != text:
            self._append({"test": test, "failed": self.outcomes[test], "note": text})

    def settle_batch(self, size: int) -> None:
        if size != self.batch:
            self._append({"batch": size})

    def mark_changing(self, test: str) -> None:
        self._append({"test": test, "failed": self.outcomes[test], "changes": True})

    def note_at_most(self, reliability: float, *, is_exact: bool) -> None:
        if (reliability, is_exact) != (self.at_most, self.is_exact):
            self._append({"at_most": reliability, "exact": is_exact, **(_FINISHED if self.finished else {})})

    def finish(self) -> None:
        self.is_holding = False
        if not self.finished:
            self._append(_FINISHED)

    def void(self) -> None:
        """No later run may go on from these outcomes, even if its identity is the same."""
        self._append(VOID)

    def take_in(self, entry: Mapping[str, Any]) -> None:
        self.finished = "finished" in entry
        if "at_most" in entry and entry["at_most"] <= self.at_most:
            self.at_most, self.is_exact = entry["at_most"], bool(entry.get("exact"))
        if "usage" in entry:
            self.notes.append(entry["usage"])
        self.batch = entry.get("batch", self.batch)
        if "old" in entry:
            self.old.take_in(entry["old"])
        if "test" in entry:
            if "run" in entry:
                self.reruns[entry["test"], entry["run"]] = entry["failed"]
            else:
                self.outcomes[entry["test"]] = entry["failed"]
            if entry.get("changes"):
                self.changing.add(entry["test"])
            if "remark" in entry:
                self.remarks[entry["test"]] = entry["remark"]
            if "note" in entry:
                self.comments[entry["test"]] = note = str(entry["note"])
                if entry["failed"]:
                    self.results[entry["test"]] = Result(Status.FAILED, shortened(note))
            if "report" in entry:
                self.reports.add(str(entry["report"]))
            details = entry.get("account", entry)
            if isinstance(details, dict) and details.get("status") in list(Status):
                self.results[entry["test"]] = Result(Status(details["status"]), str(details.get("output", "")))
                if details is entry:
                    self.statuses[entry["test"]] = Status(entry["status"])

    def _append(self, entry: Mapping[str, Any]) -> None:
        with self._lock:
            self.take_in(entry)
            self._held.append(entry)
            if not self.is_holding:
                if self._file:
                    write_whole(self._file, b"".join(map(line_of, self._held)))
                self._held.clear()


class _OldRelease(Journal):
    def __init__(self, whole: Journal) -> None:
        super().__init__()
        self._whole = whole

    def _append(self, entry: Mapping[str, Any]) -> None:
        self._whole._append({"old": entry})


def is_entry(entry: object) -> bool:
    return isinstance(entry, dict) and (
        entry in (_FINISHED, VOID)
        or is_entry(entry.get("old"))
        or isinstance(entry.get("usage"), dict)
        or (isinstance(entry.get("batch"), int) and entry["batch"] > 0)
        or isinstance(entry.get("at_most"), float)
        or (isinstance(entry.get("test"), str) and isinstance(entry.get("failed"), bool))
    )


def write_whole(file: BinaryIO, lines: bytes) -> None:
    """A full disk may take half a line, which must not stay in front of a later one."""
    size = os.fstat(file.fileno()).st_size
    try:
        while lines:
            lines = lines[file.write(lines) :]
    except OSError as error:
        with suppress(OSError):
            file.truncate(size)
        raise InputError(
            f"{file.name} cannot be written ({error.strerror}). The outcomes saved so far are intact: "
            "make room, and run the same command again."
        ) from None


def line_of(entry: Mapping[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"
