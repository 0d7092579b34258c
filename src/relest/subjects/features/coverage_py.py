"""Features from coverage.py's data file or JSON report, recorded with a context a test."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from relest.arrays import Flags
from relest.errors import InputError
from relest.files.compressed import MEGABYTE, read_content
from relest.progress import notice
from relest.subjects.features.contexts import match_contexts
from relest.subjects.features.model import COVERAGE, FeatureTable, check_entries, from_rows, no_match_error

SQLITE_MARK = b"SQLite format 3\0"
_SCHEMA = 7
_LARGEST_REPORT = 256 * MEGABYTE
_SUSPECT_FEATURES = 5
_ROWS_AT_ONCE = 2**13
_RECORD = "Record them with `pytest --cov --cov-context=test`, or with `dynamic_context = test_function`"

# The names of some places in one file, and a matrix with a row for each of them and a column a context.
_Places = tuple[list[str], Any]


def read_coverage_data(path: Path, tests: Sequence[str]) -> tuple[FeatureTable, Flags]:
    """A row for each of `tests`, and which of them the file knows.

    The documented schema is read directly: coverage.py's own interface takes a query for each test and file.
    """
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database:
            if (schema := database.execute("select version from coverage_schema").fetchone()[0]) != _SCHEMA:
                raise InputError(
                    f"{path} has coverage.py's schema {schema}, and only {_SCHEMA} is read. "
                    "Give the report of `coverage json --show-contexts` instead."
                )
            contexts = dict(database.execute("select id, context from context order by id"))
            files = dict(database.execute("select path, id from file"))
            ids = np.array(list(contexts), dtype=np.int64)
            return _features(
                path,
                tests,
                list(contexts.values()),
                list(files),
                lambda file: _recorded(database, files[file], ids),
                by_sysmon=_has_arcs_of_sysmon(database),
            )
    except InputError:
        raise
    except (sqlite3.Error, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a readable data file of coverage.py ({error}). Record it again.") from None


def read_coverage_report(path: Path, tests: Sequence[str]) -> tuple[FeatureTable, Flags]:
    try:
        report = json.loads(read_content(path, _LARGEST_REPORT))
        if not all("contexts" in entry for entry in report["files"].values()):
            raise InputError(f"{path} lists no contexts. Make it with `coverage json --show-contexts`.")
        files = {file: entry["contexts"] for file, entry in report["files"].items()}
        contexts = sorted({context for lines in files.values() for names in lines.values() for context in names})
        numbers = {context: number for number, context in enumerate(contexts)}
        by_sysmon = _shares_only_branches(report["files"].values())
        return _features(
            path, tests, contexts, list(files), lambda file: _reported(files[file], numbers), by_sysmon=by_sysmon
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{path}: this is no JSON report of coverage.py, or it is cut short. "
            "Make it with `coverage json --show-contexts`."
        ) from None


def _has_arcs_of_sysmon(database: sqlite3.Connection) -> bool:
    """When it measures branches, that core records each line as an arc to itself. The others seldom have such arcs."""
    query = "select max(fromno = tono) as loops from arc where fromno > 0 group by file_id, fromno"
    lines, loops = database.execute(f"select count(*), total(loops) from ({query})").fetchone()
    return bool(loops >= max(_SUSPECT_FEATURES, 0.9 * lines))


def _shares_only_branches(files: Iterable[Any]) -> bool:
    """That core credits a line to its first test, and a branching line also to the first that takes each way."""
    branching: list[int] = []
    plain: list[int] = []
    for file in files:
        starts = {str(start) for start, _ in file.get("executed_branches", ())}
        for line, contexts in file["contexts"].items():
            (branching if line in starts else plain).append(sum(map(bool, contexts)))
    return bool(branching) and plain.count(1) >= _SUSPECT_FEATURES and max(plain) == 1


def _features(
    path: Path,
    tests: Sequence[str],
    contexts: list[str],
    files: list[str],
    places_in: Callable[[str], Iterator[_Places]],
    *,
    by_sysmon: bool,
) -> tuple[FeatureTable, Flags]:
    if not any(contexts):
        raise InputError(f"{path} does not say which test ran a line: it has no contexts. {_RECORD}.")
    pairs = np.fromiter(chain.from_iterable(match_contexts(contexts, tests)), dtype=np.int32).reshape(-1, 2)
    if not pairs.size:
        raise no_match_error(path, next(filter(None, contexts)), tests, f"Its contexts must be tests. {_RECORD}")
    stands_for = _matrix(pairs[:, 0], pairs[:, 1], (len(contexts), len(tests)))
    known = np.bincount(pairs[:, 1], minlength=len(tests)) > 0
    test_files = {test.partition("::")[0].rpartition("/")[2] for test in tests if "::" in test}
    names, columns, entries, known_count = [], [], 0, int(known.sum())
    for short, file in sorted(zip(_shortened(files, path.absolute().parent), files, strict=True)):
        # A line that only its own test runs explains nothing.
        fewest = 2 if short.rpartition("/")[2] in test_files else 1
        seen = set()
        for places, by_context in places_in(file):
            by_test = by_context @ stands_for
            by_test.sort_indices()
            for place, start, end in zip(places, by_test.indptr, by_test.indptr[1:], strict=False):
                having = by_test.indices[start:end].astype(np.int32)
                if fewest <= len(having) < known_count and (key := hashlib.sha256(having).digest()) not in seen:
                    seen.add(key)
                    names.append(f"{short}:{place}")
                    columns.append(having)
                    check_entries(path, entries := entries + len(having))
    if by_sysmon or len(columns) == entries >= _SUSPECT_FEATURES:
        notice(
            f"{path} gives hardly a line to more than one test, as happens with coverage.py's core `sysmon`, the "
            "default from Python 3.14. If tests do share code, record it again with COVERAGE_CORE=ctrace."
        )
    indptr, indices = np.cumsum([0, *map(len, columns)]), np.concatenate([np.zeros(0, np.int32), *columns])
    del columns
    return FeatureTable.of_kind(COVERAGE, from_rows(indptr, indices, len(tests)).T.tocsr(), names), known


def _shortened(files: list[str], folder: Path) -> list[str]:
    """From the data file's folder, or else from the folder that the files share."""
    paths = [file.replace("\\", "/") for file in files]
    absolute = [path for path in paths if path.startswith("/") or path[1:3] == ":/"]
    root = f"{folder}/"
    if not any(path.startswith(root) for path in absolute):
        shared = os.path.commonprefix(absolute)  # noqa: RUF071 (cut at a slash below; Windows' paths too)
        root = shared[: shared.rfind("/") + 1]
    return [path.removeprefix(root) for path in paths]


def _matrix(rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    pairs = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    return sparse.coo_array((np.ones(len(rows), dtype=bool), pairs), shape=shape).tocsr()


def _recorded(database: sqlite3.Connection, file: int, contexts: Any) -> Iterator[_Places]:
    """A data file holds either lines or arcs, the steps from one line to the next. Arcs give lines too."""
    parts = []
    context: Any
    cursor = database.execute("select context_id, numbits from line_bits where file_id = ?", [file])
    while rows := cursor.fetchmany(_ROWS_AT_ONCE):
        bits = np.flatnonzero(
            np.unpackbits(np.frombuffer(b"".join(row[1] for row in rows), np.uint8), bitorder="little")
        )
        starts = 8 * np.cumsum([0, *(len(row[1]) for row in rows)])
        owner = np.searchsorted(starts, bits, side="right") - 1
        context = np.searchsorted(contexts, [row[0] for row in rows])[owner]
        parts.append(np.array([bits - starts[owner], context], dtype=np.int32))
    if parts:
        lines, context = np.concatenate(parts, axis=1)
        parts.clear()
        yield _by_line(lines, context, len(contexts))
    cursor = database.execute("select fromno, tono, context_id from arc where file_id = ?", [file])
    start, end, context = np.fromiter(chain.from_iterable(cursor), dtype=np.int32).reshape(-1, 3).T
    if context.size:
        context = np.searchsorted(contexts, context).astype(np.int32)
        # A negative line stands for entering or leaving a function.
        leaves, enters = start > 0, end > 0
        yield _by_line(np.r_[start[leaves], end[enters]], np.r_[context[leaves], context[enters]], len(contexts))
        codes = start[leaves].astype(np.int64) << 32 | np.maximum(end[leaves], 0)
        arcs = np.unique(codes)
        names = [f"{arc >> 32} (to {arc & 0xFFFFFFFF or 'the exit'})" for arc in arcs.tolist()]
        yield names, _matrix(np.searchsorted(arcs, codes), context[leaves], (len(arcs), len(contexts)))


def _reported(lines: Mapping[str, list[str]], numbers: Mapping[str, int]) -> Iterator[_Places]:
    order = sorted(lines, key=int)
    indices = np.fromiter((numbers[context] for line in order for context in lines[line]), dtype=np.int32)
    yield order, from_rows(np.cumsum([0, *(len(lines[line]) for line in order)]), indices, len(numbers))


def _by_line(lines: Any, context: Any, contexts: int) -> _Places:
    count = int(lines.max(initial=0)) + 1
    return list(map(str, range(count))), _matrix(lines, context, (count, contexts))
