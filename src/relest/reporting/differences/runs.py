"""Reading the results of a run, whichever release wrote them."""

import csv
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.reporting.provenance import FORMAT

Row = dict[str, str]
Key = tuple[str, ...]
_SEED_IN_REPORT = re.compile(rb"(?m)(?:^|<pre>|<code>)seed: (-?\d+)$")
_REMEDY = "Run the study again to write it anew."


@dataclass(frozen=True)
class FinishedRun:
    folder: Path
    provenance: dict[str, Any]
    """Empty for a run of an earlier release."""
    seed: int | None

    def tables(self) -> set[str]:
        patterns = ("claim*.csv", "subjects/*/fault*.csv", "sampling/*.csv", "*/tables/*.csv")
        return {path.relative_to(self.folder).as_posix() for one in patterns for path in self.folder.glob(one)}


def open_run(given: Path) -> FinishedRun:
    folder = next((one for one in (given, given / "results") if FinishedRun(one, {}, None).tables()), None)
    if folder is None:
        raise InputError(f"{given} holds no results. Name the folder of a finished study, or its results/.")
    if (path := folder / "provenance.json").exists():
        try:
            record = json.loads(path.read_bytes())
            if record["format"] <= FORMAT:
                return FinishedRun(folder, record, record["config"]["seed"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged. Delete it, or run the study again.") from None
        raise InputError(f"{path} has format {record['format']}, from a later relest. Upgrade to read it.")
    # Earlier releases kept the config only in the report.
    report = folder / "report.html"
    found = _SEED_IN_REPORT.search(report.read_bytes()) if report.exists() else None
    return FinishedRun(folder, {}, int(found[1]) if found else None)


def read_rows(path: Path) -> tuple[list[str], list[Row]]:
    csv.field_size_limit(2**31 - 1)  # A matrix holds whole commands.
    try:
        with path.open(encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
            header, *lines = [line for line in csv.reader(file, strict=True) if line] or [[]]
    except csv.Error as error:
        raise InputError(f"{path} is damaged: {error}. {_REMEDY}") from None
    if not header:
        raise InputError(f"{path} is empty. {_REMEDY}")
    for number, line in enumerate(lines, 2):
        if len(line) != len(header):
            raise InputError(f"{path}, row {number}, has {len(line)} cells, not {len(header)}. {_REMEDY}")
    return header, [dict(zip(header, line, strict=True)) for line in lines]


def keyed(rows: Sequence[Row], columns: Sequence[str]) -> dict[Key, Row]:
    """Rows that share a key are numbered in their order."""
    seen: Counter[Key] = Counter()
    found = {}
    for row in rows:
        key = tuple(row[column] for column in columns)
        seen[key] += 1
        found[key if seen[key] == 1 else (*key, f"#{seen[key]}")] = row
    return found
