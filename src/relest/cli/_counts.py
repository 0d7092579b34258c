"""What `evaluate` and `size` share: the table of counts, and how answers are printed."""

import argparse
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from relest.errors import InputError

if TYPE_CHECKING:
    from relest.files.tables import Table
    from relest.planning.counts import Counts

COLUMNS = ("domain", "probability", "tests", "failures")


def add_counts(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("counts", type=Path, metavar="COUNTS", help=f"a CSV, TSV or .xlsx table: {', '.join(COLUMNS)}")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def read_counts(path: Path, extra: tuple[str, ...] = ()) -> "tuple[Counts, Table]":
    """The checked counts, and the table for its `extra` columns."""
    from relest.files.tables import read_table
    from relest.planning.counts import Counts, too_many_failures

    table = read_table(path, required=COLUMNS + extra)
    domains, profile = table.identifiers("domain"), table.numbers("probability")
    tests, failures = table.counts("tests"), table.counts("failures")
    for row in (failures > tests).nonzero()[0].tolist():
        raise table.error(row, "failures", too_many_failures(failures[row], tests[row]))
    try:
        return Counts.of(profile, tests, failures, domains), table
    except InputError as error:
        raise InputError(f"{path}, column 'probability': {error}") from None


def print_rows(rows: Mapping[str, str], indent: str = "") -> None:
    width = max(map(len, rows), default=0)
    for label, text in rows.items():
        print(f"{indent}{label:<{width}}  {text}")


def print_allocation(allocation: Mapping[str, int]) -> None:
    width = len(f"{max(allocation.values()):,}")
    print_rows({domain: f"{tests:>{width},}" for domain, tests in allocation.items() if tests}, indent="  ")


def warn(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"relest: warning: {warning}", file=sys.stderr)
