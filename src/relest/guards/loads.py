"""Whether tests load another copy of the program's files in place of the program's own."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from relest.execution.driver.watching import LIST_BYTES, opened_files, watched, without_list
from relest.execution.model import Program, TestCase
from relest.execution.result import OnResult, Result
from relest.execution.runner import Harness
from relest.execution.sandbox import TOP
from relest.execution.symptoms import EXCERPT_BYTES, command_text
from relest.files.trees import source_files

OWN = PurePosixPath(TOP, "program")
_CODE = re.compile(r"\.(py|sh|bash|pl|pm|rb|[cm]?js|ts|php|lua|tcl|awk|sed|[rR]|jl|class|jar|so(\.[\d.]+)?)$")
_BINARY = (b"\x7fELF", b"\xca\xfe\xba\xbe", b"PK\x03\x04")
# Tests and their runner's settings may rightly come from the pool's inputs, and documents may be its data.
_NOT_THE_PROGRAM = re.compile(
    r"(^|/)((tests?|testing|spec|__tests__|docs?|examples?|__pycache__|site-packages|node_modules|\.[^/]+)/"
    r"|(conftest\.py|test_[^/]*|pyproject\.toml|setup\.cfg|(tox|pytest)\.ini|package\.json)$"
    r"|(README|LICEN[CS]E|CHANGE|NEWS)[^/]*$)|([._](test|spec)\.\w+|\.md|\.rst)$"
)


@dataclass(frozen=True)
class Copy:
    name: str
    """The program's file that no test loads."""
    loaded: PurePosixPath
    """What tests load in its place."""
    content: bytes | None
    """None if the other copy of a package lacks this file."""


@dataclass
class Loads:
    """What the tests that were watched on one program have loaded."""

    harness: Harness
    program: Program
    tests: int = 0
    own: set[str] = field(default_factory=set)
    _seen: dict[PurePosixPath, TestCase] = field(default_factory=dict)

    def run(self, positions: Sequence[int], on_result: OnResult | None = None) -> None:
        """Run these tests under watch. Their results hold only under an oracle that needs no reference."""
        harness, tests = self.harness, list(self.harness.pool.tests)
        for position in positions:
            tests[position] = watched(tests[position], harness.settings)

        def take(position: int, result: Result) -> None:
            self._add(tests[position], result)
            if on_result:
                on_result(position, without_list(result).excerpt(EXCERPT_BYTES))

        watching = replace(harness, pool=replace(harness.pool, tests=tests))
        watching.run(self.program, positions, excerpt_bytes=LIST_BYTES, on_result=take)

    @cached_property
    def files(self) -> list[str]:
        return [name for name in file_names(self.program.folder) if is_part_of_program(name)]

    def copies(self) -> list[Copy]:
        """Each file of the program that was never loaded, though a copy of it was."""
        by_name: dict[str, list[PurePosixPath]] = {}
        for path in sorted(self._seen):
            by_name.setdefault(_plain_name(path.name), []).append(path)
        found = {copy.name: copy for copy in self._package_copies()}
        for name in self.files:
            if name not in self.own and name not in found:
                candidates = by_name.get(_plain_name(PurePosixPath(name).name), ())
                if other := next((path for path in candidates if self._is_copy(name, path)), None):
                    found[name] = Copy(name, other, self._read(other))
        return list(found.values())

    def place_of(self, path: PurePosixPath) -> str:
        """The path in the user's terms."""
        for folder, label in ((self._inputs, "pool.inputs"), (self._scripts, "pool.scripts"), (OWN, "the source")):
            if path.is_relative_to(folder):
                return f"{path.relative_to(folder)} in {label}"
        return str(self._on_host(path) or path)

    def _add(self, test: TestCase, run: Result) -> None:
        self.tests += 1
        for path in opened_files(run):
            self._seen.setdefault(path, test)
            if path.is_relative_to(OWN):
                self.own.add(str(path.relative_to(OWN)))

    def _package_copies(self) -> Iterator[Copy]:
        """Once Python has a package from elsewhere, all its modules come from there, however rarely imported."""
        roots = {}
        for path in sorted(self._seen):
            if path.name == "__init__.py" and self._read(path.parent.parent / path.name) is None:
                roots[path.parent.name] = path.parent.parent
        modules = {name: _import_path(self.program.folder, name) for name in self.files if name.endswith(".py")}
        in_use = {modules[name].parts[0] for name in self.own & modules.keys()} | sys.stdlib_module_names
        for name, module in modules.items():
            if (package := module.parts[0]) in roots and package not in in_use:
                yield Copy(name, roots[package] / module, self._read(roots[package] / module))

    def _is_copy(self, name: str, path: PurePosixPath) -> bool:
        own, other = (self.program.folder / name).read_bytes(), self._read(path)
        if not (own.strip() and other):
            return False
        is_input = path.name in command_text(self._seen[path])
        if not is_code(name, own):
            return own == other and not is_input
        if own == other or is_input or path.is_relative_to(OWN):
            return own == other
        if own.startswith(_BINARY):
            return other.startswith(_BINARY)
        # An installed module of the program's name may be any release of it.
        is_module = re.fullmatch(r"((src|lib)/)?\w+\.py", name) and path.stem not in sys.stdlib_module_names
        if is_module and self._read(path.with_name("__init__.py")) is None:
            return True
        first, second = ({line.strip() for line in text.splitlines()} - {b""} for text in (own, other))
        return 2 * len(first & second) >= max(len(first), len(second))

    def _read(self, path: PurePosixPath) -> bytes | None:
        if path in self._seen and path.is_relative_to(self._inputs):
            test_files = self._seen[path].files
            if (name := str(path.relative_to(self._inputs))) in test_files:
                return test_files[name]
        on_host = self._on_host(path)
        return on_host.read_bytes() if on_host and os.access(on_host, os.R_OK) and on_host.is_file() else None

    def _on_host(self, path: PurePosixPath) -> Path | None:
        pool = self.harness.pool
        shown = {OWN: self.program.folder, self._inputs: pool.inputs, self._scripts: pool.scripts}
        # The sandbox shows an interpreter under /tmp within its scratch folder.
        for seen_as, folder in (shown | {PurePosixPath(TOP, "tmp"): Path("/tmp")}).items():
            if path.is_relative_to(seen_as):
                return folder and folder / path.relative_to(seen_as)
        return Path(path)

    @property
    def _inputs(self) -> PurePosixPath:
        return PurePosixPath(TOP, "experiment", self.program.name, "inputs")

    @property
    def _scripts(self) -> PurePosixPath:
        return self._inputs.with_name("testscripts")


def file_names(folder: Path) -> list[str]:
    return [str(path.relative_to(folder)) for path in source_files(folder) if path.is_file()]


def changed_files(reference: Program, program: Program) -> set[str]:
    """Those of the program's files that the reference lacks, or has otherwise, and those that it alone has."""
    names = {*file_names(reference.folder), *file_names(program.folder)}
    return {name for name in names if content_of(reference, name) != content_of(program, name)}


def content_of(program: Program, name: str) -> bytes | None:
    path = program.folder / name
    return path.read_bytes() if path.is_file() else None


def is_part_of_program(name: str) -> bool:
    return not _NOT_THE_PROGRAM.search(name)


def is_code(name: str, content: bytes) -> bool:
    return bool(_CODE.search(name)) or content.startswith((b"#!", b"\x7fELF"))


def _plain_name(name: str) -> str:
    return re.sub(r"\.so[.\d]+$", ".so", name)


def _import_path(folder: Path, name: str) -> PurePosixPath:
    """The file's path from the folder that holds its outermost package."""
    root = PurePosixPath(name).parent
    while root.name and (folder / root / "__init__.py").is_file():
        root = root.parent
    return PurePosixPath(name).relative_to(root)
