"""Reading scores: numbers that a tester has for each test, higher where a failure is likelier."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from relest.arrays import Floats
from relest.errors import InputError
from relest.files.cells import SKIPS, outcome_word, read_number
from relest.files.columns import Table
from relest.files.compressed import read_content
from relest.files.headings import TEST_HEADINGS, find_heading, is_remark
from relest.files.outcomes import holds_outcomes, sense_of
from relest.files.report_files import holds_reports
from relest.files.sheets import LARGEST_TABLE, open_sheet
from relest.files.tables import table_of
from relest.progress import notice
from relest.subjects.tables.described import describing_columns
from relest.subjects.tables.forms import read_any
from relest.subjects.tables.kinds import files_of, tool_of
from relest.subjects.tables.score_columns import find_score_columns
from relest.wording import counted, listed

MOST_SCORES = 32
_LACKING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-"))
_INFINITE = {"inf": np.inf, "+inf": np.inf, "infinity": np.inf, "-inf": -np.inf, "-infinity": -np.inf}


def read_scores(given: str, tests: Sequence[str], pool_file: Path | None) -> Floats:
    """A row of finite numbers for each of `tests`. `given` is a file, or columns of `pool_file` joined by commas."""
    path = Path(given)
    if holds_reports(path):
        if pool_file and set(map(Path.resolve, files_of(pool_file))) & set(map(Path.resolve, files_of(path))):
            raise InputError(f"{path} has the very reports that are assessed. Give those of an earlier run.")
        names, columns = _read_report(path)
    elif _exists(path):
        if pool_file and any(file.exists() and path.samefile(file) for file in files_of(pool_file)):
            raise InputError(f"{path} is the pool itself. Name its columns of scores, as in --scores confidence,judge.")
        if path.suffix.lower() == ".npy":
            return _filled(path, _read_array(path, len(tests)), tests)
        names, columns = _read_report(path) if tool_of(path) else _read_file(path)
    elif pool_file and pool_file.is_file() and not tool_of(pool_file):
        path, (names, columns) = pool_file, _read_own_columns(pool_file, given)
    else:
        raise InputError(f"The scores '{given}' are no file, and the pool is no table with columns. Name a file.")
    _check_count(path, len(columns))
    row_of = {name: row for row, name in enumerate(names)}
    rows = np.fromiter((row_of.get(test, -1) for test in tests), np.int64, len(tests))
    if (rows < 0).all():
        raise InputError(
            f"{path} names none of the pool's tests: it has '{names[0]}', and the pool '{tests[0]}'. Spell them alike."
        )
    scores = np.column_stack([column[rows] for column in columns.values()])
    scores[rows < 0] = np.nan
    notice(f"The scores are from {path}: {listed(map(repr, columns), most=6)}.")
    return _filled(path, scores, tests)


def _exists(path: Path) -> bool:
    try:
        return path.exists() and not path.is_dir()
    except OSError:  # A list of columns may be too long for a file's name.
        return False


def _check_count(path: Path, count: int) -> None:
    if count > MOST_SCORES:
        raise InputError(f"{path} has {count:,} scores a test, and {MOST_SCORES} is the most. Keep the best of them.")


def _read_array(path: Path, size: int) -> Floats:
    try:
        array = np.lib.format.open_memmap(path, mode="r")
    except (ValueError, OSError, EOFError) as error:
        raise InputError(f"{path} is no array of numbers ({error}). Write it with numpy.save.") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or len(array) != size or not array.size:
        raise InputError(
            f"{path} holds {array.dtype} in the shape {array.shape}, for {counted(size, 'test')}. "
            "Give a number or a row of numbers for each test, in the pool's order."
        )
    _check_count(path, array.size // size)
    return np.array(array, float).reshape(size, -1)


def _read_report(path: Path) -> tuple[Sequence[str], dict[str, Floats]]:
    reading = read_any(path)
    if reading.failed is None:
        return reading.tests, {"faults detected": np.sum(list(reading.faults.values()), axis=0, dtype=float)}
    skipped = False if reading.skipped is None else reading.skipped
    return reading.tests, {"failed": np.where(skipped, np.nan, reading.failed)}


def _open(path: Path) -> tuple[Table, str]:
    """The table and its column of ids, which is the first unless a heading says otherwise."""
    # pandas and R leave the corner empty.
    content = re.sub(
        rb'\A(\xef\xbb\xbf)?(?:"")?(?=[,;\t][^,;\t\r\n])', rb"\1unnamed", read_content(path, LARGEST_TABLE)
    )
    table = table_of(path, open_sheet(path, (), (*TEST_HEADINGS, "unnamed"), content=content), ())
    return table, find_heading(table, TEST_HEADINGS) or table.columns[0]


def _read_own_columns(path: Path, given: str) -> tuple[Sequence[str], dict[str, Floats]]:
    table, test = _open(path)
    found = find_score_columns(table, given)
    others = [column for column in table.columns if column != test]
    for name, column in found.items():
        if column not in others:
            raise InputError(
                f"The scores '{name}' are neither a file nor a column of scores in {path}. "
                f"Name a file, or some of: {listed(map(repr, others), most=12) or '(it has no other column)'}."
            )
    return table.identifiers(test), {column: _read_column(table, column) for column in found.values() if column}


def _read_file(path: Path) -> tuple[Sequence[str], dict[str, Floats]]:
    table, test = _open(path)
    others = [column for column in table.columns if column != test and any(table.tally(column))]
    outcomes = [column for column in others if _is_outcome(table, column)]
    numeric = [column for column in others if holds_outcomes(table, column) or _is_numeric(table, column)]
    if outcomes:
        # An earlier release's table: its faults and its profile are no scores.
        describing = describing_columns(table).values()
        numeric = [column for column in numeric if column not in describing and not holds_outcomes(table, column)]
    columns = [*outcomes, *(column for column in numeric if not is_remark(column))]
    if not (columns := columns or [column for column in numeric if column != "unnamed"]):
        raise InputError(f"{path} has no scores. Give it a column `test`, and a column of numbers or of outcomes.")
    _check_count(path, len(columns))
    return table.identifiers(test), {column: _read_column(table, column) for column in columns}


def _is_outcome(table: Table, column: str) -> bool:
    return sense_of(column) in ("failure", "success", "either") and holds_outcomes(table, column)


def _is_numeric(table: Table, column: str) -> bool:
    """By its first cells, and by half of them: a stray word is then refused with its place."""
    cells = [cell for cell in list(table.tally(column))[:100] if cell.lower() not in _LACKING]
    numbers = sum(any(read_number(cell, mark) is not None for mark in ".,") for cell in cells)
    return bool(cells) and 2 * numbers >= len(cells)


def _read_column(table: Table, column: str) -> Floats:
    """NaN where a test has no score. Outcomes give 1 for a failure."""
    special = {
        cell: _INFINITE.get(cell.lower(), np.nan)
        for cell in table.tally(column)
        if not cell[-1:].isdigit()
        and (cell.lower() in _LACKING or cell.lower() in _INFINITE or outcome_word(cell) in SKIPS)
    }
    cells = table.text(column)
    usual = next((cell for cell in cells if cell not in special), None)
    if usual is None:
        raise InputError(f"{table.path}, column '{column}': no test has a score. Fill it in, or leave it out.")
    whole = replace(table, cells={column: [usual if cell in special else cell for cell in cells]})
    if holds_outcomes(whole, column):
        scores = whole.outcomes(column, true_is_pass=sense_of(column) == "success").astype(float)
    else:
        scores = whole.numbers(column, signed=True)
    for row, cell in enumerate(cells if special else ()):
        if cell in special:
            scores[row] = special[cell]
    return scores


def _filled(path: Path, scores: Floats, tests: Sequence[str]) -> Floats:
    """A test without a score gets the mean of the others', and an infinite score the nearest finite one."""
    lacking = np.flatnonzero(np.isnan(scores).any(axis=1))
    for column in scores.T:
        finite = column[np.isfinite(column)]
        if not finite.size:
            raise InputError(f"{path}: one of its scores has no number for any test of the pool. Leave it out.")
        np.nan_to_num(column, copy=False, nan=(finite / finite.size).sum(), posinf=finite.max(), neginf=finite.min())
    if lacking.size:
        notice(
            f"{path} lacks a score for {counted(lacking.size, 'test')}, such as '{tests[lacking[0]]}'. "
            "The mean of the others stands in."
        )
    return scores
