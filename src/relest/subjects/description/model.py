"""A subject and its pool, whatever layout they were read from."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from relest.arrays import Flags
from relest.config.subject_file import SubjectSpec
from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.runner import Runner, runner_named


@dataclass(frozen=True)
class Port:
    """What a ported source's builds take beyond its description."""

    flags: str = ""
    notes: list[str] = field(default_factory=list)
    """What was changed to make it build, in sentences."""


@dataclass(frozen=True)
class Subject:
    """A program with its tests and faults.

    A repository of subjects with layouts and file formats of its own overrides the methods below in a subclass.
    Subjects are pickled between jobs, so a subclass holds only plain data.
    """

    name: str
    folder: Path
    """What the spec's paths are relative to. It is never written to."""
    spec: SubjectSpec
    origin: Path
    """What a message about the subject's description names."""

    is_archived: ClassVar[bool] = False
    """Whether it comes as a repository gives it, so that the user cannot mend its source or its tests."""
    starts_by_path: ClassVar[bool] = False
    """Whether its tests start the program by a path among their own folders."""
    version_folders: ClassVar[str] = ".+"
    """The names under `faults.folders` that are versions, as a regular expression."""

    @property
    def program_name(self) -> str:
        """The name under which tests see the program."""
        program = self.spec.program
        return program.name or Path(program.executable or self.name).name

    @property
    def runner(self) -> type[Runner]:
        return runner_named(self.spec.runner)

    def is_made_by_setup(self, path: str) -> bool:
        """Whether this file or folder of the pool is to be looked for in the source, once that is set up."""
        return bool(self.spec.setup) and not (self.folder / path).exists()

    def program_in(self, folder: Path, executable: str | None) -> Program:
        """A built version."""
        described, pool = self.spec.program, self.spec.pool
        # A path counts from the subject's folder, and a bare name is looked for on PATH.
        is_path = pool.python and "/" in pool.python and not pool.python.startswith("~")
        python = str(self.folder / str(pool.python)) if is_path else pool.python
        return Program(
            name=self.program_name,
            folder=folder,
            executable=executable,
            interpreter=(python,) if python else described.interpreter,
            classpath=described.classpath,
            main_class=described.main_class,
            runner=self.spec.runner,
            suite=pool.pytest or "",
            built_from=(self.folder / (self.spec.source.folder or "")).resolve(),
        )

    @property
    def is_ported(self) -> bool:
        """Whether `port` builds it, in place of `build.command` and the default C build."""
        return False

    def port(self, tree: Path) -> tuple[str | None, Port]:
        """Change `tree` until it builds. Returns the dialect, if the default C build makes the other versions."""
        raise NotImplementedError

    def compile(self, tree: Path, flags: str) -> None:
        """Build a version of a ported source that has no dialect."""
        raise NotImplementedError

    def read_pool(self, folder: Path) -> Pool:
        """A pool in the repository's format. What it needs is written to `folder`."""
        raise NotImplementedError

    def fault_macros(self) -> list[str]:
        """The macros that `faults.defines` lists, one a fault."""
        raise NotImplementedError

    def read_published(self, versions: int) -> tuple[dict[str, Flags], bool]:
        """The columns of `published_matrix`, and whether they are numbered otherwise than our `versions`."""
        raise NotImplementedError

    def not_of_version(self, files: list[Path], folder: Path, tree: Path) -> set[Path]:
        """Those files in a version's `folder` that must not be laid over `tree`."""
        return set()

    def java_sources(self, tree: Path) -> dict[Path, bytes]:
        """The correct version's Java, by the file that holds it."""
        return {path: path.read_bytes() for path in tree.rglob("*.java") if path.is_file()}

    def implied_paths(self) -> dict[str, Path]:
        """What it uses beyond the paths in its spec. A key starts with `source.` or `pool.`."""
        return {}

    def provenance(self) -> dict[str, Any]:
        """Fields of its subject.json."""
        return {"kind": "program"}
