"""From a file to the reader of its form."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from relest.errors import InputError
from relest.files.columns import Table
from relest.files.compressed import read_start
from relest.files.headings import FAULT_HEADINGS, TEST_HEADINGS, find_heading
from relest.files.matrices import read_matrix
from relest.files.measures import is_named_as_fault, is_only_measure
from relest.files.outcomes import UNNAMED, NamedOutcome, either_way, holds_outcomes, holds_truths, sense_of
from relest.files.parts import read_opening, read_parts
from relest.files.records import holds_records
from relest.files.sheets import PADDING, column_key, open_sheet
from relest.files.tables import read_table, table_of
from relest.subjects.tables.described import RESERVED, read_described
from relest.subjects.tables.id_list import is_id_list, read_id_list
from relest.subjects.tables.kinds import tool_of
from relest.subjects.tables.long_form import is_long_form, read_long_form
from relest.subjects.tables.reading import Reading
from relest.subjects.tables.score_columns import without_scores
from relest.subjects.tables.wide import read_by_faults, read_by_tests, read_pool_columns

Rows = Literal["tests", "faults"]

_KEY_HEADINGS = (*TEST_HEADINGS, *FAULT_HEADINGS)


def read_any(
    path: Path,
    rows: Rows | None = None,
    *,
    with_outcomes: bool = True,
    named: NamedOutcome = UNNAMED,
    scores: str | None = None,
) -> Reading:
    """Without `with_outcomes`, a table's outcomes may be missing or unfinished. `scores` may name its columns."""
    if tool := tool_of(path):
        if rows:
            raise InputError(f"{path} says itself which are its tests and which its faults. Remove `rows`.")
        if named:
            raise InputError(f"{path} says itself which tests failed. Remove --failed-column and --passed-column.")
        return tool.read(path)
    if named:
        return _read_table(path, rows, with_outcomes, named, scores)
    if rows != "faults" and path.name == "fault_matrix.csv" and path.with_name("subject.json").is_file():
        return read_own_matrix(path)
    if rows is None and is_id_list(path):
        return Reading(read_id_list(path), "each line is a test's id")
    return _read_table(path, rows, with_outcomes, named, scores)


def read_own_matrix(path: Path) -> Reading:
    """A fault_matrix.csv of our own. Whatever a fault is called, it is a fault."""
    if found := read_matrix(path, RESERVED[:-1], "failed"):
        table, faults = found
    else:
        table = read_table(path, required=["test", "failed"], optional=RESERVED[1:-1])
        faults = {column: table.outcomes(column) for column in table.columns if column not in RESERVED[:-1]}
        table = replace(table, cells={column: table.cells[column] for column in RESERVED if column in table})
    failed = faults.pop("failed")
    account = "a study's fault matrix, in which 'failed' is the outcome (1 is a failure) and faults follow it"
    meaning = " (1 or TRUE is a failure)"
    return Reading(
        table.identifiers("test"),
        account,
        read_described(table, path),
        faults,
        failed,
        outcome=f"column 'failed'{meaning}",
        meanings=dict.fromkeys(faults, meaning),
    )


def _read_table(path: Path, rows: Rows | None, with_outcomes: bool, named: NamedOutcome, scores: str | None) -> Reading:
    if rows is None and _is_narrow(path) and (found := read_opening(path, _KEY_HEADINGS, RESERVED)):
        opening, header_line = found
        test, fault = find_heading(opening, TEST_HEADINGS), find_heading(opening, FAULT_HEADINGS)
        if test and fault and is_long_form(opening, test, fault):
            return read_long_form(path, read_parts(opening, header_line), test, fault, named)
    sheet = open_sheet(path, (), RESERVED, () if rows else _KEY_HEADINGS)
    if rows and not sheet.header[1][0].strip(PADDING):  # pandas and R leave the corner empty.
        sheet.header[1][0] = rows.removesuffix("s")
    table = table_of(path, sheet, () if rows == "faults" else RESERVED)
    table, set_aside = without_scores(table, scores, named if with_outcomes else None) if scores else (table, [])
    test, fault = find_heading(table, TEST_HEADINGS), find_heading(table, FAULT_HEADINGS)
    if rows == "faults" or (rows is None and fault == table.columns[0] and _has_a_row_a_fault(table, test)):
        return read_by_faults(table, named, is_stated=bool(rows))
    if not (test or rows):
        raise InputError(
            f"{path}: no column names the tests. Head theirs `test`, or give --rows tests if it is the first."
        )
    if rows is None and test and fault and is_long_form(table, test, fault):
        return read_long_form(path, [table], test, fault, named)
    test = test or table.columns[0]
    reading = read_by_tests(table, test, named) if with_outcomes else read_pool_columns(table, test)
    if reading.failed is None and reading.faults and (holds_records(path) if path.is_file() else not sheet.delimiter):
        _refuse_flags(table, reading)
    if set_aside:
        reading.account += f"; scores: {', '.join(map(repr, set_aside))}"
    return reading


def _refuse_flags(table: Table, reading: Reading) -> None:
    """Harnesses log many flags, such as `cached`. With no outcome beside them, they would decide which tests fail."""
    for column in reading.faults:
        if column in table and holds_truths(table, column) and not is_named_as_fault(column):
            raise either_way(table.path, column)


def _has_a_row_a_fault(table: Table, test: str | None) -> bool:
    """Of a table that opens with a column of faults, beside which `id` or `name` may be the fault's own."""
    if test is None:
        return True
    fault, *others = table.columns
    if any(is_only_measure(column, others) and holds_outcomes(table, column) for column in others):
        return False
    if column_key(test) not in ("id", "name") or len(table.tally(fault)) < len(table) or any(map(sense_of, others)):
        return False
    return sum(holds_outcomes(table, column) for column in others if column != test) > 1


def _is_narrow(path: Path) -> bool:
    return path.is_file() and read_start(path).count(b"\n") > 2000
