"""Reading the results of a run, whichever release wrote them."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.text import read_text
from relest.reporting.provenance import FORMAT

Row = dict[str, str]
Key = tuple[str, ...]
_SEED_IN_REPORT = re.compile(rb"(?m)(?:^|<pre>|<code>)seed: (-?\d+)$")
_DECIMAL_COMMA = re.compile(r"(?i)-?\d+,\d+(e[-+]?\d+)?")
_WHOLE = re.compile(r"^(-?\d+)\.0$")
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
    # A project's own subjects/ may hold files that are named like results.
    is_project = (given / "results").is_dir() and not (given / "report.html").exists()
    folder = given / "results" if is_project else given
    if not FinishedRun(folder, {}, None).tables():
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
    """As we wrote them, or as a spreadsheet saves them again."""
    csv.field_size_limit(2**31 - 1)  # A matrix holds whole commands.
    text = read_text(path)
    delimiter = next((one for one in ";\t" if _cuts_evenly(text, one)), ",")
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
        header, *lines = [line for line in rows if line] or [[]]
    except csv.Error as error:
        raise InputError(f"{path} is damaged: {error}. {_REMEDY}") from None
    if not header:
        raise InputError(f"{path} is empty. {_REMEDY}")
    for number, line in enumerate(lines, 2):
        if len(line) != len(header):
            raise InputError(f"{path}, row {number}, has {len(line)} cells, not {len(header)}. {_REMEDY}")
    if delimiter != ",":
        lines = [[one.replace(",", ".") if _DECIMAL_COMMA.fullmatch(one) else one for one in line] for line in lines]
    return header, [dict(zip(header, line, strict=True)) for line in lines]


def _cuts_evenly(text: str, delimiter: str) -> bool:
    widths = {len(row) for row in islice(csv.reader(io.StringIO(text), delimiter=delimiter), 50) if row}
    return len(widths) == 1 and widths != {1}


def keyed(rows: Sequence[Row], columns: Sequence[str]) -> dict[Key, Row]:
    """Rows that share a key are numbered in their order. A spreadsheet saves 1.0 as 1."""
    seen: Counter[Key] = Counter()
    found = {}
    for row in rows:
        key = tuple(_WHOLE.sub(r"\1", row[column]) for column in columns)
        seen[key] += 1
        found[key if seen[key] == 1 else (*key, f"#{seen[key]}")] = row
    return found
