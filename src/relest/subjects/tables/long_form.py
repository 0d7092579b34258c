"""Tables with a row for each pair of a test and a fault."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from relest.arrays import Flags, Integers
from relest.errors import InputError
from relest.files.coded import CodedColumn
from relest.files.columns import Table
from relest.files.headings import describe_columns, is_remark
from relest.files.measures import is_only_measure
from relest.files.outcomes import (
    NamedOutcome,
    find_outcomes,
    holds_outcomes,
    holds_verdicts,
    read_named,
    refuse_low_scores,
    refuse_measures,
    sense_of,
)
from relest.files.sheets import column_key
from relest.subjects.tables.described import describing_roles, read_described
from relest.subjects.tables.reading import Reading, check_size
from relest.wording import counted

_PASSED, _FAILED, _SKIPPED = 1, 2, 3
# In a matrix, a cell of 1 says that the test detects the fault.
_CELL_HEADINGS = ("outcome", "value")


class PairMatrix:
    """Outcomes gathered pair by pair. Tests and faults are numbered in order of appearance."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.tests: dict[str, int] = {}
        self.faults: dict[str, int] = {}
        self._states = np.zeros((0, 0), np.uint8)

    def add(self, part: Table, test: str, fault: str, failed: Flags, skipped: Flags | None = None) -> Integers:
        """Take in the rows of `part`, and return the number of each row's test."""
        tests, faults = part.numbered_names(test, self.tests), part.numbered_names(fault, self.faults)
        self._make_room()
        states = np.where(failed, _FAILED, _PASSED).astype(np.uint8)
        if skipped is not None:
            states[skipped] = _SKIPPED
        before = self._states[faults, tests]
        self._states[faults, tests] = states
        if (clash := (self._states[faults, tests] != states) | ((before != 0) & (before != states))).any():
            row = int(clash.argmax())
            problem = f"'{part.cells[test][row]}' has two outcomes with '{part.cells[fault][row]}'. Keep one of them"
            raise part.error(row, test, problem)
        return tests

    def include(self, tests: Iterable[str] = (), faults: Iterable[str] = ()) -> None:
        for names, numbers in ((tests, self.tests), (faults, self.faults)):
            for name in names:
                numbers.setdefault(name, len(numbers))
        self._make_room()

    def failures(self) -> dict[str, Flags]:
        return dict(zip(self.faults, self._used() == _FAILED, strict=True))

    def skips(self) -> dict[str, Flags]:
        """Of the faults with which some test was skipped."""
        rows = zip(self.faults, self._used(), strict=True)
        return {fault: skipped for fault, states in rows if (skipped := states == _SKIPPED).any()}

    def unlisted(self) -> int:
        return self._used().size - int(np.count_nonzero(self._used()))

    def _used(self) -> "np.ndarray[tuple[int, ...], np.dtype[np.uint8]]":
        return self._states[: len(self.faults), : len(self.tests)]

    def _make_room(self) -> None:
        needed = len(self.faults), len(self.tests)
        check_size(self.path, *needed)
        more = [
            (0, need + need // 4 - has if need > has else 0)
            for need, has in zip(needed, self._states.shape, strict=True)
        ]
        if any(map(any, more)):
            self._states = np.pad(self._states, more)


def is_long_form(table: Table, test: str, fault: str) -> bool:
    """A table with a row a test may also have a column `fault`, which then holds outcomes or remarks."""
    if len(table.tally(test)) < len(table):
        return True
    others = [column for column in table.columns if column not in (test, fault, *describing_roles(table))]
    has_outcomes = any(sense_of(column) or holds_outcomes(table, column) for column in others)
    return not (has_outcomes or holds_outcomes(table, fault) or column_key(fault) == "version")


def read_long_form(path: Path, parts: Iterable[Table], test: str, fault: str, named: NamedOutcome) -> Reading:
    matrix = PairMatrix(path)
    first_rows: list[int] = []
    labels: dict[str, list[str]] = {}
    for part in filter(len, parts):
        describing = describing_roles(part)
        roles = {test: "the id", fault: "the fault", **describing}
        others = [column for column in part.columns if column not in roles]
        plain = [column for column in others if column_key(column) in _CELL_HEADINGS]
        if plain and not named and _lists_measures(part, fault):
            refuse_measures(part, plain)
        if outcome := read_named(part, others, named) if named else find_outcomes(part, others, plain=plain):
            if not named:
                refuse_low_scores(part, others, outcome)
            roles[outcome.column] = f"their outcome{outcome.meaning}"
            tests = matrix.add(part, test, fault, outcome.failed, outcome.skipped)
        else:
            _refuse_unnamed_outcome(part, others)
            tests = matrix.add(part, test, fault, np.ones(len(part), bool))
        if describing:
            _gather_labels(part, tests, {column: labels.setdefault(column, []) for column in describing}, first_rows)
    described = read_described(Table(path, labels, first_rows, part.delimiter, part.in_percent), path)
    reading = Reading(list(matrix.tests), describe_columns(part, roles), described, matrix.failures())
    reading.skipped_by_fault = matrix.skips()
    reading.outcome = str(outcome or "every row, as the table has no outcome")
    if not outcome and not matrix.unlisted():
        raise InputError(f"{path} has every pair of a test and a fault, but no outcome. Add a column `failed`.")
    if not outcome:
        reading.remarks.append("With no outcome, each row is a failure, and tests that never fail are missing.")
    elif unlisted := matrix.unlisted():
        reading.remarks.append(f"{counted(unlisted, 'pair')} of a test and a fault with no row count as not failing.")
    return reading


def _lists_measures(table: Table, fault: str) -> bool:
    """Whether `value` is that of a metric, which the row names."""
    names = table.tally(fault)
    has_column = any(column_key(column) in ("metric", "scorer", "measure") for column in table.columns)
    return has_column or any(is_only_measure(name, names) for name in names)


def _refuse_unnamed_outcome(table: Table, columns: Sequence[str]) -> None:
    refuse_measures(table, columns)
    for column in columns:
        if column_key(column) == "covered" or (not is_remark(column) and _may_hold_outcomes(table, column)):
            raise InputError(
                f"{table.path}, column '{column}': it may or may not be the outcome. "
                "If it is, give it as --failed-column or --passed-column. If every row is a failure, remove it."
            )


def _may_hold_outcomes(table: Table, column: str) -> bool:
    """Also among words that only a tool knows, such as NO_COVERAGE."""
    return holds_outcomes(table, column) or holds_verdicts(table, column)


def _gather_labels(part: Table, tests: Integers, labels: dict[str, list[str]], first_rows: list[int]) -> None:
    """Keep each test's cells from its first row, and see that its other rows say the same."""
    distinct, first = np.unique(tests, return_index=True)
    new = first[distinct >= len(first_rows)].tolist()
    first_rows += [part.row_numbers[row] for row in new]
    for column, known in labels.items():
        cells = CodedColumn.of(part.cells[column])
        known += [cells[row] for row in new]
        codes = {word: code for code, word in enumerate(cells.words)}
        found = np.array([codes[word] for word in cells.words])[cells.codes]
        if (differs := found != np.array([codes.get(word, -1) for word in known])[tests]).any():
            row = int(differs.argmax())
            raise part.error(row, column, f"row {first_rows[tests[row]]} has another for this test. Make them alike")
