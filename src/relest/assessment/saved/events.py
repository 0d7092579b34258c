"""Which events of a usage log earlier versions of a program have met. A new seed would only shuffle the same ones."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from relest.arrays import Integers
from relest.assessment.saved.journal import Journal
from relest.progress import notice
from relest.sampling.usage_log import MOST_REPLAYED, UsageLog

TAIL = 200
"""A log is known again in a later one by so many of its last events."""
LEAST_OVERLAP = 10
"""Or by so many of them at the later one's very start."""
MOST_COUNTED = 100_000
"""A log with more distinct names is known again only by its last events, as its counts would take long to save."""

Note = Mapping[str, Any]


def without_met_events(log: UsageLog, journal: Journal, earlier: Iterable[bytes]) -> UsageLog:
    """`earlier` holds the saved lines of the attempts at other versions. What follows from them is saved."""
    described = {"size": log.size, "counts": _counts(log), "tail": _tail(log)}
    for note in journal.notes:
        if note.get("log") == described:
            return replace(log, met=np.array(note["met"], dtype=np.int64))
    attempts = [list(_notes(lines)) for lines in earlier]
    met = sorted({event for notes in attempts for event in _met_in(log, notes)})
    if not met and any(note.get("events") or note.get("whole") for notes in attempts for note in notes):
        notice(
            "this log is taken to have none of the events that earlier attempts met. If it is an edited or "
            "reordered copy of their log, the bound does not hold: give only the later events."
        )
    journal.note({"log": described, "met": met})
    return replace(log, met=np.array(met, dtype=np.int64))


def note_events(journal: Journal, log: UsageLog, events: Integers) -> None:
    """`events` are all that this attempt has come to, in order."""
    new = events[sum(len(note.get("events", ())) for note in journal.notes) :]
    if len(new):
        journal.note({"events": new.tolist(), "names": [log.names[group] for group in log.groups_of(new).tolist()]})


def note_whole_log(journal: Journal) -> None:
    """An estimate draws on all events, so a mend of its failures is fitted to all."""
    if not any(note.get("whole") for note in journal.notes):
        journal.note({"whole": True})


def _notes(lines: bytes) -> Iterator[Note]:
    for line in lines.splitlines():
        if line.startswith(b'{"usage"'):
            with suppress(ValueError):  # A killed run may have left half a line.
                yield json.loads(line)["usage"]


def _met_in(log: UsageLog, notes: Sequence[Note]) -> list[int]:
    """The earlier log may have grown, lost its start or been counted up since. Any other log is a new one."""
    if not (old := next((note["log"] for note in notes if "log" in note), None)):
        return []
    size, is_whole = old["size"], any(note.get("whole") for note in notes)
    events = (
        range(min(size, MOST_REPLAYED * 5)) if is_whole else [at for note in notes for at in note.get("events", ())]
    )
    if old["tail"] and (end := _end_of(old["tail"], log, size) or _overlap(old["tail"], log)):
        return [event + end - size for event in events if event + end >= size]
    now = _counts(log)
    has_grown = not (old["tail"] and _tail(log)) and all(now.get(name, 0) >= n for name, n in old["counts"].items())
    if not (old["counts"] and (has_grown or now == old["counts"])):
        return []
    used = old["counts"] if is_whole else Counter(name for note in notes for name in note.get("names", ()))
    by_group = None if log.order is None else np.argsort(log.order, kind="stable")
    starts = dict(zip(log.names, (np.cumsum(log.counts) - log.counts).tolist(), strict=True))
    firsts = [starts[name] + at for name, count in used.items() for at in range(min(count, MOST_REPLAYED))]
    return firsts if by_group is None else by_group[firsts].tolist()


def _counts(log: UsageLog) -> dict[str, int]:
    if log.order is not None and np.count_nonzero(log.counts) > MOST_COUNTED:
        return {}
    return {log.names[group]: int(log.counts[group]) for group in np.flatnonzero(log.counts).tolist()}


def _tail(log: UsageLog) -> list[str]:
    """None is kept of a log that is sorted by name, where a place tells nothing."""
    if log.order is None or np.count_nonzero(np.diff(log.order)) < np.count_nonzero(log.counts) < log.size:
        return []
    return [log.names[group] for group in log.order[-TAIL:].tolist()]


def _end_of(tail: Sequence[str], log: UsageLog, size: int) -> int | None:
    """Where these events end in the log: as near as may be to where they did."""
    if log.order is None or log.size < len(tail):
        return None
    group = {name: number for number, name in enumerate(log.names)}
    starts = np.arange(log.size - len(tail) + 1)
    for offset, name in enumerate(tail):
        starts = starts[log.order[starts + offset] == group.get(name, -1)]
    ends = starts + len(tail)
    return int(ends[np.abs(ends - size).argmin()]) if len(ends) else None


def _overlap(tail: Sequence[str], log: UsageLog) -> int | None:
    """With how many of the last of these events the log begins."""
    head = [] if log.order is None else [log.names[group] for group in log.order[: len(tail)].tolist()]
    return next((count for count in range(len(head), LEAST_OVERLAP - 1, -1) if head[:count] == tail[-count:]), None)
