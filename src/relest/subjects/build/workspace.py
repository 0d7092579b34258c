"""Build a subject's correct version once, and each other version from a copy of that built tree."""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from relest.digest import code_digest
from relest.errors import InputError, UnavailableError
from relest.execution.model import Program
from relest.files.archives import unpack
from relest.files.atomic import write_json
from relest.files.locks import locked
from relest.files.places import allows_programs, temporary_for_programs
from relest.files.trees import file_digest, lay_over, move_into_past, remove_tree, source_files, stamps, tree_digest
from relest.subjects.build import default_c
from relest.subjects.build.commands import BuildError, run_build_command
from relest.subjects.build.other_mains import remove_other_mains
from relest.subjects.description.model import Port, Subject
from relest.subjects.sources.availability import check_tools, source_archive
from relest.subjects.sources.toolchain import toolchain

__all__ = ["BuildError", "Workspace", "prepare_workspace"]

Edit = Callable[[Path], None]
RECORD = "workspace.json"
PLAIN_PATH = re.compile(r"[A-Za-z0-9_./+-]+")


@dataclass(frozen=True)
class Workspace:
    """A subject's built correct version. Threads and processes may build other versions from it at once."""

    subject: Subject
    folder: Path
    dialect: str | None = None
    """The C dialect of the default build; None where the subject has its own build, or needs none."""
    toolchain: dict[str, str] = field(default_factory=dict)
    """The versions of the tools that built the correct version."""
    port: Port = field(default_factory=Port)
    sha256: str | None = None
    """Of the archive that was unpacked, which may be an alternative."""

    @property
    def source(self) -> Path:
        return self.folder / "source"

    @property
    def correct(self) -> Program:
        return self._program(self.folder / "correct")

    def own_files(self, files: Iterable[Path]) -> list[Path]:
        """Of these files in `source`, those that were not added to a release, as a driver or a suite is."""
        source = self.subject.spec.source
        added = [Path(extra.into, Path(name).name) for extra in source.extras for name in extra.only]
        added += [Path(extra.into) for extra in source.extras if not extra.only and Path(extra.into).parts]
        if overlay := source.overlay and self.subject.folder / source.overlay:
            added += [path.relative_to(overlay) for path in source_files(overlay) if path.is_file()]
        others = [self.source / place for place in added] if source.archive else []
        return [path for path in files if not any(map(path.is_relative_to, others))]

    def build(self, name: str, edit: Edit, cflags: str = "") -> Program:
        """Copy the built tree, let `edit` change it, and compile again what it changed."""
        self._check_toolchain()
        with self.edited(edit) as (tree, changed):
            flags = f"{self.port.flags} {self.subject.spec.build.flags} {cflags}".strip()
            if self.dialect:
                only = None if cflags or not all(os.path.lexists(tree / path) for path in changed) else changed
                default_c.compile_c(tree, _executable(self.subject), self.dialect, flags, only)
            elif self.subject.is_ported:
                self.subject.compile(tree, cflags)
            elif command := self.subject.spec.build.command:
                with _at_build_path(tree, self.folder) as place:
                    run_build_command(command, place, flags)
            # Version names are the user's, so the folder takes only their plain characters.
            label = f"{re.sub(r'[^A-Za-z0-9_-]', '_', name)[:40]}-{_short_digest(name)}"
            return self._collect(tree, self.folder / "versions" / label)

    def _check_toolchain(self) -> None:
        """A version from another compiler would differ from the correct one by more than its fault."""
        now = toolchain(self.subject)
        for tool, version in self.toolchain.items():
            if now.get(tool) != version:
                raise UnavailableError(
                    f"{self.subject.name} was built with {version}, but here `{tool}` is {now.get(tool, 'missing')}. "
                    "Run again, with the same toolchain on every machine that takes part."
                )

    @contextmanager
    def edited(self, edit: Edit) -> Iterator[tuple[Path, list[str]]]:
        """A passing copy of the built tree that `edit` has changed, and the files that it wrote or removed."""
        with _scratch(self.folder) as tree:
            shutil.copytree(self.source, tree, symlinks=True)
            before = stamps(tree)
            edit(tree)
            after = stamps(tree)
            written = [path for path, stamp in after.items() if before.get(path) != stamp]
            for path in written:
                os.utime(tree / path)
            yield tree, [*written, *sorted(before.keys() - after.keys())]

    def _program(self, folder: Path) -> Program:
        executable = _executable(self.subject) if self.dialect else self.subject.spec.program.executable
        return self.subject.program_in(folder, executable)

    def _collect(self, tree: Path, folder: Path) -> Program:
        """Keep what the version needs at run time."""
        program, build = self._program(folder), self.subject.spec.build
        needed = [program.executable] if program.executable else (program.classpath or ".").split(":")
        if not build.keep and (program.interpreter or not (build.command or self.dialect or self.subject.is_ported)):
            needed.append(".")  # A script may load any file beside it.
        remove_tree(folder)
        folder.mkdir(parents=True)
        for pattern in [*needed, *build.keep]:
            paths = [tree / pattern] if (tree / pattern).exists() else sorted(tree.glob(pattern))
            if not paths:
                raise BuildError(f"there is no '{pattern}' after the build; check `program` and `build.keep`")
            for path in paths:
                target = folder / path.relative_to(tree)
                target.parent.mkdir(parents=True, exist_ok=True)
                if path.is_dir():
                    lay_over(path, target)
                else:
                    shutil.copy(path, target)
        if program.executable:
            (folder / program.executable).chmod(0o755)
        return program


def prepare_workspace(
    subject: Subject, folder: Path, *, cache: Path | str | None = None, mirror: str | None = None
) -> Workspace:
    """Fetch, unpack, overlay, prepare and build the correct version, unless `folder` already holds it."""
    folder = folder.absolute()
    check_tools(subject)
    tools = toolchain(subject)
    key = _key(subject, folder, tools)
    if (folder / RECORD).is_file() and json.loads((folder / RECORD).read_bytes())["key"] == key:
        return open_workspace(subject, folder)
    (folder / RECORD).unlink(missing_ok=True)
    for stale in [folder / "source", folder / "versions", *folder.glob("copy-*")]:
        remove_tree(stale)
    with _scratch(folder) as tree:
        sha256 = _gather_source(subject, tree, folder, cache, mirror)
        _set_up(subject, tree, folder)
        try:
            dialect, port = _first_build(subject, tree, folder)
            workspace = Workspace(subject, folder, dialect, tools, port, sha256)
            workspace._collect(tree, workspace.correct.folder)
        except BuildError as error:
            # A port's error has its own advice.
            advice = "" if subject.is_ported else " Mend the source, or `build` (its `command` or `flags`)."
            raise BuildError(
                f"{subject.origin}: the correct version does not build.{advice} The build said:\n{error}"
            ) from None
        move_into_past(tree)
        shutil.move(tree, workspace.source)
    built = {"dialect": dialect, "toolchain": tools, "port": asdict(port), "sha256": sha256}
    write_json(folder / RECORD, {"format": 1, "key": key, **built})
    return workspace


def open_workspace(subject: Subject, folder: Path) -> Workspace:
    """The workspace that `prepare_workspace` finished in `folder`."""
    record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
    port = Port(**record["port"])
    return Workspace(subject, folder.absolute(), record["dialect"], record["toolchain"], port, record["sha256"])


def _key(subject: Subject, folder: Path, tools: dict[str, str]) -> str:
    spec = subject.spec
    parts = [part.model_dump_json() for part in (spec.source, spec.build, spec.program, spec.faults)]
    for name in filter(None, (spec.source.folder, spec.source.overlay)):
        parts.append(tree_digest(subject.folder / name, skip=[folder]))
    parts += [tree_digest(path) for key, path in subject.implied_paths().items() if key.startswith("source.")]
    code = code_digest(__name__, type(subject).__module__)
    return _short_digest(json.dumps([*parts, spec.setup, subject.name, tools, code, str(folder)]))


def _gather_source(
    subject: Subject, tree: Path, folder: Path, cache: Path | str | None, mirror: str | None
) -> str | None:
    """Returns the archive's checksum, if there is one."""
    source, sha256 = subject.spec.source, None
    if source.folder:
        lay_over(subject.folder / source.folder, tree, skip=[folder], keep_times=True)
    elif source.archive:
        archive = source_archive(subject, source.archive, cache=cache, mirror=mirror)
        unpack(archive, tree)
        sha256 = file_digest(archive)
    for extra in source.extras:
        archive = source_archive(subject, extra, cache=cache, mirror=mirror)
        with _scratch(folder) as unpacked:
            unpack(archive, unpacked)
            (tree / extra.into).mkdir(parents=True, exist_ok=True)
            for path in [unpacked / name for name in extra.only] or list(unpacked.iterdir()):
                if not path.exists():
                    raise InputError(
                        f"{subject.origin}, at source.extras: {extra.file} holds no {path.relative_to(unpacked)}. "
                        "Give `only` paths from below the archive's top folder."
                    )
                if path.is_dir():
                    lay_over(path, tree / extra.into / path.name)
                else:
                    shutil.move(path, tree / extra.into / path.name)
    move_into_past(tree)
    if source.overlay:
        lay_over(subject.folder / source.overlay, tree)
    return sha256


def _set_up(subject: Subject, tree: Path, folder: Path) -> None:
    if command := subject.spec.setup:
        try:
            with _at_build_path(tree, folder) as place:
                # Installers find their indexes and proxies in the user's environment.
                run_build_command(command, place, inherited=list(os.environ))
        except BuildError as error:
            raise BuildError(
                f"{subject.origin}: `setup` fails. It runs in a copy of the source, so the files that it needs "
                f"must be there or in source.overlay. It said:\n{error}"
            ) from None


def _first_build(subject: Subject, tree: Path, folder: Path) -> tuple[str | None, Port]:
    """Build `tree`. Returns the dialect if it was by the default C build, and how it was ported."""
    if subject.is_ported:
        return subject.port(tree)
    build, program = subject.spec.build, subject.spec.program
    for command in filter(None, (build.prepare, build.command)):
        with _at_build_path(tree, folder) as place:
            run_build_command(command, place, build.flags)
    if not subject.spec.may_be_plain_c:
        return None, Port()
    if default_c.c_files(tree):
        remove_other_mains(subject, tree)
        return default_c.compile_in_first_dialect(tree, _executable(subject), build.flags), Port()
    if not program.executable:
        raise InputError(
            f"{subject.origin}: the source holds no C file to compile. Say what to run with "
            "program.executable, and how to build it with build.command."
        )
    return None, Port()


def _executable(subject: Subject) -> str:
    return subject.spec.program.executable or default_c.EXECUTABLE


def _build_home(folder: Path) -> Path:
    """Where builds run: the workspace, unless configure or make cannot take its path, or start programs there."""
    if PLAIN_PATH.fullmatch(str(folder.resolve())) and allows_programs(folder):
        folder.mkdir(parents=True, exist_ok=True)
        return folder
    home = temporary_for_programs() / f"relest-builds-{os.getuid()}"
    home.mkdir(mode=0o700, exist_ok=True)
    if home.is_symlink() or home.stat().st_uid != os.getuid():
        raise InputError(f"{home} belongs to another user. Set TMPDIR to a folder of your own.")
    return home


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """A path for a tree, on the same file system as the build path."""
    folder.mkdir(parents=True, exist_ok=True)
    holder = Path(tempfile.mkdtemp(prefix="copy-", dir=_build_home(folder)))
    try:
        yield holder / "tree"
    finally:
        remove_tree(holder)


@contextmanager
def _at_build_path(tree: Path, folder: Path) -> Iterator[Path]:
    """Move `tree` to the one path where all of a subject's versions are built, and back.

    Builds record absolute paths, in the program and in generated makefiles. Anywhere else a copy would
    differ from the correct version by its path, or would compile the correct version's files.
    """
    place = _build_home(folder) / f"build-{_short_digest(str(folder))}"
    with locked(place.with_suffix(".lock")):
        remove_tree(place)
        tree.rename(place)
        try:
            yield place
        finally:
            place.rename(tree)


def _short_digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
