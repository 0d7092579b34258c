"""A batch as a file that a spreadsheet opens safely, and its ids as a spreadsheet gives them back."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

from relest.files.atomic import replacing
from relest.files.cells import read_number
from relest.files.tables import write_csv
from relest.progress import notice

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS_LIKE_A_NUMBER = re.compile(r"0\d+|\d{12,}|\d+[eE]\d+|\d+\.\d*0|\d{1,2}[-/]\d{1,2}")
_LONGEST_CELL = 32_767
"""In Excel."""


def printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", re.sub(r"\r\n?", "\n", text))


def write_sheet(path: Path, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, [header, *rows])
        return
    # A byte-order mark would suit Excel, but a script would no longer find the column `test`.
    write_csv(path, header, rows)
    if any(_LOOKS_LIKE_A_NUMBER.fullmatch(row[0]) or not "".join(row).isascii() for row in rows):
        notice(
            f"Excel would garble accents or numeric ids in {path}. For Excel, give --next {path.with_suffix('.xlsx')}."
        )


def _write_workbook(path: Path, rows: Sequence[Sequence[str]]) -> None:
    """Every cell is text, so none is run as a formula or turned into a number or a date."""
    import openpyxl  # Slow to import, and seldom needed.
    from openpyxl.styles import Alignment, Font

    workbook, wrapped = openpyxl.Workbook(), Alignment(wrap_text=True, vertical="top")
    sheet = workbook.worksheets[0]
    for number, row in enumerate(rows, 1):
        for position, text in enumerate(row, 1):
            shown = text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 20]} [cut short]"
            cell = sheet.cell(number, position, printable(shown) or None)
            cell.data_type, cell.number_format, cell.alignment = "s", "@", wrapped
    for heading, column in zip(sheet[1], zip(*rows, strict=True), strict=True):
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = min(max(12, *map(len, column)), 60) + 2
    sheet.freeze_panes = "B2"
    with replacing(path) as temporary:
        workbook.save(temporary)


def restored_ids(typed: Sequence[str], asked: Collection[str], pool: Collection[str]) -> list[str]:
    """A spreadsheet saves 007 as 7, and rounds a long number. Such an id is known if just one test fits it."""
    alike: dict[str, list[str]] = {}
    if any(test not in pool for test in typed):
        for test in asked:
            alike.setdefault(_as_number(test), []).append(test)
    fitting = ([test] if test in pool else alike.get(_as_number(test), []) for test in typed)
    return [tests[0] if len(tests) == 1 else test for test, tests in zip(typed, fitting, strict=True)]


def _as_number(test: str) -> str:
    """To the 15 digits that a spreadsheet keeps."""
    if test.isascii() and test.isdecimal():
        digits = test.lstrip("0") or "0"
        return digits[:15].ljust(len(digits), "0")
    number = read_number(test, ".") if re.fullmatch(r"\d+\.\d+", test) else None
    return test if number is None else f"{number:.15g}"
