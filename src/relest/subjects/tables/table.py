"""Table subjects: a row a test, with its place in the partition and its outcomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from relest.arrays import Flags
from relest.config.subject_file import Assessed
from relest.errors import InputError
from relest.files.compressed import plain_name
from relest.files.matrices import write_matrix
from relest.files.outcomes import NamedOutcome
from relest.files.sheets import column_key
from relest.progress import notice
from relest.sampling.population import Population
from relest.spelling import look_alikes, tell_look_alikes
from relest.subjects.description.location import SubjectLocation
from relest.subjects.tables.assessed import choose_faults
from relest.subjects.tables.described import DESCRIBING, RESERVED, read_described
from relest.subjects.tables.forms import Rows, read_any, read_own_matrix
from relest.subjects.tables.reading import Exclusion, Reading, Site
from relest.wording import counted, listed

__all__ = [
    "RESERVED",
    "SubjectTable",
    "doubtful_tests",
    "make_table",
    "read_described",
    "read_located",
    "read_pool",
    "read_study_matrix",
    "read_subject_table",
    "union",
    "write_subject_table",
]


@dataclass(frozen=True, eq=False)
class SubjectTable:
    name: str
    population: Population
    failed: Flags
    """The outcomes of the program under assessment."""
    faults: dict[str, Flags]
    described: dict[str, Any]
    """Those of the columns in DESCRIBING that the table has, as given."""
    failed_is_given: bool = True
    assessed: Sequence[str] = ()
    """The faults whose failures make up `failed`, unless that is given."""
    note: str | None = None
    """Why the assessed faults are not those that were asked for."""
    account: str | None = None
    """The line that told the user how the file was read."""
    sites: Mapping[str, Site] = field(default_factory=dict)
    excluded: Sequence[Exclusion] = ()
    failures_from: str = ""
    """In words, the columns or faults that `failed` was read from."""
    doubt: str = ""
    """Why tests may be missing, so that no target can be demonstrated."""

    @property
    def commands(self) -> list[str] | None:
        return self.described.get("command")

    @property
    def has_profile(self) -> bool:
        return "probability" in self.described

    @property
    def has_likelihood(self) -> bool:
        return "likelihood" in self.described


def read_subject_table(
    path: Path | str,
    name: str | None = None,
    *,
    assessed: Assessed | None = None,
    rows: Rows | None = None,
    profiled: bool = False,
    failed_column: str | None = None,
    passed_column: str | None = None,
    scores: str | None = None,
) -> SubjectTable:
    """Read a table or a tool's report, choose the assessed program, and say in one line what was read.

    `profiled` says that a profile will be laid over the pool, which may give use to skipped tests.
    Columns that `scores` names are left for `read_scores`.
    """
    path = Path(path)
    reading = read_any(path, rows, named=NamedOutcome(failed_column, passed_column), scores=scores)
    if reading.failed is None and not reading.faults:
        raise InputError(
            f"{path} has no outcomes: {reading.account}. Add a column `failed` or `passed`, or a 0/1 column for each "
            "fault, or name a column with --failed-column or --passed-column. "
            "To run its tests by hand, pass --next FILE to `relest assess`."
        )
    reading.faults = {_fault_name(fault): failed for fault, failed in reading.faults.items()}
    chosen: list[str] = []
    note = None
    if assessed or reading.draws:
        chosen, note = choose_faults(path, reading, assessed or Assessed())
        how = "" if assessed and assessed.faults else ", drawn from the rare ones"
        reading.remarks.append(f"Assessed: {listed(chosen, most=6) or 'no fault'}{f' ({note})' if note else how}.")
    elif reading.failed is None:
        chosen = list(reading.faults)
        reading.remarks += ["A test fails if any fault fails it."] * (len(chosen) > 1)
    given = reading.failed is not None and not assessed
    if not given:
        _combine(reading, chosen)
    _settle_skips(path, reading, profiled)
    account = _tell(path, reading)
    name = name or (path.absolute().parent.name if path.name == "fault_matrix.csv" else plain_name(path).stem)
    table = make_table(name, reading.tests, reading.described, reading.faults, reading.failed)
    return replace(
        table,
        failed_is_given=given,
        assessed=chosen,
        note=note,
        account=account,
        sites=reading.sites,
        excluded=reading.excluded,
        doubt=reading.doubt,
        failures_from=reading.outcome if given else _source_of(reading, chosen),
    )


def read_located(located: SubjectLocation, *, faults: Sequence[str] = (), profiled: bool = False) -> SubjectTable:
    """A table subject with the settings of its entry. `faults` replaces the entry's `assessed`."""
    assessed = Assessed(faults=tuple(faults)) if faults else located.entry.assessed
    name = None if located.path.name == "fault_matrix.csv" and not located.entry.name else located.name
    return read_subject_table(
        located.path,
        name,
        assessed=assessed,
        rows=located.entry.rows,
        profiled=profiled,
        failed_column=located.entry.failed_column,
        passed_column=located.entry.passed_column,
        scores=located.entry.scores,
    )


def read_pool(path: Path, rows: Rows | None = None, scores: str | None = None) -> tuple[Sequence[str], dict[str, Any]]:
    """The tests of a list of ids, a table or a report, and the columns that describe them."""
    reading = read_any(path, rows, with_outcomes=False, scores=scores)
    _tell(path, Reading(reading.tests, reading.account))
    return reading.tests, reading.described


def read_study_matrix(path: Path, name: str) -> SubjectTable:
    """A fault_matrix.csv that the workflow wrote."""
    reading = read_own_matrix(path)
    return make_table(name, reading.tests, reading.described, reading.faults, reading.failed)


def _tell(path: Path, reading: Reading) -> str:
    size = counted(len(reading.tests), "test")
    if reading.faults:
        size += f" and {counted(len(reading.faults), 'fault')}"
    sentences = [f"{size}: {reading.account}.", *reading.remarks]
    if unusable := sum(exclusion.kind == "version" for exclusion in reading.excluded):
        sentences.append(f"Left out: {counted(unusable, 'mutant')} that timed out or did not run.")
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    notice(f"{shown} has {' '.join(sentences)}")
    return " ".join(sentences)


def _source_of(reading: Reading, faults: Sequence[str]) -> str:
    by_meaning: dict[str, list[str]] = {}
    for fault in faults:
        by_meaning.setdefault(reading.meanings.get(fault, ""), []).append(f"'{fault}'")
    source = "; ".join(
        f"{'fault' if len(names) == 1 else 'faults'} {listed(names)}{meaning}" for meaning, names in by_meaning.items()
    )
    return (source or "no fault") + (f", by {reading.outcome}" if reading.outcome and not reading.meanings else "")


def _fault_name(name: str) -> str:
    """A fault becomes a column of fault_matrix.csv, where some headings are taken."""
    return f"fault {name}" if column_key(name) in RESERVED else name


def _combine(reading: Reading, faults: Sequence[str]) -> None:
    """Give the reading the outcome of these faults together. A test that one of them fails has an outcome."""
    size, chosen = len(reading.tests), set(faults)
    reading.failed = union([reading.faults[fault] for fault in faults], size)
    skips = [skipped for fault, skipped in reading.skipped_by_fault.items() if _fault_name(fault) in chosen]
    reading.skipped = union(skips if reading.skipped is None else [*skips, reading.skipped], size) & ~reading.failed


def _settle_skips(path: Path, reading: Reading, profiled: bool) -> None:
    """Take skipped tests out of the pool. Those that a profile may give use stay, to count as failures."""
    failed, skipped = reading.failed, reading.skipped
    if failed is None or skipped is None or not skipped.any():
        return
    if skipped.all():
        raise InputError(f"{path}: every test was skipped, so none has an outcome. Run them first.")
    names = [test for test, is_skipped in zip(reading.tests, skipped, strict=True) if is_skipped]
    which = f"{counted(len(names), 'skipped test')} ({listed(names, most=3)})"
    if profiled or "probability" in reading.described:
        reading.remarks.append(f"Counted as failed, since a profile gives the use: {which}.")
        reading.failed = failed | skipped
        return
    reading.remarks.append(f"Left out, with no outcome: {which}.")
    reading.excluded += [Exclusion("test", test, "it was skipped, and has no outcome") for test in names]
    kept: list[int] = np.flatnonzero(~skipped).tolist()
    reading.tests = [reading.tests[row] for row in kept]
    reading.failed = failed[kept]
    reading.faults = {fault: column[kept] for fault, column in reading.faults.items()}
    reading.described = {
        column: cells[kept] if isinstance(cells, np.ndarray) else [cells[row] for row in kept]
        for column, cells in reading.described.items()
    }


def make_table(
    name: str,
    tests: Sequence[str],
    described: dict[str, Any],
    faults: dict[str, Flags],
    failed: Flags | None = None,
) -> SubjectTable:
    """Without `failed`, a test fails if any fault makes it fail."""
    tell_look_alikes("tests", doubtful_tests(tests, described.get("command")))
    population = Population.of(
        tests,
        domains=described.get("domain"),
        classes=described.get("class"),
        boundary=described.get("boundary"),
        probability=described.get("probability"),
        likelihood=described.get("likelihood"),
    )
    outcomes = union(list(faults.values()), len(tests)) if failed is None else failed
    return SubjectTable(
        name, population, outcomes, faults, described, failed is not None, [] if failed is not None else [*faults]
    )


def doubtful_tests(tests: Sequence[str], commands: Sequence[str] | None) -> list[list[str]]:
    """Groups of names that may stand for one test. Different commands show that they do not."""
    groups = look_alikes(tests)
    if not (groups and commands):
        return groups
    command = dict(zip(tests, commands, strict=True))
    return [group for group in groups if len({command[test] for test in group}) < len(group)]


def union(outcomes: Sequence[Flags], size: int) -> Flags:
    failed = np.zeros(size, dtype=bool)
    for column in outcomes:
        failed |= column
    return failed


def write_subject_table(path: Path, table: SubjectTable) -> None:
    described = {column: table.described[column] for column in DESCRIBING if column in table.described}
    columns = {"test": table.population.tests, **{column: _cells(cells) for column, cells in described.items()}}
    write_matrix(path, columns, {"failed": table.failed, **table.faults})


def _cells(column: Any) -> Any:
    if not isinstance(column, np.ndarray):
        return column
    # Bytes iterate as 0 and 1, and a million of them take a megabyte.
    return column.tobytes() if column.dtype == bool else column.tolist()
