"""Subjects that use SIR's file formats, and SIR's own objects."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relest.arrays import Flags
from relest.config.subjects import LAYOUT_KEYS
from relest.errors import InputError
from relest.execution.pool import Pool
from relest.files.archives import unpack_once
from relest.files.lines import read_lines
from relest.files.sir_matrix import read_fault_matrix
from relest.sir.build.porting import port_c
from relest.sir.build.seeded_java import compile_java, port_java
from relest.sir.description.java_layout import JavaLayout, java_layout
from relest.sir.description.layouts import describe, files_beside_pool
from relest.sir.description.markers import unwrapped
from relest.sir.description.pool_choice import RENUMBERED
from relest.sir.formats.fault_seeds import read_fault_seeds
from relest.sir.formats.java_sources import java_classes, seeded
from relest.sir.formats.makefile import read_makefile
from relest.sir.formats.stimpl import pool_text
from relest.sir.formats.universe import read_universe
from relest.sir.pools.stimpl_pool import load_stimpl_pool
from relest.subjects.build import default_c
from relest.subjects.build.commands import BuildError
from relest.subjects.build.other_mains import remove_other_mains
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Port, Subject
from relest.subjects.faults.versions import C_SUFFIXES

_DEFINES_MAIN = re.compile(rb"\bmain\s*\(")


class SirFormatSubject(Subject):
    """A subject whose description names a universe, an STImpL pool, a FaultSeeds.h or a published matrix."""

    def read_pool(self, folder: Path) -> Pool:
        if not self.spec.pool.universe:
            return load_stimpl_pool(self, folder)
        path = self.folder / self.spec.pool.universe
        tests = read_universe(path, self.program_name)
        return Pool([str(number) for number in range(1, len(tests) + 1)], tests, commands=read_lines(path))

    def fault_macros(self) -> list[str]:
        return read_fault_seeds(self.folder / str(self.spec.faults.defines))

    def read_published(self, versions: int) -> tuple[dict[str, Flags], bool]:
        path = self.folder / str(self.spec.published_matrix)
        columns = read_fault_matrix(path)
        return columns, path.suffix in RENUMBERED or (self.spec.faults.defines is not None and len(columns) < versions)

    def java_sources(self, tree: Path) -> dict[Path, bytes]:
        """The classes that have faults are `.cpp` files. They count like the others, with every fault off."""
        contents = super().java_sources(tree)
        for found in java_classes([tree]).values() if any(tree.rglob("*.cpp")) else ():
            if found.path.suffix == ".cpp":
                contents.pop(found.path.with_suffix(".java"), None)
                contents[found.path] = seeded(found.path, ()).encode()
        return contents


class SirObject(SirFormatSubject):
    """An object as SIR gives it. One in the Siemens layout needs no more than this."""

    is_archived = True
    version_folders = r"v\d+"

    def not_of_version(self, files: list[Path], folder: Path, tree: Path) -> set[Path]:
        """The version folders also hold notes, old builds and spare copies of the program."""
        if not any((folder / path.name).exists() for path in tree.glob("*.c")):
            raise BuildError(f"{folder.name} holds none of the correct version's .c files")
        sources = {path for path in files if path.suffix in C_SUFFIXES and not path.name.startswith(".")}
        added = {path for path in sources if path.suffix == ".c" and not (tree / path.relative_to(folder)).exists()}
        return (set(files) - sources) | {path for path in added if _DEFINES_MAIN.search(path.read_bytes())}

    def provenance(self) -> dict[str, Any]:
        return {"kind": "sir"}


class SeededRelease(SirObject):
    """A release of an object with a FaultSeeds.h."""

    starts_by_path = True

    @property
    def is_ported(self) -> bool:
        return not self.spec.build.command and bool(default_c.c_files(self.folder / str(self.spec.source.folder)))

    def port(self, tree: Path) -> tuple[str | None, Port]:
        if not read_makefile(tree).sources:
            remove_other_mains(self, tree)
        executable = self.spec.program.executable or default_c.EXECUTABLE
        return port_c(tree, executable, self.spec.build.flags, self.fault_macros())

    def implied_paths(self) -> dict[str, Path]:
        return {f"pool.{number}": path for number, path in enumerate(files_beside_pool(self.folder, self.spec))}

    def provenance(self) -> dict[str, Any]:
        return super().provenance() | {"sir_object": re.sub(r"[-_]v?[0-9.]+$", "", self.program_name)}


@dataclass(frozen=True)
class JavaRelease(SeededRelease):
    layout: JavaLayout

    @property
    def is_ported(self) -> bool:
        return True

    def port(self, tree: Path) -> tuple[str | None, Port]:
        return None, port_java(tree, self.layout, pool_text(self.folder / str(self.spec.pool.stimpl)))

    def compile(self, tree: Path, flags: str) -> None:
        compile_java(tree, self.layout, flags)

    def read_pool(self, folder: Path) -> Pool:
        return load_stimpl_pool(self, folder, self.layout)

    def implied_paths(self) -> dict[str, Path]:
        sources = {f"source.{number}": path for number, path in enumerate(self.layout.other_files)}
        return sources | super().implied_paths()


def read_object(located: SubjectLocation, scratch: Path) -> SirObject:
    """An archive is unpacked under `scratch`."""
    entry, options = located.entry, located.entry.given(LAYOUT_KEYS)
    folder = unpack_once(located.path, scratch / located.key) if located.packed else located.path
    folder = unwrapped(folder, unpacked=located.packed)
    if "build" in options and "executable" not in options:
        raise InputError(f"subjects: {entry.path}: add 'executable', the file that 'build' makes.")
    spec = describe(folder, **options)
    if spec.language == "Java":
        layout = java_layout(folder, str(spec.source.folder), spec.build.flags, entry.main_class)
        return JavaRelease(located.name, folder, spec, folder, layout)
    if entry.main_class:
        raise InputError(f"subjects: {entry.path}: 'main_class' has no use for a C object. Remove it.")
    return (SeededRelease if spec.faults.defines else SirObject)(located.name, folder, spec, folder)
