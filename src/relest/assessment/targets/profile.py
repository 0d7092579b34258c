"""An operational profile from a table: probabilities, usage counts or a raw log, by test, class or domain."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from relest.arrays import Floats
from relest.errors import InputError
from relest.files.cells import read_number
from relest.files.compressed import read_content, read_start
from relest.files.headings import WEIGHT_HEADINGS, describe_columns, find_heading, is_remark
from relest.files.sheets import LARGEST_TABLE, column_key
from relest.files.tables import Table, read_table
from relest.files.text import decode
from relest.planning.counts import checked_profile
from relest.progress import notice
from relest.sampling.usage_log import UsageLog
from relest.spelling import DIFFERENCE, both, composed, other_spelling
from relest.subjects.tables.table import doubtful_tests
from relest.wording import counted, listed

KEYS = ("test", "class", "domain")
_TIMES = ("time", "timestamp", "date", "day", "hour", "datetime", "week", "month")
_OF_A_REQUEST = ("status", "status_code", "code", "size", "port", "pid", "request_id", "year", "ts", *_TIMES)

Key = tuple[str, ...]


def read_profile(
    path: Path, labels: Mapping[str, Sequence[str]], sampled: bool | None = None
) -> tuple[Floats, UsageLog | None]:
    """Each test's probability, and the log if it is a sample, as by default a table with a row for each use is.

    `labels` has the pool's columns `test` and, if it has them, `domain` and `class`.
    """
    table = _bare_log(path, labels) or read_table(path, required=(), optional=(*KEYS, *WEIGHT_HEADINGS))
    columns = _key_columns(table, labels)
    weight = _weight_column(table, columns, is_sample=bool(sampled))
    weights = _weights(table, weight) if weight else np.full(len(table), 1 / len(table))
    # A name's rows are added up in a log, and in counts by day.
    adds_up = not weight or (weight != "probability" and find_heading(table, _TIMES))
    of_tests = list(zip(*(_composed(labels[column]) for column in columns), strict=True))
    sizes = Counter(of_tests)
    shares: dict[tuple[str, ...], float] = {}
    of_rows = list(zip(*(_composed(table.names(column)) for column in columns), strict=True))
    for row, key in enumerate(of_rows):
        if key not in sizes:
            raise table.error(row, columns[-1], _unknown("/".join(key), sizes, labels[columns[-1]]))
        if key in shares and not adds_up:
            raise table.error(row, columns[-1], f"'{key[-1]}' has a row already. Keep one of them")
        shares[key] = shares.get(key, 0.0) + weights[row] / sizes[key]
    roles = {column: f"the {column}" for column in columns} | ({weight: "its use"} if weight else {})
    kind = "a profile" if weight else f"a log of {counted(len(table), 'use')}, one a row"
    notice(f"{path} is {kind}: {describe_columns(table, roles)}.")
    if missing := [key[-1] for key in sizes if key not in shares]:
        commands = labels.get("command") if columns == ["test"] else None
        groups = doubtful_tests(["/".join(key) for key in of_tests], commands)
        _refuse_half_listed(path, groups, {"/".join(key) for key in shares})
        what = counted(len(missing), columns[-1], "classes" if columns[-1] == "class" else None)
        notice(f"{path} has no row for {what} ({listed(missing, most=5)}); those tests count as never used.")
    is_sample = not weight if sampled is None else sampled
    return np.array([shares.get(key, 0.0) for key in of_tests]), _log(
        table, weight, of_rows, of_tests
    ) if is_sample else None


def _log(table: Table, weight: str | None, of_rows: Sequence[Key], of_tests: Sequence[Key]) -> UsageLog:
    numbers = {key: number for number, key in enumerate(dict.fromkeys(of_tests))}
    rows, group = (np.array([numbers[key] for key in keys]) for keys in (of_rows, of_tests))
    uses = table.numbers(weight) if weight else np.ones(len(rows))
    if weight == "probability" or (uses % 1).any() or uses.sum() >= 2**53:
        raise InputError(
            f"{table.path}, column '{weight}': a sample's size is the number of its events, and these are no counts. "
            "Give the log itself or a column `count`, or pass --profile-is exact."
        )
    counts = np.bincount(rows, uses, len(numbers)).astype(np.int64)
    return UsageLog(counts, group, ["/".join(key) for key in numbers], None if weight else rows)


def _composed(names: Sequence[str]) -> list[str]:
    return [composed(name) for name in names]


def _unknown(name: str, keys: Iterable[tuple[str, ...]], known: Sequence[str]) -> str:
    if other := other_spelling(name, map("/".join, keys)):
        return f"this name and the pool's, {both(name, other)}, differ {DIFFERENCE}. Spell it as the pool does"
    return f"the pool has no '{name}'. Use its names: {listed(dict.fromkeys(known), most=8)}"


def _refuse_half_listed(path: Path, groups: list[list[str]], with_row: set[str]) -> None:
    """Tests under a second spelling would lose their use, and their failures with it."""
    for group in groups:
        without, *_, given = sorted(group, key=with_row.__contains__)
        if given in with_row and without not in with_row:
            raise InputError(
                f"{path}: the pool has both {both(given, without)}, which differ {DIFFERENCE}, and only the first "
                "has a row. Spell them alike in the pool, or add a row for the second (0 if it is never used)."
            )


def _key_columns(table: Table, labels: Mapping[str, Sequence[str]]) -> list[str]:
    given = [key for key in KEYS if key in table]
    if not given:
        raise InputError(f"{table.path} does not say what its rows are. Add a column `test`, `class` or `domain`.")
    if given[0] not in labels:
        raise InputError(f"{table.path} is by {given[0]}, but the pool has none. Give the profile by test.")
    return ["domain", "class"] if given == ["class", "domain"] and "domain" in labels else given[:1]


def _bare_log(path: Path, labels: Mapping[str, Sequence[str]]) -> Table | None:
    """A log with no header, in which each line is a name that the pool has."""
    if not path.is_file() or not (first := read_start(path).strip().splitlines()[:1]):
        return None
    name = first[0].decode("utf-8-sig", "replace").strip()
    key = next((key for key in KEYS if name in labels.get(key, ())), None)
    if key is None or column_key(name) in KEYS:
        return None
    lines = decode(read_content(path, LARGEST_TABLE), path).split("\n")
    rows = {number: line.strip() for number, line in enumerate(lines, 1) if line.strip()}
    return Table(path, {key: list(rows.values())}, list(rows))


def _weight_column(table: Table, keys: Sequence[str], *, is_sample: bool) -> str | None:
    """None for a log. Other numbers beside the names may be their use, which counting rows would lose."""
    given = [column for column in WEIGHT_HEADINGS if column in table]
    choice = ", ".join(WEIGHT_HEADINGS)
    if len(given) > 1:
        raise InputError(f"{table.path} has both '{given[0]}' and '{given[1]}'. Keep only one of {choice}.")
    if given:
        return given[0]
    repeats = len(set(zip(*map(table.text, keys), strict=True))) < len(table)
    for column in table.columns:
        harmless = column in KEYS or (repeats and (is_remark(column) or column_key(column) in _OF_A_REQUEST))
        cells = [cell for cell in table.cells[column][:100] if cell]
        numbers = [cell for cell in cells if any(read_number(cell, mark) is not None for mark in ".,")]
        if not harmless and 2 * len(numbers) > len(cells):
            raise InputError(
                f"{table.path}, column '{column}': these numbers may or may not be the use. A profile needs exactly "
                f"one of the columns {choice}: rename this one, or remove it if each row is one use."
            )
    if not (repeats or is_sample or find_heading(table, _TIMES)):
        raise InputError(
            f"{table.path} has each {keys[-1]} once, and does not say how much it is used. "
            f"Add one of the columns {choice}; or give a log, with a row for each use. "
            "If this is one, pass --profile-is sample."
        )
    return None


def _weights(table: Table, column: str) -> Floats:
    weights = table.counts(column).astype(float) if column == "count" else table.numbers(column)
    if not weights.any():
        raise InputError(f"{table.path}, column '{column}': every row has 0. Give some a positive value.")
    try:
        return checked_profile(weights) if column == "probability" else weights / weights.sum()
    except InputError as error:
        raise InputError(f"{table.path}, column 'probability': {error} For counts, name it `count`.") from None
