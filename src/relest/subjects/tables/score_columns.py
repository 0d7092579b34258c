"""The columns of a pool's own table that the user named as scores. They are neither outcomes nor faults."""

from dataclasses import replace

from relest.errors import InputError
from relest.files.columns import Table
from relest.files.headings import TEST_HEADINGS, find_heading
from relest.files.outcomes import NamedOutcome, holds_outcomes, sense_of
from relest.files.sheets import column_key


def find_score_columns(table: Table, given: str) -> dict[str, str | None]:
    """For each name in `given`, which joins them by commas, its heading in the table."""
    names = [given] if given in table else [name.strip() for name in given.split(",") if name.strip()] or [given]
    return {name: name if name in table else find_heading(table, [column_key(name)]) for name in names}


def without_scores(table: Table, given: str, named: NamedOutcome | None) -> tuple[Table, list[str]]:
    """The rest of the table, and the columns taken from it. `named` is None if its outcomes are not wanted."""
    test = find_heading(table, TEST_HEADINGS) or table.columns[0]
    scores = [column for column in find_score_columns(table, given).values() if column and column != test]
    rest = replace(table, cells={column: cells for column, cells in table.cells.items() if column not in scores})
    if named is None:
        return rest, scores
    if named:
        outcomes = list(named.among(table.path, table.columns))
    else:
        outcomes = [
            column
            for column in table.columns
            if sense_of(column) in ("failure", "success", "either") and holds_outcomes(table, column)
        ]
        if any(column in rest for column in outcomes):
            outcomes = ["failed"]
    if taken := [column for column in scores if column in outcomes]:
        raise InputError(
            f"{table.path}, column '{taken[0]}': this is the outcome, which cannot be a score too. Name what is known "
            "before a test runs. If another column is the outcome, give it as --failed-column or --passed-column."
        )
    return rest, scores
