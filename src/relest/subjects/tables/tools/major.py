"""Major's killMap.csv, which has a row a kill, with the lists of tests and mutants that lie beside it."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from relest.errors import InputError
from relest.files.columns import Table
from relest.files.compressed import plain_name, read_content
from relest.files.outcomes import read_column
from relest.files.parts import read_opening, read_parts
from relest.files.sheets import LARGEST_TABLE
from relest.files.tables import read_table
from relest.files.text import decode
from relest.subjects.tables.kills import told_apart
from relest.subjects.tables.long_form import PairMatrix
from relest.subjects.tables.reading import Reading, Site, partition_by

OPENINGS = {"text": r"(?i)\b(?:TestNo\W+(?:MutantNo|TestName)|MutantNo\W+(?:TestNo|FAIL))\b"}
_TEST, _MUTANT = "TestNo", "MutantNo"
_REMEDY = 'Give killMap.csv, which Major writes with exportKillMap="true".'
_LOG_LINE = re.compile(r"(?P<number>\d+):(?P<operator>\w+)(?::.*?:(?P<place>[\w.$]+)(?:@[^:]*)?:(?P<line>\d{1,9}):)?")


def read(path: Path) -> Reading:
    if re.search(r"(?i)cov(erage)?_?map", path.name):
        raise InputError(f"{path} says which tests cover each mutant, not which kill it. {_REMEDY}")
    matrix = PairMatrix(path)
    for part in filter(len, _parts(path)):
        if _TEST not in part:
            raise InputError(f"{path} has each mutant's first kill at most, so it is no matrix. {_REMEDY}")
        if _MUTANT not in part:
            raise InputError(f"{path} only names the tests. {_REMEDY}")
        reason = next((column for column in part.columns if "FAIL" in column.upper()), None)
        killed = read_column(part, reason).failed if reason else np.ones(len(part), bool)
        for column in (_TEST, _MUTANT):
            if wrong := [word for word in part.tally(column) if not (word.isascii() and word.isdecimal())]:
                raise part.error(part.cells[column].index(wrong[0]), column, f"'{wrong[0]}' is no number. Correct it")
        matrix.add(part, _TEST, _MUTANT, killed)

    test_map = _companion(path, "testMap.csv")
    names = _test_names(test_map) if test_map else {number: number for number in matrix.tests}
    if unknown := [number for number in matrix.tests if number not in names]:
        raise InputError(
            f"{test_map} has no test {unknown[0]}, which {path.name} has. Keep the files of one run together."
        )
    sites = _mutants(path)
    matrix.include(names, sites)
    order = sorted(names, key=_by_number)
    positions = np.array([matrix.tests[number] for number in order])
    failures = matrix.failures()
    reading = Reading(
        told_apart(names[number] for number in order),
        f"Major's kill map, in which '{_TEST}' is a test that kills the mutant '{_MUTANT}'",
        partition_by([re.split(r"\[|::|\(", names[number])[0] for number in order]) if test_map else {},
        {mutant: failures[mutant][positions] for mutant in sorted(failures, key=_by_number)},
        draws=True,
        sites=sites,
    )
    if test_map:
        reading.account += f"; {test_map.name} names the tests"
    else:
        reading.remarks.append("With no testMap.csv beside it, tests that kill nothing are missing from the pool.")
    if len(order) > 1 and all(failed.sum() <= 1 for failed in failures.values()):
        reading.remarks.append("No mutant is killed twice: if Major ran without exportKillMap, this is no matrix.")
    return reading


def companions(kill_map: Path) -> list[Path]:
    names = ("testMap.csv", "mutants.log", "kill.csv", "details.csv")
    return [file for name in names if (file := _companion(kill_map, name))]


def _companion(kill_map: Path, name: str) -> Path | None:
    """The file of this name that Major wrote beside a kill map. `killMap_7.csv` goes with `testMap_7.csv`."""
    own, wanted = plain_name(kill_map), Path(name)
    stems = [re.sub("(?i)killmap", wanted.stem, own.stem)] if "killmap" in own.stem.lower() else []
    files = (
        kill_map.with_name(f"{stem}{wanted.suffix}{packed}") for stem in (*stems, wanted.stem) for packed in ("", ".gz")
    )
    return next(filter(Path.is_file, files), None)


def _by_number(number: str) -> tuple[int, str]:
    return len(number), number


def _parts(path: Path) -> Iterable[Table]:
    if found := read_opening(path, (), (_TEST, _MUTANT)):
        return read_parts(*found)
    return [read_table(path, required=(), optional=(_TEST, _MUTANT))]


def _lines(path: Path) -> list[str]:
    return decode(read_content(path, LARGEST_TABLE), path).split("\n")


def _test_names(path: Path) -> dict[str, str]:
    try:
        table = read_table(path, required=[_TEST, "TestName"])
    except InputError:
        # Major does not quote the commas in a parametrized test's name.
        header, *lines = list(filter(None, map(str.strip, _lines(path)))) or [""]
        row = re.compile(r"(\d+),(.+),[^,]*" if header.count(",") == 2 else r"(\d+),(.+)")
        rows = [row.fullmatch(line) for line in lines]
        if not (header.startswith("TestNo,TestName") and rows and all(rows)):
            raise
        return {found[1]: found[2] for found in rows if found}
    return dict(zip(table.identifiers(_TEST), table.names("TestName"), strict=True))


def _mutants(kill_map: Path) -> dict[str, Site]:
    """Every mutant, the live ones too, if a file beside the kill map lists them."""
    if log := _companion(kill_map, "mutants.log"):
        return {
            found["number"]: Site(found["operator"], found["place"], int(found["line"]) if found["line"] else None)
            for found in map(_LOG_LINE.match, _lines(log))
            if found
        }
    if details := _companion(kill_map, "kill.csv") or _companion(kill_map, "details.csv"):
        return {found[0]: Site() for line in _lines(details) if (found := re.match(r"\d+(?=[,;\t])", line))}
    return {}
