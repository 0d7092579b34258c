"""A table of millions of rows, read a part at a time by pandas. It must be plain UTF-8 text, perhaps gzipped."""

import csv
import zlib
from collections.abc import Iterator
from pathlib import Path

from relest.errors import InputError
from relest.files.coded import CodedColumn
from relest.files.columns import Table
from relest.files.compressed import MEGABYTE, is_gzip, read_start
from relest.files.formulas import unguard
from relest.files.sheets import PADDING, open_sheet
from relest.files.tables import table_of

MOST_ROWS = 200_000_000
_ROWS_A_PART = 1_000_000
_CELLS_A_PART = 8_000_000


def read_opening(path: Path, any_of: tuple[str, ...], optional: tuple[str, ...]) -> tuple[Table, int] | None:
    """The first megabyte of a table that is longer and can be read in parts, and the line of its header."""
    if not path.is_file() or len(start := read_start(path)) < MEGABYTE:
        return None
    start = start[: start.rfind(b"\n") + 1]
    try:
        start.decode()
        sheet = open_sheet(path, (), optional, any_of, content=start)
        table = table_of(path, sheet, optional)
    except (InputError, UnicodeDecodeError):
        return None
    is_plain = sheet.delimiter is not None and b"\0" not in start
    return (table, sheet.header[0]) if is_plain and len(table.cells) == len(sheet.header[1]) else None


def read_parts(opening: Table, header_line: int) -> Iterator[Table]:
    import pandas as pd  # Slow to import.

    path, first = opening.path, header_line + 1
    try:
        with pd.read_csv(
            path,
            sep=opening.delimiter,
            header=None,
            names=range(len(opening.cells) + 1),  # One more, to catch a cell that has no heading.
            skiprows=header_line,
            dtype=object,  # As categories, the id 007 would become the number 7.
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            compression="gzip" if is_gzip(path) else None,
            chunksize=min(_ROWS_A_PART, _CELLS_A_PART // len(opening.cells)),
            low_memory=False,
        ) as frames:
            for frame in frames:
                if first > MOST_ROWS:
                    raise InputError(f"{path} has more than {MOST_ROWS:,} rows. List only the failures.")
                *columns, beyond = (
                    CodedColumn(codes, [unguard(word.strip(PADDING)) for word in words])
                    for codes, words in (pd.factorize(frame[position].to_numpy()) for position in frame)
                )
                cells = dict(zip(opening.columns, columns, strict=True))
                part = Table(path, cells, range(first, first + len(frame)), opening.delimiter, opening.in_percent)
                if any(beyond.words):
                    row = next(number for number, cell in zip(part.row_numbers, beyond, strict=True) if cell)
                    raise InputError(f"{path}, row {row}: a cell has no heading. Put quotes around names with commas.")
                first += len(frame)
                yield part.without_blank_rows()
    except (pd.errors.ParserError, csv.Error, UnicodeDecodeError, OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}, from row {first}: {str(error).strip()}. Save it again as CSV in UTF-8.") from None
