"""The rows of a delimited text file, JSON Lines or a workbook, from the header on."""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.compressed import MEGABYTE, read_content
from relest.files.records import is_records, read_records
from relest.files.text import decode

# A row's number as a spreadsheet or an editor shows it, and its cells.
Row = tuple[int, list[str]]

PADDING = " \t\n\xa0\u2009\u200b\u202f\u3000\ufeff"
PERCENT_HEADING = re.compile(r"\s*(?:in\s+)?[(\[]?%[)\]]?$")
_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 100
LARGEST_TABLE = 768 * MEGABYTE


@dataclass(frozen=True)
class Sheet:
    header: Row
    rows: Iterator[Row]
    delimiter: str | None


@lru_cache(maxsize=1 << 16)
def column_key(heading: str) -> str:
    """The name that a heading stands for: `Probability (%)` is `probability`."""
    return re.sub(r"[\s_-]+", "_", PERCENT_HEADING.sub("", heading.strip(PADDING)).casefold())


@dataclass(frozen=True)
class _Wanted:
    required: Sequence[str]
    optional: Sequence[str]
    any_of: Sequence[str]

    def fit(self, row: Row, by_width: bool = True) -> tuple[int, ...]:
        """How much a row looks like the header. Of equals, `max` takes the first."""
        keys = {column_key(cell[:100]) for cell in set(row[1])} - {""}
        named = not keys.isdisjoint(self.any_of)
        filled = sum(bool(cell.strip()) for cell in row[1]) if named and by_width else 0
        optional = len(keys.intersection(self.optional))
        return len(keys.intersection(self.required)), named, optional, filled, min(len(keys), 2)

    def check(self, path: Path, header: Row) -> None:
        lacking = set(map(column_key, header[1])).isdisjoint(self.any_of)
        _require(path, header, [*self.any_of[:lacking], *self.required])


def open_sheet(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str],
    any_of: Sequence[str] = (),
    content: bytes | None = None,
) -> Sheet:
    """Find the header that names the `required` columns and one of `any_of`, whatever stands above it."""
    wanted = _Wanted(required, optional, any_of)
    content = read_content(path, LARGEST_TABLE) if content is None else content
    if content.startswith(b"PK\x03\x04"):
        return _open_workbook(path, content, wanted)
    text = None if content.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF-")) else decode(content, path)
    if text is None or "\0" in text:
        raise InputError(f"{path}: this is neither text nor an .xlsx workbook. Save it as CSV or .xlsx.")
    del content
    if is_records(path, text):
        headings, rows = read_records(path, _lines(text))
        wanted.check(path, (1, headings))
        return Sheet((1, headings), iter(rows), None)

    # Line by line, so that a stray quote in a title cannot swallow the header.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    lines = list(islice(_lines(text), _HEADER_SEARCH_ROWS)) or [""]
    candidates = (
        (delimiter, (number, next(csv.reader([line[: 8 * MEGABYTE]], delimiter=delimiter, skipinitialspace=True))))
        for number, line in enumerate(lines, 1)
        for delimiter in _DELIMITERS
    )
    delimiter, header = max(candidates, key=lambda candidate: wanted.fit(candidate[1]))
    wanted.check(path, header)
    if len(header[1]) == 1 and not re.search(r"[;\t]", text):
        delimiter = "\t"  # With one column, a comma is a decimal comma.
    body = text[sum(map(len, lines[: header[0]])) :]
    return Sheet(header, _text_rows(path, body, delimiter, header[0]), delimiter)


def _lines(text: str) -> Iterator[str]:
    """One at a time: StringIO would hold the text again, at four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _require(path: Path, header: Row, required: Sequence[str]) -> None:
    number, headings = header
    found = [heading.strip(PADDING) for heading in headings if heading.strip(PADDING)]
    needed = f"The header must name: {', '.join(required)}."
    if not found:
        raise InputError(f"{path}: the table is empty. {needed if required else 'Add a header and rows.'}")
    keys = {column_key(heading): heading for heading in found}
    for name in required:
        if name not in keys:
            nearest = get_close_matches(name, keys.keys() - set(required), n=1)
            hint = f" Is '{keys[nearest[0]]}' meant to be it?" if nearest else ""
            shown = ", ".join(heading[:40] for heading in found[:12]) + (", …" if len(found) > 12 else "")
            raise InputError(f"{path}, row {number}: no column '{name}' among {shown}.{hint} {needed}")


def _text_rows(path: Path, body: str, delimiter: str, above: int) -> Iterator[Row]:
    if '" ' in body:
        # Strict parsing catches unbalanced quotes, but would also refuse spaces after a closing one.
        mark = re.escape(delimiter)
        body = re.sub(rf'(?m)(?:^|(?<={mark})) *+("(?:[^"]++|"")*+") *', r"\1", body)
    reader = csv.reader(_lines(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = above + 1
    try:
        for cells in reader:
            yield number, cells
            number = above + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, row {number}: a cell starts with a quotation mark but does not end with one. "
            'Put the whole cell in quotes, and double those inside it: "say ""hi""".'
        ) from None


def _open_workbook(path: Path, content: bytes, wanted: _Wanted) -> Sheet:
    import openpyxl  # Slow to import, and seldom needed.

    try:
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise _damaged(path) from None
    sheets = {}
    for worksheet in workbook.worksheets:
        rows = _workbook_rows(path, worksheet)
        if worksheet.sheet_state == "visible" and (top := list(islice(rows, _HEADER_SEARCH_ROWS))):
            header = max(top, key=wanted.fit)
            sheets[worksheet.title] = Sheet(header, chain(top[header[0] :], rows), None)
    if not sheets:
        wanted.check(path, (1, []))
    # A wider header is no better claim: two sheets that both have the columns are refused.
    fits = {title: wanted.fit(sheet.header, by_width=False) for title, sheet in sheets.items()}
    best = [title for title, fit in fits.items() if fit == max(fits.values())]
    wanted.check(path, sheets[best[0]].header)
    if len(best) > 1:
        raise InputError(
            f"{path}: the sheets '{best[0]}' and '{best[1]}' both hold such a table. Hide or remove all but one."
        )
    return sheets[best[0]]


def _workbook_rows(path: Path, worksheet: Any) -> Iterator[Row]:
    worksheet.reset_dimensions()  # Some programs write wrong ones, which would cut the table short.
    try:
        for number, cells in enumerate(worksheet.iter_rows(), 1):
            yield number, [_cell_text(cell) for cell in cells]
    except Exception:
        raise _damaged(path) from None


def _damaged(path: Path) -> InputError:
    return InputError(f"{path}: not a readable .xlsx workbook. Save it again as .xlsx or CSV.")


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and value == int(value):
        # The format 000 is how a spreadsheet shows the number 7 as the id 007.
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 1
        return f"{int(value):0{digits}d}"
    return "" if value is None else str(value)
