"""Tables with a row a test, or with a row a fault."""

from collections import defaultdict

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.files.columns import Table
from relest.files.headings import FAULT_HEADINGS, describe_columns, is_remark, may_be_fault
from relest.files.measures import is_only_measure, names_measure
from relest.files.outcomes import (
    NamedOutcome,
    OutcomeColumn,
    either_way,
    find_outcomes,
    holds_measure,
    holds_outcomes,
    holds_truths,
    names_success,
    outcome_share,
    read_column,
    read_fault_column,
    read_named,
    refuse_low_scores,
    refuse_measures,
    sense_of,
)
from relest.files.sheets import column_key
from relest.files.tables import TOTAL
from relest.subjects.tables.described import DESCRIBING, describing_roles, read_described
from relest.subjects.tables.reading import Reading
from relest.wording import counted, listed


def read_pool_columns(table: Table, test: str) -> Reading:
    """The tests and what describes them, without any outcomes."""
    account = describe_columns(table, {test: "the id", **describing_roles(table)})
    return Reading(table.identifiers(test), account, read_described(table, table.path))


def read_by_tests(table: Table, test: str, named: NamedOutcome) -> Reading:
    roles = {test: "the id", **describing_roles(table)}
    others = [column for column in table.columns if column not in roles]
    outcome = read_named(table, others, named) if named else find_outcomes(table, others)
    if outcome:
        roles[outcome.column] = f"the outcome{outcome.meaning}"
        roles |= dict.fromkeys(outcome.others, "part of the outcome")
        candidates = [column for column in others if column not in roles and not sense_of(column)]
        if not _is_copy_of_own_matrix(table):
            if not named:
                refuse_low_scores(table, candidates, outcome)
            candidates = [column for column in candidates if not holds_measure(table, column)]
        faults = _beside_an_outcome(table, candidates, outcome.column)
    else:
        faults = _making_the_outcome(table, others)
    inverted = [fault for fault in faults if "is a pass" in fault.meaning]
    roles |= {fault.column: f"a fault{fault.meaning}" for fault in inverted[:3]}
    plain = [fault.column for fault in faults if fault.column not in roles]
    note = ", with no bearing on the outcome" if outcome else "" if inverted[3:] else " (1 or TRUE is a failure)"
    return Reading(
        table.identifiers(test),
        describe_columns(table, roles, plain, note),
        read_described(table, table.path),
        {fault.column: fault.failed for fault in faults},
        outcome.failed if outcome else None,
        outcome.skipped if outcome else None,
        {fault.column: fault.skipped for fault in faults if fault.skipped.any()},
        outcome=str(outcome or ""),
        meanings={fault.column: fault.meaning for fault in faults},
    )


def _is_copy_of_own_matrix(table: Table) -> bool:
    """There, every column after `failed` is a fault, even one that is named `score`."""
    opening = ["test", *(column for column in DESCRIBING if column in table), "failed"]
    is_marked = table.path.name.startswith("fault_matrix") or ("domain" in table and "class" in table)
    return is_marked and table.columns[: len(opening)] == opening


def _beside_an_outcome(table: Table, columns: list[str], outcome: str) -> list[OutcomeColumn]:
    """Beside `failed`, as in a copy of our own matrix, 1 is a failure whatever a fault is called."""
    faults = [
        read_column(table, column, true_is_pass=outcome != "failed" and names_success(column))
        for column in columns
        if may_be_fault(table, column) and holds_outcomes(table, column)
    ]
    return [fault for fault in faults if not fault.skipped.any()]


def _making_the_outcome(table: Table, columns: list[str]) -> list[OutcomeColumn]:
    """A column that is nearly all outcomes is refused for the rest: passed over, it would take failures with it."""
    refuse_measures(table, columns)
    for column in columns:
        if sense_of(column) == "skip" and holds_truths(table, column):
            raise InputError(f"{table.path}, column '{column}': it needs a column `failed` or `passed` beside it.")
    faults = [
        read_fault_column(table, column)
        for column in columns
        if may_be_fault(table, column) and _is_meant_as_outcomes(table, column)
    ]
    in_words = [fault.column for fault in faults if not fault.meaning]
    if len(in_words) == 1 and len(faults) > 1:
        other = next(fault.column for fault in faults if fault.meaning)
        raise InputError(
            f"{table.path}: '{in_words[0]}' says pass or fail, and '{other}' may be a fault or a mere flag. If "
            f"'{in_words[0]}' is the outcome, name it `result`. If all are faults, spell their outcomes alike."
        )
    return faults


def _is_meant_as_outcomes(table: Table, column: str) -> bool:
    return outcome_share(table, column) >= 0.5 or not any(table.tally(column))


def read_by_faults(table: Table, named: NamedOutcome, *, is_stated: bool) -> Reading:
    """`is_stated` if the user said that the rows are faults. `named` then names rows."""
    fault, *others = table.columns
    tests = [
        column
        for column in others
        if holds_outcomes(table, column) or (_is_meant_as_outcomes(table, column) and not is_remark(column))
    ]
    for column in tests:
        if sense_of(column):
            raise InputError(f"{table.path}, column '{column}': with a row a fault, this would be a test. Remove it.")
        if not (is_stated or column.casefold().startswith("test")) and is_only_measure(column, others):
            raise InputError(
                f"{either_way(table.path, column)} If each row is a test, add --rows tests. If each column is one, "
                "give --rows faults alone."
            )
    if not tests:
        raise InputError(f"{table.path}: its rows are faults, but no column holds a test's outcomes. Write 1 or 0.")
    names = table.identifiers(fault)
    if TOTAL.fullmatch(names[-1]):
        raise table.error(len(table) - 1, fault, "this row adds up the others. Remove it")
    chosen = named.among(table.path, names)
    is_measure = is_only_measure if column_key(fault) in FAULT_HEADINGS else names_measure
    measures = [name for name in names if name not in chosen and is_measure(name, names)]
    if any(holds_truths(table, test) for test in tests) and measures and not named:
        raise either_way(table.path, measures[0], "row")
    passing = [names.index(name) for name, true_is_pass in chosen.items() if true_is_pass]
    failed = np.empty((len(tests), len(names)), bool)
    skipped: dict[str, Flags] = defaultdict(lambda: np.zeros(len(tests), bool))
    for position, test in enumerate(tests):
        failed[position] = table.outcomes(test, skips=True)
        if passing:
            failed[position, passing] = table.outcomes(test, true_is_pass=True, skips=True)[passing]
        for row in np.flatnonzero(table.skips(test)).tolist():
            skipped[names[row]][position] = True
    account = f"'{fault}' is the fault; the {counted(len(tests), 'column')} from '{tests[0]}' on are tests"
    meanings = {name: f" (1 or TRUE is a {'pass' if chosen.get(name) else 'failure'})" for name in names}
    outcome = listed(f"row '{name}'{meanings[name]}" for name in chosen)
    account += f"; the outcome is in {outcome}" if named else " (1 or TRUE is a failure)"
    if passed_over := sorted(set(others) - set(tests), key=others.index):
        account += f"; passed over: {', '.join(map(repr, passed_over))}"
    faults = dict(zip(names, failed.T.copy(), strict=True))
    reading = Reading(tests, account, faults=faults, skipped_by_fault=dict(skipped), outcome=outcome, meanings=meanings)
    if named:
        reading.failed = np.logical_or.reduce([faults[name] for name in chosen])
        reading.skipped = np.logical_or.reduce([skipped[name] for name in chosen]) & ~reading.failed
        reading.faults = {name: faults[name] for name in names if name not in chosen and name not in measures}
    return reading
