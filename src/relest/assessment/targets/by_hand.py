"""A pool whose outcomes come from elsewhere: a list of ids, a table of tests, or any file of rows."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.formulas import unguard
from relest.files.headings import TEST_HEADINGS, WEIGHT_HEADINGS
from relest.files.sheets import PADDING, column_key
from relest.progress import notice
from relest.subjects.tables.forms import Rows
from relest.subjects.tables.input_rows import InputRows, as_text, read_rows
from relest.subjects.tables.kinds import tool_of
from relest.subjects.tables.table import read_pool
from relest.wording import counted, listed

_DESCRIBING = {"domain", "class", "likelihood", "command", *WEIGHT_HEADINGS}
_TABLES = {".csv", ".tsv", ".xlsx"}


def read_pool_of_rows(path: Path, stated: Rows | None) -> tuple[Sequence[str], dict[str, Any], InputRows | None]:
    """The tests, the columns that describe them, and the rows if these have more to show to a judge."""
    if stated == "faults" or tool_of(path):
        return *read_pool(path, stated), None
    try:
        rows = read_rows(path)
    except InputError as error:
        if {".jsonl", ".ndjson"} & set(path.suffixes):
            raise error from None
        return *read_pool(path, stated), None
    if not rows.is_json:
        try:
            tests, described = read_pool(path, stated)
        except InputError:
            if stated or _names_tests(rows) or not _TABLES & set(map(str.lower, path.suffixes)):
                raise
        else:
            return tests, described, rows if _shows_more(rows, tests) else None
    ids = "their numbers from 1" if rows.tests[-1] == str(len(rows.tests)) else "their own"
    meant = f"; read from them: {listed(map(repr, rows.described))}" if rows.described else ", all used alike"
    notice(f"{path} has {counted(len(rows.tests), 'row')}, whose ids are {ids}{meant}.")
    return rows.tests, rows.described, rows


def _cells(rows: InputRows, column: str) -> list[str]:
    return [unguard(as_text(rows.value(at, column)).strip(PADDING)) for at in range(len(rows.tests))]


def _names_tests(rows: InputRows) -> bool:
    """Then what was refused is a fault in a table of tests. A request's `id` or `name` may well repeat."""
    return any(
        "test" in key or key == "nodeid" or len(set(_cells(rows, column)) - {""}) == len(rows.tests)
        for column in rows.columns
        if (key := column_key(column)) in TEST_HEADINGS
    )


def _shows_more(rows: InputRows, tests: Sequence[str]) -> bool:
    others = [column for column in rows.columns if column_key(column) not in _DESCRIBING]
    if len(others) < 2 or len(rows.tests) != len(tests):
        return False
    others.sort(key=lambda column: column_key(column) not in TEST_HEADINGS)
    first = rows.row(0)
    return any(_cells(rows, one) == list(tests) for one in others if unguard(first[one].strip(PADDING)) == tests[0])
