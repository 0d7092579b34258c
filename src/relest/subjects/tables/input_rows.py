"""A file with a row for each input, such as a log of requests. Its text is kept as it is, and means nothing unasked."""

import csv
import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

from relest.arrays import Floats
from relest.errors import InputError
from relest.files.columns import Table
from relest.files.compressed import read_content
from relest.files.json_lines import is_json_lines, parse_line
from relest.files.sheets import LARGEST_TABLE, PADDING, Row, column_key, open_sheet
from relest.files.text import decode
from relest.subjects.tables.described import read_described
from relest.wording import listed

MEANINGFUL = ("id", "test", "probability", "domain", "class")
_CHUNK, _TITLE_LINES = 500, 20
_ABSENT = object()
_JOINT = "\0"
"""Between a row's cells. A million rows of separate strings would take five times the memory."""


@dataclass
class InputRows:
    path: Path
    digest: str
    is_json: bool
    columns: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    """Each row, as its line of JSON or its joined cells."""
    lines: list[int] = field(default_factory=list)
    tests: Sequence[str] = ()
    """The ids, if every row has one of its own, and else the rows' numbers from 1."""
    described: dict[str, Any] = field(default_factory=dict)
    delimiter: str | None = None
    _cells: dict[str, list[Any]] = field(default_factory=dict)

    def row(self, position: int) -> dict[str, Any]:
        text = self.texts[position]
        return json.loads(text) if self.is_json else dict(zip(self.columns, text.split(_JOINT), strict=True))

    def as_json(self, position: int) -> str:
        return self.texts[position] if self.is_json else json.dumps(self.row(position), ensure_ascii=False)

    def value(self, position: int, name: str) -> Any:
        return _look_up(self.row(position), name)

    def place(self, position: int) -> str:
        return f"{self.path}, line {self.lines[position]}"

    def column_named(self, name: str) -> str | None:
        """A spreadsheet's heading may differ in case. A nested value is named by its path, as `request.url`."""
        if name in self.columns or (self.is_json and name.partition(".")[0] in self.columns):
            return name
        return next((column for column in self.columns if column_key(column) == column_key(name)), None)

    def require(self, name: str, remedy: str) -> None:
        """Raise unless every row has this column."""
        if self.is_json and _ABSENT in (cells := self._column(name)):
            raise InputError(f"{self.place(cells.index(_ABSENT))}: this row has no '{name}'. {remedy}")

    def scores(self, names: Sequence[str]) -> Floats:
        """A row without a score gets the median."""
        columns = []
        for name in names:
            if (column := self.column_named(name)) is None:
                raise InputError(
                    f"The scores '{name}' are neither a file nor a column of {self.path}. "
                    f"Name a file, or some of: {listed(self.columns, most=12)}."
                )
            cells = ["0" if cell is False else "1" if cell is True else as_text(cell) for cell in self._column(column)]
            filled = np.flatnonzero([bool(cell.strip()) and cell != "NaN" for cell in cells]).tolist()
            if not filled:
                raise InputError(f"{self.path}: no row has a number under '{name}'. Name another column of scores.")
            table = Table(
                self.path,
                {column: [cells[at].strip() for at in filled]},
                [self.lines[at] for at in filled],
                self.delimiter,
            )
            numbers = table.numbers(column, signed=True)
            columns.append(np.full(len(cells), np.median(numbers)))
            columns[-1][filled] = numbers
        return np.column_stack(columns)

    def _column(self, name: str) -> list[Any]:
        if name in self._cells:
            return self._cells[name]
        if self.is_json:
            return [self.value(position, name) for position in range(len(self.texts))]
        at = self.columns.index(name)
        return [text.split(_JOINT, at + 1)[at] for text in self.texts]

    def _describe(self) -> None:
        found = {key: column for key in MEANINGFUL if (column := self.column_named(key))}
        cells = {
            key: [(cell if type(cell) is str else as_text(cell)).strip(PADDING) for cell in self._column(column)]
            for key, column in found.items()
        }
        names = (cells.pop(key, []) for key in ("id", "test"))
        ids = [one for one in names if len(set(one) - {""}) == len(self.texts) and max(map(len, one)) <= 200]
        self.tests = ids[0] if ids else [str(number) for number in range(1, len(self.texts) + 1)]
        self.described = read_described(Table(self.path, cells, self.lines, self.delimiter), self.path)


def read_rows(path: Path, wanted: Sequence[str] = ()) -> InputRows:
    """CSV, TSV, .xlsx or JSON Lines. Naming the columns that will be `wanted` saves parsing a large file twice."""
    content = read_content(path, LARGEST_TABLE)
    digest = hashlib.sha256(content).hexdigest()
    if content.startswith(b"PK\x03\x04"):
        rows, sheet = InputRows(path, digest, False), open_sheet(path, (), (*MEANINGFUL, *wanted), content=content)
        _take_cells(rows, sheet.header, sheet.rows)
    else:
        text = decode(content, path)
        del content
        if "\0" in text:
            raise InputError(f"{path}: this is neither text nor an .xlsx workbook. Save it as CSV or JSON Lines.")
        text = _unfenced(text)
        rows = InputRows(path, digest, is_json_lines(path) or bool(re.match(r'\s*\{\s*"', text)))
        lines = text.split("\n")
        del text
        _take_objects(rows, lines, wanted) if rows.is_json else _take_delimited(rows, lines, wanted)
    if not rows.texts:
        raise InputError(f"{path} has no rows. Give a header and a row for each input, or a JSON object a line.")
    rows._describe()
    return rows


def as_text(value: Any) -> str:
    """Text as it is, nothing for null, and any other value as JSON."""
    if isinstance(value, str):
        return value
    if type(value) is int:
        return str(value)
    return "" if value is None or value is _ABSENT else json.dumps(value, ensure_ascii=False)


def _unfenced(text: str) -> str:
    """A Markdown fence around the whole file is no row. The lines keep their numbers."""
    opening = re.match(r"\s*```\w*[ \t]*(?=\r?\n)", text)
    if not opening or not text.rstrip().endswith("\n```"):
        return text
    return "\n" * opening[0].count("\n") + text.rstrip()[opening.end() : -3]


def _look_up(row: Mapping[str, Any], name: str) -> Any:
    value: Any = row.get(name, _ABSENT)
    if value is _ABSENT and "." in name:
        value = row
        for part in name.split("."):
            if isinstance(value, list) and part.isdecimal() and int(part) < len(value):
                value = value[int(part)]
            else:
                value = value.get(part, _ABSENT) if isinstance(value, dict) else _ABSENT
    return value


def _take_objects(rows: InputRows, lines: list[str], wanted: Sequence[str]) -> None:
    rows.lines = [number for number, line in enumerate(lines, 1) if line.strip(PADDING)]
    rows.texts = [lines[number - 1].strip(PADDING) for number in rows.lines]
    keys: dict[str, Any] = {}
    for start in range(0, len(rows.texts), _CHUNK):
        part = slice(start, start + _CHUNK)
        chunk = list(map(parse_line, rows.texts[part], repeat(rows.path), rows.lines[part]))
        if not start:
            rows._cells = {name: [] for name in (*MEANINGFUL, *wanted) if _look_up(chunk[0], name) is not _ABSENT}
        keys |= dict.fromkeys(chain.from_iterable(chunk))
        for name, cells in rows._cells.items():
            cells += [row[name] if name in row else _look_up(row, name) for row in chunk]
    rows.columns = list(keys)


def _take_delimited(rows: InputRows, lines: list[str], wanted: Sequence[str]) -> None:
    """The header is the first line that names a wanted column, or else the first of all."""
    filled = [at for at, line in enumerate(lines[:_TITLE_LINES]) if line.strip(PADDING + ",;") and line[:4] != "sep="]
    keys = set(map(column_key, filter(None, wanted))) - {"expected"}
    # A title above the header must not hide `expected`. But under a header of several columns, the word is a value.
    if filled and not re.search("[,;\t|]", lines[filled[0]].strip(PADDING + ",;")):
        keys.add("expected")
    named = (
        at
        for at in filled
        if (cells := re.split("[,;\t|]", lines[at]))
        and (found := keys.intersection(column_key(cell.strip(' "')[:100]) for cell in cells))
        and (len(cells) > 1 or found != {"expected"})
    )
    first = next(chain(named, filled), 0)
    rows.delimiter = max(",;\t|", key=lambda mark: len(next(csv.reader([lines[first]], delimiter=mark), ())))
    if rows.delimiter not in lines[first]:
        rows.delimiter = "\x1f"
    # Spaces after a separator are padding only where the header has them too.
    is_padded = f"{rows.delimiter} " in lines[first]
    csv.field_size_limit(LARGEST_TABLE)
    reader = csv.reader(
        (f"{line}\n" for line in lines[first:]), delimiter=rows.delimiter, strict=True, skipinitialspace=is_padded
    )

    def numbered() -> Iterator[Row]:
        number = first + 1
        try:
            for cells in reader:
                yield number, cells
                number = first + reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{rows.path}, line {number}: a cell starts with a quotation mark but does not end with one. "
                'Put the whole cell in quotes, and double those inside it: "say ""hi""".'
            ) from None

    every = numbered()
    _take_cells(rows, next(every), every)


def _take_cells(rows: InputRows, header: Row, others: Iterator[Row]) -> None:
    headings = [heading.strip(PADDING) for heading in header[1]]
    while headings and not headings[-1]:
        headings.pop()
    rows.columns, width = [heading or f"column {at}" for at, heading in enumerate(headings, 1)], len(headings)
    if twice := next((name for at, name in enumerate(rows.columns) if name in rows.columns[:at]), None):
        raise InputError(f"{rows.path}, line {header[0]}: the heading '{twice}' is there twice. Rename one.")
    for number, cells in others:
        if len(cells) != width:
            if "".join(cells[width:]).strip(PADDING):
                raise InputError(
                    f"{rows.path}, line {number}: this row has more cells than the header's {width}. "
                    "Put quotes around a cell that holds the separator, or name the column."
                )
            cells = (cells + [""] * width)[:width]
        if (text := _JOINT.join(cells)).strip(_JOINT + PADDING):
            rows.texts.append(text)
            rows.lines.append(number)
