"""The schema of subject.yaml. Paths are relative to the folder that holds the file."""

import re
import shlex
from pathlib import PurePosixPath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from relest.execution.model import Limits, Oracle
from relest.execution.runner import OracleKind, runner_names
from relest.files.settings import Settings


def _within_tree(path: str) -> str:
    if not path or any(part.startswith("/") or ".." in PurePosixPath(part).parts for part in path.split(":")):
        raise ValueError(f"'{path}' is not within the source. Give a relative path without '..'")
    return path


def _one_or_many(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _split(given: Any) -> Any:
    return shlex.split(given) if isinstance(given, str) else given


def _choose(settings: Settings, *keys: str, required: bool) -> None:
    given = [key for key in keys if getattr(settings, key) is not None]
    if len(given) > 1:
        raise ValueError(f"'{given[0]}' and '{given[1]}' exclude each other. Keep one")
    if required and not given:
        raise ValueError(f"give one of: {', '.join(keys)}")


TreePath = Annotated[str, AfterValidator(_within_tree)]
TreePaths = Annotated[tuple[TreePath, ...], BeforeValidator(_one_or_many)]
Sanitize = Annotated[
    Literal[False, "differences", "all"], BeforeValidator(lambda given: "all" if given is True else given)
]
Names = Annotated[tuple[str, ...], BeforeValidator(_one_or_many)]


class ArchiveFile(Settings):
    file: str
    """Its name, in the subject's folder, in the cache and on a mirror."""
    sha256: str
    url: str | None = None

    @field_validator("file")
    @classmethod
    def _plain_name(cls, file: str) -> str:
        if "/" in file or file[:1] in ("", "."):
            raise ValueError(f"'{file}' is not a plain file name. Give the name alone, and any address as url")
        return file

    @field_validator("sha256")
    @classmethod
    def _hexadecimal(cls, sha256: str) -> str:
        if not re.fullmatch("[0-9a-fA-F]{64}", sha256):
            raise ValueError("a sha256 has 64 hexadecimal digits. Copy what `sha256sum FILE` prints")
        return sha256.lower()

    @field_validator("url")
    @classmethod
    def _known_scheme(cls, url: str | None) -> str | None:
        if url is not None and not url.startswith(("https://", "http://", "file:")):
            raise ValueError(f"'{url}' is no address. Begin it with https://, http:// or file:")
        return url


class Archive(ArchiveFile):
    debian: str | None = None
    """The archive's folder under a Debian mirror's pool/main/, such as g/grep."""
    licence: str | None = None
    alternatives: tuple[ArchiveFile, ...] = Field(default=(), exclude=True)
    """Other addresses, or other packings of the same source. They are in no digest, as they change no result."""

    @model_validator(mode="after")
    def _one_checksum_a_name(self) -> Self:
        checksums = {self.file: self.sha256}
        for other in self.alternatives:
            if checksums.setdefault(other.file, other.sha256) != other.sha256:
                raise ValueError(f"'{other.file}' has two checksums. Give the alternative a file name of its own")
        return self

    @property
    def files(self) -> tuple[ArchiveFile, ...]:
        return (self, *self.alternatives)


class Extra(Archive):
    into: TreePath
    """The folder of the source that it is unpacked into."""
    only: TreePaths = ()
    """The files and folders to take from it, where the rest is not needed."""


class Source(Settings):
    folder: str | None = None
    archive: Archive | None = None
    extras: tuple[Extra, ...] = ()
    """More archives, such as a conformance suite or a library that the program needs."""
    overlay: str | None = None
    """A folder of the subject's own files, copied over the source."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        _choose(self, "folder", "archive", required=True)
        return self

    @property
    def archives(self) -> list[Archive]:
        return [*filter(None, [self.archive]), *self.extras]


class Build(Settings):
    requires: Names = ()
    """Commands that must be on PATH."""
    prepare: str | None = None
    """Run once, before the first build and before any fault is put in."""
    command: str | None = None
    """Run for the correct version, then in a copy of that built tree for each other version.

    It passes $RELEST_CFLAGS to the compiler and the linker. Without it, a folder of C files is
    compiled in the first dialect that works, and anything else is used as it is.
    """
    flags: str = ""
    keep: TreePaths = ()
    """What a built version needs at run time besides the executable or the class path."""

    @field_validator("flags")
    @classmethod
    def _quoted_well(cls, flags: str) -> str:
        shlex.split(flags)
        return flags


class ProgramSpec(Settings):
    name: str | None = Field(default=None, pattern="^[^/]+$")
    executable: TreePath | None = None
    interpreter: Annotated[tuple[str, ...], BeforeValidator(_split)] = ()
    classpath: TreePath | None = None
    main_class: str | None = None
    runner: str | None = None
    """A module of `relest.execution.runners`, where the other keys do not imply it."""

    @field_validator("runner")
    @classmethod
    def _known_runner(cls, runner: str | None) -> str | None:
        if runner is not None and runner not in runner_names():
            raise ValueError(f"there is no runner '{runner}'. Use one of: {', '.join(runner_names())}")
        return runner

    @model_validator(mode="after")
    def _one_way_to_run(self) -> Self:
        _choose(self, "executable", "main_class", required=False)
        if self.interpreter and not self.executable:
            raise ValueError("'interpreter' needs 'executable', the script that it runs. Add it")
        if (self.classpath is None) != (self.main_class is None):
            raise ValueError("a Java program needs both 'classpath' and 'main_class'. Add the other")
        return self


class Injection(Settings):
    fault_list: str = "faults.yaml"
    files: TreePaths = Field(min_length=1)
    count: int = Field(gt=0)
    seed: int = 1
    failure_rate: tuple[float, float] = (0.0002, 0.01)
    weights: dict[str, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)
    """By operator; 1 where not given."""
    blank: Names = ()
    """Macros that the parser should read as spaces."""

    @field_validator("failure_rate")
    @classmethod
    def _band(cls, band: tuple[float, float]) -> tuple[float, float]:
        if not 0 <= band[0] <= band[1] <= 1:
            raise ValueError(f"{list(band)} is no band of rates. Give [lowest, highest], both from 0 to 1")
        return band


class Faults(Settings):
    folders: str | None = None
    """Holds one folder a faulty version, whose files are laid over the source."""
    patches: str | None = None
    """Holds one unified diff a faulty version."""
    defines: str | None = None
    """A FaultSeeds.h: each of its macros switches one fault on."""
    inject: Injection | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        _choose(self, "folders", "patches", "defines", "inject", required=False)
        return self

    @property
    def given(self) -> bool:
        return any((self.folders, self.patches, self.defines, self.inject))


class EarlierFaults(Settings):
    """Faults that no assessed program holds: the next that `faults.inject` draws. They give `history`."""

    count: int = Field(gt=0)
    fault_list: str = "earlier.yaml"


class Assessed(Settings):
    """The faults in the program under assessment: those named, or a seeded draw of rare ones."""

    faults: Names | None = Field(default=None, min_length=1, description="The faults to combine, by name.")
    count: int | None = Field(
        default=None,
        gt=0,
        description="How many faults to draw at random instead. If null, all of them if they are injected, and 2 "
        "otherwise.",
    )
    max_failure_rate: float = Field(
        default=0.05, gt=0, le=1, description="Only faults that fail at most this fraction of the pool are drawn."
    )
    seed: int = Field(default=1, description="The seed of that draw.")

    @model_validator(mode="after")
    def _named_or_drawn(self) -> Self:
        _choose(self, "faults", "count", required=False)
        return self


class UnderTest(Settings):
    """The program that `relest assess` runs, as a change to the source."""

    folder: str | None = None
    patch: str | None = None
    faults: Names | None = None

    @model_validator(mode="after")
    def _one_change(self) -> Self:
        _choose(self, "folder", "patch", "faults", required=True)
        return self


class TslPool(Settings):
    spec: str
    generator: str
    """A Python file with `make_test(frame, rng) -> TestCase` and perhaps `make_inputs(rng)`."""
    size: int = Field(gt=0)
    seed: int = 1
    domain: str
    """The category whose choice is a test's domain."""
    classes: Names = ()
    """The categories whose choices, with the domain, make a test's class."""


class PoolSpec(Settings):
    commands: str | None = None
    table: str | None = None
    tsl: TslPool | None = None
    universe: str | None = None
    stimpl: str | None = None
    pytest: TreePath | None = None
    """The folder or file of a pytest suite, within the source."""
    python: str | None = None
    """The interpreter that runs that suite."""
    inputs: str | None = None
    scripts: str | None = None
    """The testscripts folder of an STImpL pool."""

    @model_validator(mode="after")
    def _one_pool(self) -> Self:
        _choose(self, "commands", "table", "tsl", "universe", "stimpl", "pytest", required=True)
        if self.python and not self.pytest:
            raise ValueError("'python' runs a pytest suite. Add 'pytest', or remove it")
        if self.pytest and (self.inputs or self.scripts):
            raise ValueError("a pytest suite finds its files in the source. Remove 'inputs' and 'scripts'")
        return self


class Partition(Settings):
    """For pools that bring no domains. With neither table nor patterns, tests are clustered by coverage."""

    table: str | None = Field(default=None, description="A table with the columns test, domain and class.")
    patterns: dict[str, str] | None = Field(
        default=None, description="For each domain, a regular expression that the command lines of its tests match."
    )
    domains: int = Field(default=6, gt=0, description="How many domains to make, where relest groups the tests itself.")
    classes: int = Field(
        default=36, gt=0, description="How many classes to make, where relest groups the tests itself."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        _choose(self, "table", "patterns", required=False)
        return self


class OracleSpec(Oracle):
    """How a run is judged: by the correct version's run, by its expected output, or by its exit status."""

    kind: OracleKind = "reference"
    expected: str | None = None
    """A folder with each test's standard output, in a file named after the test."""

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("expected"):
            return {"kind": "expected", **given}
        return given

    @model_validator(mode="after")
    def _can_judge(self) -> Self:
        if self.expected and self.kind != "expected":
            raise ValueError(f"'expected' has no use with kind {self.kind}. Remove one of them")
        if self.kind != "reference" and (self.stderr or self.files):
            raise ValueError(f"kind {self.kind} looks at neither 'stderr' nor 'files'. Remove them")
        if not (self.stdout or self.stderr or self.exit_status or self.files):
            raise ValueError("nothing is compared. Set one of stdout, stderr, exit_status and files")
        return self


class SubjectSpec(Settings):
    format: Literal[1] = 1
    description: str = ""
    language: str | None = None
    version: str | None = None
    stand_in_for: str | None = None
    held_out: bool = False
    """Whether its failures are real, and had no part in the choice of any constant. The report groups by it."""
    source: Source
    setup: str | None = None
    """Run once in the copy of the source, with the user's environment. It may make the pool's files."""
    build: Build = Build()
    program: ProgramSpec = ProgramSpec()
    faults: Faults = Faults()
    earlier_faults: EarlierFaults | None = None
    assessed: Assessed = Assessed()
    under_test: UnderTest | None = None
    pool: PoolSpec
    partition: Partition = Partition()
    oracle: OracleSpec = OracleSpec()
    limits: Limits = Limits()
    published_matrix: str | None = None
    """A SIR fault matrix to compare ours with."""
    sanitize: Sanitize | None = None
    """Look for undefined behaviour in C: where our matrix differs from the published one, or in every run."""

    @property
    def runner(self) -> str:
        """This is the one place where a description's keys choose a runner."""
        return self.program.runner or (
            "pytest" if self.pool.pytest else "java" if self.program.main_class else "native"
        )

    @property
    def may_be_plain_c(self) -> bool:
        """Whether nothing says how it is built or run, so that C files in its source get the default build."""
        return self.runner == "native" and not (self.build.command or self.program.interpreter)

    @field_validator("oracle", mode="before")
    @classmethod
    def _oracle_by_kind(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="before")
    @classmethod
    def _pytest_judges(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("pool"), dict) and given["pool"].get("pytest"):
            return {"oracle": "exit_status", **given}
        return given

    @model_validator(mode="after")
    def _suits_pytest(self) -> Self:
        unused = {
            "oracle": self.oracle.kind != "exit_status",
            "program": self.program != ProgramSpec(),
            "faults.inject": self.faults.inject,
            "faults.defines": self.faults.defines,
        }
        if self.pool.pytest and (key := next(filter(unused.get, unused), None)):
            raise ValueError(
                f"'{key}' has no use with a pytest suite, which runs and judges the program, and takes patches "
                "or folders as its faults. Remove it"
            )
        return self

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.build.command and not (self.program.executable or self.program.main_class or self.pool.pytest):
            raise ValueError("with a build command, say what it makes: add program's 'executable'")
        if self.oracle.kind == "expected" and not (self.oracle.expected or self.pool.table):
            raise ValueError(
                "no expected outputs are given. Name their folder as oracle.expected, or use pool.table "
                "with a column 'expected'"
            )
        named = self.assessed.faults or self.assessed.count or (self.under_test and self.under_test.faults)
        if named and not self.faults.given:
            raise ValueError("faults are chosen, but the subject has none. Add 'faults'")
        if self.earlier_faults and not self.faults.inject:
            raise ValueError("'earlier_faults' are drawn by the rule of injected ones. Add 'faults.inject'")
        if (
            self.earlier_faults
            and self.faults.inject
            and PurePosixPath(self.earlier_faults.fault_list) == PurePosixPath(self.faults.inject.fault_list)
        ):
            raise ValueError("'earlier_faults' needs a list of its own. Give it another 'fault_list'")
        if self.pool.tsl and (self.partition.table or self.partition.patterns):
            raise ValueError("a TSL pool brings its own domains. Remove 'partition'")
        return self
