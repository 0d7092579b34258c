"""Tests run by hand or elsewhere: the next round as a table, and its outcomes taken back."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from relest.assessment.saved.journal import Journal
from relest.errors import InputError
from relest.execution.result import Result, Status
from relest.files.headings import TEST_HEADINGS, describe_columns, find_heading
from relest.files.outcomes import (
    UNNAMED,
    NamedOutcome,
    find_outcomes,
    read_named,
    refuse_low_scores,
    refuse_measures,
    sense_of,
)
from relest.files.tables import read_table, write_csv
from relest.progress import notice


def write_batch(path: Path, tests: Sequence[str], commands: Mapping[str, str], journal: Journal) -> None:
    if path.suffix.lower() == ".xlsx":
        raise InputError(f"{path}: a batch is written as CSV, which spreadsheets open. Name it .csv.")
    if path.exists():
        _refuse_to_lose(path, journal)
    if commands:
        write_csv(path, ["test", "command", "failed"], ([test, commands[test], ""] for test in tests))
    else:
        write_csv(path, ["test", "failed"], ([test, ""] for test in tests))


def take_outcomes(path: Path, awaited: Collection[str], journal: Journal, named: NamedOutcome = UNNAMED) -> str:
    """Record all of the table's outcomes, or none if one is wrong. It may hold only some of the round.

    Return, in words, the column that they were read from.
    """
    table = read_table(path, required=(), optional=["test", "failed"], any_of=TEST_HEADINGS)
    column = str(find_heading(table, TEST_HEADINGS))
    others = [other for other in table.columns if other != column]
    found = read_named(table, others, named) if named else find_outcomes(table, others)
    if found is None:
        refuse_measures(table, others)
        raise InputError(f"{path} has no outcomes. Add a column `failed` or `passed`, and fill it in.")
    if not named:
        refuse_low_scores(table, others, found)
    roles = {column: "the id", found.column: f"the outcome{found.meaning}"}
    notice(f"{path}: {describe_columns(table, roles | dict.fromkeys(found.others, 'part of the outcome'))}.")
    # A test that was drawn cannot be dropped without bias, and a skipped one is no pass.
    outcomes = dict(zip(table.identifiers(column), (found.failed | found.skipped).tolist(), strict=True))
    for row, (test, failed) in enumerate(outcomes.items()):
        if test not in journal.outcomes and test not in awaited:
            raise table.error(row, column, f"'{test}' is not in the batch that is awaited. Remove the row")
        if journal.outcomes.get(test, failed) != failed:
            problem = f"'{test}' was recorded with the other outcome. Undo the change, or pass --restart"
            raise table.error(row, found.column, problem)
    for (test, failed), skipped in zip(outcomes.items(), found.skipped, strict=True):
        if test not in journal.outcomes:
            journal.record(test, Result(Status.of(failed), problem="it was skipped" if skipped else None))
    return str(found)


def _refuse_to_lose(path: Path, journal: Journal) -> None:
    try:
        table = read_table(path, required=["test"], optional=["command", "failed"])
    except InputError:
        raise InputError(f"{path} exists and is no batch. Give --next another path.") from None
    column = next((column for column in table.columns if sense_of(column)), None)
    if column is None:
        raise InputError(f"{path} exists and is no batch. Give --next another path.")
    if set(table.columns) - {"test", "command", column}:
        raise InputError(f"{path} has columns of your own, which would be lost. Give --next another path.")
    for test, outcome in zip(table.text("test"), table.text(column), strict=True):
        if outcome and test not in journal.outcomes:
            raise InputError(f"{path} holds outcomes that are not recorded yet. Pass it as --outcomes too.")
