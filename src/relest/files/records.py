"""JSON Lines as the cells of a table: a row for each object, and a column for each key that any of them has."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.compressed import read_start
from relest.files.json_lines import is_json_lines, parse_line

MOST_CELLS = 100_000_000
_TWO_OBJECTS = re.compile(r'\s*\{[ \t]*"[^\n]*\}[ \t\r]*\n\s*\{')
Record = tuple[int, dict[str, Any]]


def is_records(path: Path, text: str) -> bool:
    """By its name, or else by its text, since a pipe has no telling name."""
    return is_json_lines(path) or bool(_TWO_OBJECTS.match(text))


def holds_records(path: Path) -> bool:
    return path.is_file() and is_records(path, read_start(path).replace(b"\0", b"").decode("ascii", "ignore"))


def read_records(path: Path, lines: Iterable[str]) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The headings, and each row with the number of its line. A row may lack its last cells."""
    places: dict[str, int] = {}
    rows = []
    for number, record in _samples(path, lines):
        cells: dict[int, str] = {}
        for heading, value in _flattened(record):
            if (place := places.setdefault(heading, len(places))) in cells:
                raise InputError(f"{path}, line {number}: two values have the name '{heading}'. Rename one of them.")
            cells[place] = _cell(value)
        rows.append((number, [cells.get(place, "") for place in range(max(cells, default=-1) + 1)]))
        if len(rows) * len(places) > MOST_CELLS:
            raise InputError(
                f"{path}, line {number}: the rows so far have {len(places):,} different keys, and a table of JSON "
                f"Lines may have {MOST_CELLS:,} cells. Keep only the keys that are needed."
            )
    return list(map(_writable, places)), rows


def _samples(path: Path, lines: Iterable[str]) -> Iterator[Record]:
    records = ((number, parse_line(line, path, number)) for number, line in enumerate(lines, 1) if line.strip())
    if (first := next(records, None)) is None:
        return
    opening = first[1]
    if isinstance(opening.get("format"), int) and {"pool", "profile"} <= opening.keys():
        raise InputError(
            f"{path} is a saved assessment, and no table. To go on with it, repeat its command with --state {path}."
        )
    if opening.keys() == {"spec"} and isinstance(opening["spec"], dict) and "eval_name" in opening["spec"]:
        yield from _from_events(records)
    else:
        yield first
        yield from records


def _from_events(events: Iterable[Record]) -> list[Record]:
    """OpenAI's evals log several events for each sample. A sample without a verdict keeps its row, with no outcome."""
    seen: dict[str, Record] = {}
    verdicts: dict[str, list[Record]] = {}
    for number, event in events:
        if "sample_id" in event:
            sample = str(event["sample_id"])
            seen.setdefault(sample, (number, {"sample_id": event["sample_id"]}))
            if event.get("type") in ("match", "metrics"):
                verdicts.setdefault(sample, []).append((number, event))
    return [row for sample, bare in seen.items() for row in _joined(verdicts.get(sample, [bare]))]


def _joined(verdicts: list[Record]) -> list[Record]:
    """One row, unless the events give a value differently. They are then refused as a repeated id."""
    number, first = verdicts[0]
    row = {"sample_id": first["sample_id"]}
    for _, event in verdicts:
        for heading, value in _flattened({"data": event.get("data")} if "data" in event else {}):
            if _cell(row.setdefault(heading, value)) != _cell(value):
                return verdicts
    return [(number, row)]


def _flattened(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):  # pandas writes whole numbers as 7.0 in a column that has a gap.
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, list):
        value = json.dumps(value, ensure_ascii=False)
    return "" if value is None else _writable(str(value))


def _writable(text: str) -> str:
    """A model's output may be cut between the halves of an emoji, and no file could hold the half."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
