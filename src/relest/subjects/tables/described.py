"""The columns that describe a table's tests: their place in the partition, their use, their commands."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.columns import Table
from relest.files.headings import WEIGHT_HEADINGS, find_heading
from relest.wording import listed

DESCRIBING = ("domain", "class", "boundary", "probability", "likelihood", "command")
RESERVED = ("test", *DESCRIBING, "failed")
_ROLES = {"boundary": "the mark of a boundary class", "probability": "the profile"}


def describing_columns(table: Table) -> dict[str, str]:
    """For each of DESCRIBING that the table has, its heading there."""
    headings = {name: name for name in DESCRIBING if name in table}
    weights = [column for heading in WEIGHT_HEADINGS if (column := find_heading(table, [heading]))]
    if "probability" not in headings and weights:
        if len(weights) > 1:
            raise InputError(
                f"{table.path}: {listed(map(repr, weights))} could each be the profile. Name one `probability`."
            )
        headings["probability"] = weights[0]
    return headings


def describing_roles(table: Table) -> dict[str, str]:
    return {heading: _ROLES.get(name, f"the {name}") for name, heading in describing_columns(table).items()}


def read_described(table: Table, path: Path) -> dict[str, Any]:
    """Read and check those of the columns in DESCRIBING that `table` has."""
    readers: dict[str, Callable[[str], Any]] = {
        "boundary": table.flags,
        "probability": table.numbers,
        "likelihood": table.numbers,
    }
    headings = describing_columns(table)
    described: dict[str, Any] = {name: readers.get(name, table.text)(heading) for name, heading in headings.items()}
    for column in ("domain", "class"):
        if "" in described.get(column, ()):
            row = described[column].index("")
            raise table.error(row, column, f"the cell is empty. Give every test a {column}")
    if "probability" in described and not described["probability"].any():
        raise InputError(
            f"{path}, column {headings['probability']}: it is 0 for every test. Give some a positive value."
        )
    return described
