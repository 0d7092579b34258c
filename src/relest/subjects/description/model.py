"""A subject and its pool, whatever layout they were read from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relest.config.subject_file import SubjectSpec
from relest.execution.driver.surroundings import Surroundings
from relest.execution.model import TestCase
from relest.execution.result import CollectedTest
from relest.subjects.sir.java_layout import JavaLayout


@dataclass(frozen=True)
class Subject:
    name: str
    folder: Path
    """What the spec's paths are relative to. It is never written to."""
    spec: SubjectSpec
    spec_file: Path | None = None
    """None for a SIR object, which describes itself."""
    java: JavaLayout | None = None
    """Given for SIR's Java objects."""

    @property
    def origin(self) -> Path:
        """What a message about the subject's description names."""
        return self.spec_file or self.folder

    @property
    def is_seeded_release(self) -> bool:
        """Whether it is a release of a SIR object with a FaultSeeds.h, in C or in Java."""
        return self.spec_file is None and self.spec.faults.defines is not None

    @property
    def program_name(self) -> str:
        """The name under which tests see the program."""
        program = self.spec.program
        return program.name or Path(program.executable or self.name).name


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
    frames: int | None = None
    """How many frames the TSL spec has."""
    commands: list[str] | None = None
    """Each test as the user wrote it, where the pool has a command a test."""
    expected: list[bytes] | None = None
    """Each test's standard output, where the oracle is of kind `expected`."""
    weights: dict[str, Any] = field(default_factory=dict)
    """The columns `probability` and `likelihood`, where a pool's table has them."""
    collected: list[CollectedTest] | None = None
    """A pytest suite's tests, in the order in which pytest runs them."""
    left_out: str = ""
    """In words, the tests of that suite which are not in the pool."""
    hides_breakage: bool = False
    """Whether they may be missing because a module of the program cannot be imported."""
    choices: list[tuple[str, ...]] | None = None
    """The choices of each test's TSL frame, as `category: choice`."""
    surroundings: Surroundings | None = None
    """What an STImpL pool's tests see, in place of `inputs` and `scripts`."""
    notes: list[str] = field(default_factory=list)
    """What was chosen or mended in reading it, in sentences."""
