"""A saved assessment: a line that says what is assessed, then a line for each outcome as it arrives.

Resuming replays the technique from its seed, and takes the outcomes that are here instead of running them.
"""

import json
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from relest.assessment.saved.attempts import Attempt, attempt_in, is_by_hand
from relest.assessment.saved.migrations import DESIGN, draws_other_tests, was_read_otherwise
from relest.errors import InputError
from relest.execution.result import Result, Status
from relest.files.locks import locked_itself
from relest.progress import notice
from relest.wording import listed

FORMAT = 1
_FINISHED, _VOID = {"finished": True}, {"void": True}


class Journal:
    """Without a file it only remembers."""

    def __init__(self, file: BinaryIO | None = None, header: Mapping[str, Any] | None = None) -> None:
        self.header = header or {"design": DESIGN}
        self.has_earlier_design = draws_other_tests(self.header)
        self.at_most, self.is_exact = 1.0, False
        """The reliability that a report of more than the drawn tests leaves possible, and whether it had all."""
        self.outcomes: dict[str, bool] = {}
        self.remarks: dict[str, str] = {}
        self.results: dict[str, Result] = {}
        """Of the failures of which more is known than that they failed."""
        self.statuses: dict[str, Status] = {}
        """Of those that a test framework judged."""
        self.changing: set[str] = set()
        """The tests that had the other outcome when they were run again."""
        self.reports: set[str] = set()
        """The digests of the reports that outcomes were taken from."""
        self.finished = False
        self.is_holding = False
        """While it is true, outcomes are remembered but not saved, as a guard may yet refuse them."""
        self._held: list[Mapping[str, Any]] = []
        self._file, self._lock = file, threading.Lock()

    def record(self, test: str, result: Result, report: str | None = None) -> None:
        """`report` is the digest of the report that it was taken from, if the test ran elsewhere."""
        entry: dict[str, Any] = {"test": test, "failed": result.failed}
        if result.failed and result.problem:
            entry["remark"] = result.problem
        if result.failed and (result.output or result.status is not Status.FAILED):
            details = {"status": result.status, "output": result.output}
            entry |= {"account": details} if result.digest else details
        if report:
            entry["report"] = report
        self._append(entry)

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
        self._append(_VOID)

    def take_in(self, entry: Mapping[str, Any]) -> None:
        self.finished = "finished" in entry
        if "at_most" in entry and entry["at_most"] <= self.at_most:
            self.at_most, self.is_exact = entry["at_most"], bool(entry.get("exact"))
        if "test" in entry:
            self.outcomes[entry["test"]] = entry["failed"]
            if entry.get("changes"):
                self.changing.add(entry["test"])
            if "remark" in entry:
                self.remarks[entry["test"]] = entry["remark"]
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
                    _write_whole(self._file, b"".join(map(_line, self._held)))
                self._held.clear()


@contextmanager
def open_journal(
    path: Path,
    identity: Mapping[str, Any],
    *,
    new_attempt: Callable[[], Attempt],
    given_seed: int | None = None,
    restart: bool = False,
    replace_finished: bool = False,
    circumstances: str = "",
    setup: Mapping[str, str] | None = None,
    as_first_read: Callable[[], Mapping[str, str]] = dict,
) -> Iterator[Journal]:
    """Continue the assessment at `path`, or begin one. One that is replaced is kept under another name.

    With `replace_finished`, a finished assessment of something else is replaced without asking.
    So is one under other `circumstances`, which are too changeable to refuse a resume for.
    `setup` is part of the identity only as far as both runs know it, since earlier releases saved none.
    `as_first_read` gives the digests that the same input had under design 1, which read fewer columns.
    """
    with _locked(path) as file:
        header, *entries = _read(path, file) or [{}]
        # Features are part of an identity only where there are some.
        changed = [key for key in {**identity, "features": None} if header and header.get(key) != identity.get(key)]
        if changed and was_read_otherwise(header, identity, as_first_read):
            changed = []
            notice(f"{path} was begun when a column of the pool was not read yet. It is now; the outcomes are kept.")
        if differences := _differences(header.get("setup"), setup or {}):
            changed.append(f"set-up ({'; '.join(differences)})")
        if header and given_seed is not None and attempt_in(header, given_seed).seed != given_seed:
            changed.append("seed")
        finished = bool(entries) and "finished" in entries[-1]
        restart = restart or _VOID in entries
        is_stale = finished and replace_finished and header.get("circumstances", "") != circumstances
        if not header or not (restart or changed or is_stale):
            if not header:
                noted = {key: value for key, value in (("circumstances", circumstances), ("setup", setup)) if value}
                header = {"format": FORMAT, "design": DESIGN, **identity, **noted, "attempt": asdict(new_attempt())}
                _write_whole(file, _line(header))
            journal = Journal(file, header)
            for entry in entries:
                journal.take_in(entry)
            try:
                yield journal
            finally:
                os.fsync(file.fileno())
            return
        if not (restart or changed) and (flaky := [entry["test"] for entry in entries if entry.get("changes")]):
            raise InputError(
                f"{path}: an earlier run of the same files found flaky tests ({listed(flaky, most=3)}), which a new "
                "run might not notice. Mend them, then pass --restart."
            )
        if entries and not restart and not (finished and replace_finished):
            raise InputError(
                f"{path} cannot be resumed: the {' and the '.join(changed)} changed since it was begun. "
                "Undo the change, or pass --restart to begin anew."
            )
        if entries or (restart and is_by_hand(header)):
            names = (path.with_name(f"{path.name}.{number}") for number in count(1))
            kept = path.rename(next(name for name in names if not name.exists()))
            why = f"the {listed(changed)} changed" if changed else "the environment may have changed"
            because = "" if restart else f", as {why}"
            notice(f"beginning anew{because}; the earlier assessment is kept as {kept}.")
        else:
            path.unlink()
    with open_journal(path, identity, new_attempt=new_attempt, circumstances=circumstances, setup=setup) as journal:
        yield journal


def _differences(saved: object, setup: Mapping[str, str]) -> list[str]:
    before = saved if isinstance(saved, dict) else {}
    return [f"{key} was '{before[key]}', and is '{now}'" for key, now in setup.items() if before.get(key, now) != now]


@contextmanager
def _locked(path: Path) -> Iterator[BinaryIO]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Give --state another path.") from None
    busy = f"{path} is in use by another assessment. Wait, or give --state another path."
    with file, locked_itself(path.resolve(), file, if_busy=busy):
        yield file


def _read(path: Path, file: BinaryIO) -> list[dict[str, Any]]:
    file.seek(0)
    content = file.read()
    *lines, cut_short = content.split(b"\n")
    entries = []
    for number, line in enumerate(lines or [cut_short] * bool(cut_short), 1):
        try:
            entry = json.loads(line)
        except ValueError:
            entry = None
        if number == 1 and not (isinstance(entry, dict) and entry.get("format") == FORMAT and "pool" in entry):
            raise InputError(f"{path} is no saved assessment of format {FORMAT}. Give --state another path.")
        if number > 1 and not _is_entry(entry):
            raise InputError(f"{path}, line {number}: this is no saved outcome. Delete the line to run its test again.")
        entries.append(entry)
    if cut_short and lines:
        file.truncate(len(content) - len(cut_short))
    elif cut_short:
        file.write(b"\n")
    return entries


def _is_entry(entry: object) -> bool:
    return isinstance(entry, dict) and (
        entry in (_FINISHED, _VOID)
        or isinstance(entry.get("at_most"), float)
        or (isinstance(entry.get("test"), str) and isinstance(entry.get("failed"), bool))
    )


def _write_whole(file: BinaryIO, lines: bytes) -> None:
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


def _line(entry: Mapping[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"
