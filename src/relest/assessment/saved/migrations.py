"""How assessments that earlier releases saved are read. tests/assessment/ keeps a sample from each release."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from relest.assessment.targets.target import Target
from relest.errors import InputError
from relest.files.tables import read_table

DESIGN = 3
"""Rises when a technique comes to draw other tests from the same seed."""
OTHER_TESTS = (
    "this assessment was begun by an earlier release, and the mended design draws other tests. "
    "Every saved outcome is kept, and none is asked for again."
)


def design_of(header: Mapping[str, Any]) -> int:
    return int(header.get("design", 1))


def draws_other_tests(header: Mapping[str, Any]) -> bool:
    """Whether this release cannot repeat the draws that the assessment began with."""
    return not 2 <= design_of(header) <= DESIGN


def options_as_begun(header: Mapping[str, Any]) -> dict[str, Any]:
    """The technique's options that give the draws of the assessment's design, where today's defaults do not."""
    return {"floor": 0.05} if header.get("technique") == "guided" and design_of(header) <= 2 else {}


def was_read_otherwise(
    header: Mapping[str, Any], identity: Mapping[str, Any], as_first_read: Callable[[], Mapping[str, str]]
) -> bool:
    """Whether the input is the same, and only its digests differ."""
    return design_of(header) == 1 and {**identity, **as_first_read()}.items() <= header.items()


def identity_as_first_read(target: Target, profile: Path | None) -> dict[str, str]:
    """Design 1 took a pool's columns only under their own names, not `weight` and the like."""
    if target.pool_file is None:
        return {}
    try:
        columns = read_table(target.pool_file, required=["test"], optional=list(target.described)).columns
        earlier = replace(target, described={key: cells for key, cells in target.described.items() if key in columns})
        return earlier.identity(earlier.population(profile))
    except InputError:
        return {}
