"""The schema of subject.yaml. Paths are relative to the folder that holds the file."""

from typing import Literal

from pydantic import Field

from relest.execution.model import Limits, Oracle
from relest.files.settings import Settings


class Archive(Settings):
    file: str
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    debian: str | None = None
    """The archive's folder under a Debian mirror's pool/main/, such as g/grep."""
    url: str | None = None
    licence: str | None = None


class Source(Settings):
    folder: str | None = None
    archive: Archive | None = None
    overlay: str | None = None
    """A folder of the subject's own files, copied over the source."""


class Build(Settings):
    requires: tuple[str, ...] = ()
    """Commands that must be on PATH."""
    prepare: str | None = None
    """Run once, before the first build and before any fault is put in."""
    command: str | None = None
    """Run for the correct version, then in a copy of that built tree for each other version.

    It passes $RELEST_CFLAGS to the compiler and the linker. Without it, a folder of C files is
    compiled in the first dialect that works, and anything else is used as it is.
    """
    flags: str = ""
    keep: tuple[str, ...] = ()
    """What a built version needs at run time besides the executable or the class path."""


class ProgramSpec(Settings):
    name: str | None = None
    executable: str | None = None
    interpreter: tuple[str, ...] = ()
    classpath: str | None = None
    main_class: str | None = None


class Injection(Settings):
    fault_list: str = "faults.yaml"
    files: tuple[str, ...]
    count: int = Field(gt=0)
    seed: int = 1
    failure_rate: tuple[float, float] = (0.0002, 0.01)
    weights: dict[str, float] = Field(default_factory=dict)
    """By operator; 1 where not given."""
    blank: tuple[str, ...] = ()
    """Macros that the parser should read as spaces."""


class Faults(Settings):
    folders: str | None = None
    """Holds one folder a faulty version, whose files are laid over the source."""
    patches: str | None = None
    """Holds one unified diff a faulty version."""
    defines: str | None = None
    """A FaultSeeds.h: each of its macros switches one fault on."""
    inject: Injection | None = None


class Assessed(Settings):
    """The faults in the program under assessment: those named, or a seeded draw of rare ones."""

    faults: tuple[str, ...] | None = None
    count: int | None = Field(default=None, gt=0)
    max_failure_rate: float = Field(default=0.05, gt=0, le=1)
    seed: int = 1


class TslPool(Settings):
    spec: str
    generator: str
    """A Python file with `make_test(frame, rng) -> TestCase` and perhaps `make_inputs(rng)`."""
    size: int = Field(gt=0)
    seed: int = 1
    domain: str
    """The category whose choice is a test's domain."""
    classes: tuple[str, ...] = ()
    """The categories whose choices, with the domain, make a test's class."""


class PoolSpec(Settings):
    commands: str | None = None
    table: str | None = None
    tsl: TslPool | None = None
    universe: str | None = None
    stimpl: str | None = None
    inputs: str | None = None
    scripts: str | None = None
    """The testscripts folder of an STImpL pool."""


class Partition(Settings):
    """For pools that bring no domains. With neither table nor patterns, tests are clustered by coverage."""

    table: str | None = None
    patterns: dict[str, str] | None = None
    domains: int = Field(default=6, gt=0)
    classes: int = Field(default=36, gt=0)


class SubjectSpec(Settings):
    format: Literal[1] = 1
    description: str = ""
    language: str | None = None
    version: str | None = None
    stand_in_for: str | None = None
    source: Source
    build: Build = Build()
    program: ProgramSpec = ProgramSpec()
    faults: Faults = Faults()
    assessed: Assessed = Assessed()
    pool: PoolSpec
    partition: Partition = Partition()
    oracle: Oracle = Oracle()
    limits: Limits = Limits()
    published_matrix: str | None = None
    """A SIR fault matrix to compare ours with."""
