"""Tests run by hand or elsewhere: the next round as a table, and its outcomes taken back."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from relest.assessment.journal import Journal
from relest.errors import InputError
from relest.files.tables import read_table, write_csv


def write_batch(path: Path, tests: Sequence[str], commands: Mapping[str, str], journal: Journal) -> None:
    if path.suffix.lower() == ".xlsx":
        raise InputError(f"{path}: a batch is written as CSV, which spreadsheets open. Name it .csv.")
    if path.exists():
        _refuse_to_lose(path, journal)
    if commands:
        write_csv(path, ["test", "command", "failed"], ([test, commands[test], ""] for test in tests))
    else:
        write_csv(path, ["test", "failed"], ([test, ""] for test in tests))


def take_outcomes(path: Path, awaited: Collection[str], journal: Journal) -> None:
    """Record all of the table's outcomes, or none if one is wrong. It may hold only some of the round."""
    table = read_table(path, required=["test", "failed"])
    outcomes = dict(zip(table.identifiers("test"), table.outcomes("failed").tolist(), strict=True))
    for row, (test, failed) in enumerate(outcomes.items()):
        if test not in journal.outcomes and test not in awaited:
            raise table.error(row, "test", f"'{test}' is not in the batch that is awaited. Remove the row")
        if journal.outcomes.get(test, failed) != failed:
            problem = f"'{test}' was recorded with the other outcome. Undo the change, or pass --restart"
            raise table.error(row, "failed", problem)
    for test, failed in outcomes.items():
        if test not in journal.outcomes:
            journal.record(test, failed)


def _refuse_to_lose(path: Path, journal: Journal) -> None:
    try:
        table = read_table(path, required=["test", "failed"], optional=["command"])
    except InputError:
        raise InputError(f"{path} exists and is no batch. Give --next another path.") from None
    if set(table.columns) - {"test", "command", "failed"}:
        raise InputError(f"{path} has columns of your own, which would be lost. Give --next another path.")
    for test, outcome in zip(table.text("test"), table.text("failed"), strict=True):
        if outcome and test not in journal.outcomes:
            raise InputError(f"{path} holds outcomes that are not recorded yet. Pass it as --outcomes too.")
