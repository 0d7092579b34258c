"""Tests run or judged by hand: the next round as a table, and its outcomes taken back."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from relest.assessment.saved.batch_files import printable, restored_ids, write_sheet
from relest.assessment.saved.journal import Journal
from relest.assessment.saved.judgements import QUESTION, is_answer, judging_columns, read_judgements
from relest.assessment.targets.target import Target
from relest.errors import InputError
from relest.execution.result import Result, Status
from relest.files.headings import TEST_HEADINGS, find_heading
from relest.files.outcomes import UNNAMED, NamedOutcome, sense_of
from relest.files.sheets import column_key
from relest.files.tables import Table, read_table
from relest.progress import notice
from relest.subjects.tables.input_rows import as_text
from relest.wording import counted

_OURS = ("test", "command", QUESTION, "note", "failed")


def write_batch(path: Path, tests: Sequence[str], target: Target, journal: Journal) -> None:
    """`test` is first and `failed` last, where scripts have always found them."""
    if target.pool_file and path.exists() and path.samefile(target.pool_file):
        raise InputError(f"{path} is the pool itself. Give --next another path.")
    notes = _notes_to_keep(path, tests, target, journal) if path.exists() else {}
    wanted = set(tests)
    places = {test: at for at, test in enumerate(target.tests) if test in wanted}
    columns = {"test": list(tests)}
    if commands := target.described.get("command"):
        columns["command"] = [commands[places[test]] for test in tests]
    if target.rows:
        rows = [target.rows.row(places[test]) for test in tests]
        for name, heading in _own_headings(target).items():
            cells = [printable(as_text(row.get(name))) for row in rows]
            if not (column_key(name) in TEST_HEADINGS and [cell.strip() for cell in cells] == columns["test"]):
                columns[heading] = cells
        columns[QUESTION] = [""] * len(tests)
    if target.rows or notes:
        columns["note"] = [notes.get(test, "") for test in tests]
    columns["failed"] = [""] * len(tests)
    write_sheet(path, list(columns), list(zip(*columns.values(), strict=True)))


def take_outcomes(
    path: Path, awaited: Collection[str], target: Target, journal: Journal, named: NamedOutcome = UNNAMED
) -> str:
    """Record all of the table's outcomes, or none if one is wrong. It may hold only some of the round.

    Return, in words, the column that they were read from.
    """
    table = _without_own(read_table(path, required=(), optional=_OURS, any_of=TEST_HEADINGS), target)
    column = str(find_heading(table, TEST_HEADINGS))
    tests = _ids(table, column, awaited, target, journal)
    notes = table.text("note") if "note" in table else [""] * len(table)
    but_notes = replace(table, cells={name: cells for name, cells in table.cells.items() if name != "note"})
    judged, source = read_judgements(table if "note" in (named.failed, named.passed) else but_notes, column, named)
    for row, one in judged.items():
        if (test := tests[row]) not in journal.outcomes and test not in awaited:
            problem = f"'{test}' is not in the batch that is awaited. If a spreadsheet changed the id, restore it"
            raise table.error(row, column, f"{problem}; else remove the row")
        if journal.outcomes.get(test, one.failed) != one.failed:
            problem = f"'{test}' was recorded with the other outcome. Undo the change, or pass --restart"
            raise table.error(row, one.column, problem)
    for row, one in judged.items():
        if (test := tests[row]) not in journal.outcomes:
            journal.record(test, Result(Status.of(one.failed), problem="it was skipped" if one.skipped else None))
    for test, note in zip(tests, notes, strict=True):
        if note and test in journal.outcomes:
            journal.comment(test, note)
    if blank := sum(test not in journal.outcomes for test in tests):
        notice(f"{path} has no answer in {counted(blank, 'row')}. Any that the sample needs will be asked again.")
    return source


def _own_headings(target: Target) -> dict[str, str]:
    """A row's own `result` or `note` goes under `row: result`, so that nothing can take it for the judgement."""
    headings: dict[str, str] = {}
    taken = set(map(column_key, _OURS))
    for name in target.rows.columns if target.rows else ():
        if column_key(name) == "command" and "command" in target.described:
            continue
        heading = " ".join(printable(name).split())
        while not heading or column_key(heading) in taken or sense_of(heading):
            heading = f"row: {heading}".strip()
        headings[name] = heading
        taken.add(column_key(heading))
    return headings


def _without_own(table: Table, target: Target) -> Table:
    """Only in a batch of ours. In another table, a column of the same name may well hold the outcomes."""
    own = set(_own_headings(target).values()) if QUESTION in table and "test" in table else set()
    return replace(table, cells={name: cells for name, cells in table.cells.items() if name not in own})


def _ids(table: Table, column: str, awaited: Collection[str], target: Target, journal: Journal) -> list[str]:
    tests = restored_ids(table.names(column), {*awaited, *journal.outcomes}, set(target.tests))
    return replace(table, cells={column: tests}).identifiers(column)


def _notes_to_keep(path: Path, asked: Sequence[str], target: Target, journal: Journal) -> dict[str, str]:
    """Those of rows that are asked again. Anything else that was typed must be saved before the file is replaced."""
    try:
        table = _without_own(read_table(path, required=["test"], optional=_OURS), target)
    except InputError:
        raise InputError(f"{path} exists and is no batch. Give --next another path.") from None
    if not (judging := judging_columns(table.columns)):
        raise InputError(f"{path} exists and is no batch. Give --next another path.")
    if set(table.columns) - {*_OURS, *judging} or len([one for one in judging if one not in _OURS]) > 1:
        raise InputError(f"{path} has columns of your own, which would be lost. Give --next another path.")
    tests = _ids(table, "test", target.tests, target, journal)
    for row, test in enumerate(tests):
        if test not in journal.outcomes and any(is_answer(table.cells[column][row]) for column in judging):
            raise InputError(f"{path} holds outcomes that are not recorded yet. Pass it as --outcomes too.")
    typed = zip(tests, table.cells.get("note", ()), strict=False)
    notes = {test: note for test, note in typed if note and journal.comments.get(test) != note}
    if lost := sorted(notes.keys() - set(asked)):
        raise InputError(f"{path} has a note on '{lost[0]}', which would be lost. Give --next another path.")
    return notes
