"""A subject and its pool, whatever layout they were read from."""

from dataclasses import dataclass
from pathlib import Path

from relest.execution.model import TestCase
from relest.subjects.spec import SubjectSpec


@dataclass(frozen=True)
class Subject:
    name: str
    folder: Path
    """What the spec's paths are relative to. It is never written to."""
    spec: SubjectSpec


@dataclass(frozen=True)
class Label:
    """Where a test lies in the partition of the input space."""

    domain: str
    test_class: str
    boundary: bool = False


@dataclass(frozen=True)
class Pool:
    """Parallel lists, with an entry a test."""

    names: list[str]
    tests: list[TestCase]
    labels: list[Label] | None = None
    inputs: Path | None = None
    scripts: Path | None = None
