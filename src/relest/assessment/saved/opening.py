"""Finding the saved assessment to go on with, or beginning one."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from relest.assessment.saved.attempts import Attempt, attempt_in, is_by_hand
from relest.assessment.saved.journal import FORMAT, VOID, Journal, is_entry, line_of, write_whole
from relest.assessment.saved.migrations import DESIGN, was_read_otherwise
from relest.errors import InputError
from relest.files.locks import locked_itself
from relest.progress import notice
from relest.wording import listed

OPTIONAL_KEYS = ("features", "scores", "outcomes", "target")
"""They are part of an identity only where they apply."""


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
        changed = [
            key
            for key in {**identity, **dict.fromkeys(OPTIONAL_KEYS)}
            if header and header.get(key) != identity.get(key)
        ]
        changed = ["option --varying" if key == "outcomes" else key for key in changed]
        if changed and was_read_otherwise(header, identity, as_first_read):
            changed = []
            notice(f"{path} was begun when a column of the pool was not read yet. It is now; the outcomes are kept.")
        if differences := _differences(header.get("setup"), setup or {}):
            changed.append(f"set-up ({'; '.join(differences)})")
        if header and given_seed is not None and attempt_in(header, given_seed).seed != given_seed:
            changed.append("seed")
        finished = bool(entries) and "finished" in entries[-1]
        restart = restart or VOID in entries
        is_stale = finished and replace_finished and header.get("circumstances", "") != circumstances
        if not header or not (restart or changed or is_stale):
            if not header:
                noted = {key: value for key, value in (("circumstances", circumstances), ("setup", setup)) if value}
                header = {"format": FORMAT, "design": DESIGN, **identity, **noted, "attempt": asdict(new_attempt())}
                write_whole(file, line_of(header))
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
        has_outcomes = any("test" in entry for entry in entries)
        if has_outcomes and not restart and not (finished and replace_finished):
            raise InputError(
                f"{path} cannot be resumed: the {' and the '.join(changed)} changed since it was begun. "
                "Undo the change, or pass --restart to begin anew."
            )
        if has_outcomes or (restart and is_by_hand(header)):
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
        if number > 1 and not is_entry(entry):
            raise InputError(f"{path}, line {number}: this is no saved outcome. Delete the line to run its test again.")
        entries.append(entry)
    if cut_short and lines:
        file.truncate(len(content) - len(cut_short))
    elif cut_short:
        file.write(b"\n")
    return entries
