"""The one reader of users' tables, and the writers of ours."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relest.errors import InputError
from relest.files.atomic import replacing
from relest.files.cells import read_number
from relest.files.coded import CodedColumn, CodedRows
from relest.files.columns import Table
from relest.files.formulas import guard, unguard
from relest.files.sheets import PADDING, PERCENT_HEADING, Row, Sheet, column_key, open_sheet

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Table", "read_frame", "read_table", "table_of", "write_csv", "write_frame"]

# The columns of our result tables that hold names, even where these look like numbers.
_NAME_COLUMNS = (
    *("subject", "profile", "technique", "first", "second", "test", "domain", "class", "fault", "name"),
    *("program", "version", "command", "file", "reason", "note"),
)
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt):?")
_QUOTED_WELL = re.compile(r"""(?s)(?:[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*""")
_CHUNK_ROWS = 500
_WIDE = 32


def read_table(
    path: Path | str, *, required: Sequence[str], optional: Sequence[str] = (), any_of: Sequence[str] = ()
) -> Table:
    """Read CSV, TSV or .xlsx as people save them. docs/tables.md lists the forms.

    The header must also have one of the headings in `any_of`, which stays as typed.
    """
    path = Path(path)
    sheet = open_sheet(path, [column_key(name) for name in required], [column_key(name) for name in optional], any_of)
    return table_of(path, sheet, (*required, *optional))


def table_of(path: Path, sheet: Sheet, names: Sequence[str]) -> Table:
    """The sheet's columns. Those that stand for one of `names` get that spelling."""
    known = {column_key(name): name for name in names}
    row_numbers, columns = _read_columns(path, sheet)
    header_row, headings = sheet.header
    if not row_numbers:
        raise InputError(f"{path}: no rows follow the header in row {header_row}. Add some.")

    cells: dict[str, Sequence[str]] = {}
    in_percent = set()
    for position, (padded, column) in enumerate(zip(headings, columns, strict=True), 1):
        heading = unguard(padded.strip(PADDING))
        name = known.get(column_key(heading), heading)
        if name in cells:
            raise InputError(
                f"{path}, row {header_row}, column {position}: '{heading}' repeats an earlier heading. "
                "Rename or remove one of them."
            )
        if name:
            cells[name] = _tidy(column, name)
            if PERCENT_HEADING.search(heading):
                in_percent.add(name)
        elif any(text := _tidy(column, name)) and not (position == 1 and _numbers_the_rows(text)):
            row = next(number for number, cell in zip(row_numbers, text, strict=True) if cell)
            raise _no_heading(path, row, position)
    table = Table(path, cells, row_numbers, sheet.delimiter, frozenset(in_percent))
    _refuse_totals(table)
    return table


def _read_columns(path: Path, sheet: Sheet) -> tuple[list[int], Sequence[Sequence[str]]]:
    width = len(sheet.header[1])
    row_numbers: list[int] = []
    rows = _filled_rows(path, sheet.rows, width, row_numbers)
    if width >= _WIDE:
        coded = CodedRows(width)
        for cells in rows:
            coded.append(cells)
        return row_numbers, coded.columns()
    columns: list[list[str]] = [[] for _ in range(width)]
    # In chunks, since a million rows kept as lists would double the memory.
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        for column, more in zip(columns, zip(*chunk, strict=True), strict=True):
            column.extend(more)
    return row_numbers, columns


def _filled_rows(path: Path, rows: Iterator[Row], width: int, row_numbers: list[int]) -> Iterator[list[str]]:
    """Each row that is not blank, at the header's width. Its number is added to `row_numbers`."""
    for number, cells in rows:
        if not (cells and (cells[0].strip(PADDING) or "".join(cells).strip(PADDING))):
            continue
        if len(cells) != width:
            for position, cell in enumerate(cells[width:], width + 1):
                if cell.strip(PADDING):
                    raise _no_heading(path, number, position)
            cells = (cells + [""] * width)[:width]
        row_numbers.append(number)
        yield cells


def _no_heading(path: Path, row: int, position: int) -> InputError:
    return InputError(
        f"{path}, row {row}, column {position}: this cell has no heading. "
        'Name the column, or put quotes around a cell that holds the separator (such as "0,5").'
    )


def _tidy(column: Sequence[str], name: str) -> Sequence[str]:
    if isinstance(column, CodedColumn):
        return column
    restore = _unguard_command if name == "command" else unguard
    changes = {text: tidy for text in set(column) if (tidy := restore(text.strip(PADDING))) != text}
    return [changes.get(text, text) for text in column] if changes else column


def _unguard_command(command: str) -> str:
    """In `'-x' file` the apostrophe is the shell's, not a guard."""
    if (bare := unguard(command)) != command and not _is_quoted_well(bare) and _is_quoted_well(command):
        return command
    return bare


def _is_quoted_well(command: str) -> bool:
    """Whether `shlex.split` would take it, which is far slower to ask."""
    return bool(_QUOTED_WELL.fullmatch(command))


def _numbers_the_rows(column: Sequence[str]) -> bool:
    """pandas and R write a first column of row numbers, with no heading."""
    return all(text.isdecimal() for text in column) and len(set(column)) == len(column)


def _refuse_totals(table: Table) -> None:
    """A last row of sums would pass for one more domain or test."""
    labelled = [name for name, column in table.cells.items() if TOTAL.fullmatch(column[-1])]
    if not labelled or len(table) < 3:
        return
    sums = []
    for column in table.cells.values():
        numbers = [read_number(text.replace(",", "."), ".") for text in column]
        if None not in numbers:
            *parts, total = (number or 0.0 for number in numbers)
            if total > 0:
                sums.append(sum(map(bool, parts)) > 1 and abs(sum(parts) - total) <= 0.01 * total)
    if any(sums):
        raise table.error(len(table) - 1, labelled[0], "this row adds up the others. Remove it")


def write_csv(path: Path | str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 CSV in which no text can pass for a formula. None and NaN become empty cells."""
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(written_cell, header))
        writer.writerows(map(written_cell, row) for row in rows)


def written_cell(cell: object) -> object:
    if isinstance(cell, str):
        return guard(cell)
    if isinstance(cell, float) and cell == 0:
        return 0.0  # And never -0.0.
    return None if cell != cell else cell


def write_frame(path: Path | str, frame: "pd.DataFrame") -> None:
    """Write the frame's columns, without its index."""
    cells = frame.astype(object).where(frame.notna(), None)
    write_csv(path, [str(name) for name in frame.columns], cells.itertuples(index=False, name=None))


def read_frame(path: Path | str, text: Sequence[str] = ()) -> "pd.DataFrame":
    """One of our own result tables. Names, and the columns in `text`, stay as typed."""
    import pandas as pd  # The quick commands do without it.

    names = {*_NAME_COLUMNS, *text}
    options: dict[str, Any] = {"keep_default_na": False, "encoding": "utf-8"}
    header = pd.read_csv(path, nrows=0, **options).columns
    frame = pd.read_csv(
        path,
        dtype={name: str for name in header if name in names},
        na_values={name: [""] for name in header if name not in names},
        **options,
    )
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        frame[name] = frame[name].map(lambda cell: unguard(cell) if isinstance(cell, str) else cell)
    return frame.rename(columns=unguard)
