"""Sees to it that the tests import the code under assessment, and not an installed or older copy of it."""

import filecmp
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from relest.errors import InputError
from relest.execution.runners.pytest.project import TEST_FOLDERS, Interpreter
from relest.files.projects import own_files

CUSTOMARY_ROOTS = (Path(), Path("src"))
# What lies below these is not the product, though it may bear the name of a library.
ASIDE = frozenset({*TEST_FOLDERS, "build", "dist", "doc", "docs", "example", "examples", "benchmarks", "vendor"})
NOT_PRODUCT = frozenset({*ASIDE, "conftest", "setup", "noxfile", "__init__", "__main__"})
IMPORTED_SUFFIXES = (".py", ".so")


class WrongCopy(InputError):
    """The tests ran other code than that under assessment."""


class OwnModules:
    """A project's modules, by the names under which they may be imported."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._files: dict[str, list[Path]] = {}
        self._tops: dict[Path, set[str]] = {folder: set() for folder in CUSTOMARY_ROOTS}
        sources = [file.relative_to(root) for file in own_files(root) if file.suffix == ".py"]
        packages = {file.parent for file in sources if file.name == "__init__.py"} - {Path()}
        for file in sources:
            for folder in _import_roots(file, packages):
                parts = file.relative_to(folder).with_suffix("").parts
                if parts[0].isidentifier() and parts[0] not in NOT_PRODUCT and ASIDE.isdisjoint(folder.parts):
                    self._files.setdefault(".".join(parts).removesuffix(".__init__"), []).append(root / file)
                    self._tops.setdefault(folder, set()).add(parts[0])

    @property
    def top_names(self) -> list[str]:
        return sorted({name for folder in CUSTOMARY_ROOTS for name in self._tops[folder]})

    def broken_among(self, failed: Mapping[str, Collection[Path]]) -> list[str]:
        """Of the failed imports, given with their importers, those that may be the project's fault.

        That the product looks for a module which it does not have, such as an optional compiled one, is no fault.
        """
        tops = {name.partition(".")[0] for name in self._files}
        product = {file for files in self._files.values() for file in files if not _is_test_code(file)}
        return sorted(
            name
            for name, importers in failed.items()
            if not product.isdisjoint(self._files.get(name, ()))
            or (name not in self._files and name.partition(".")[0] in tops and any(map(_is_test_code, importers)))
        )

    def installed_builds(self, interpreter: Interpreter) -> dict[str, Path]:
        """The installed packages that are the project's own with built files added, without which it may not run."""
        return {
            name: interpreter.modules[name].parent
            for folder in CUSTOMARY_ROOTS
            for name in sorted(self._tops[folder] & interpreter.modules.keys())
            if _is_build_of(self.root / folder / name, interpreter.modules[name])
        }

    def path_in_front(self, interpreter: Interpreter, builds: Collection[str]) -> list[Path]:
        """The folders to search first, relative to the root, to win over all installed copies but `builds`."""
        folders = []
        for folder in CUSTOMARY_ROOTS:
            names = self._tops[folder]
            hides_standard = any(
                interpreter.is_standard(file) for name, file in interpreter.modules.items() if name in names
            )
            if (names or folder == Path()) and not hides_standard and names.isdisjoint(builds):
                folders.append(folder)
        return folders

    def copies_among(self, loaded: Mapping[str, Path], interpreter: Interpreter) -> dict[Path, list[Path]]:
        """The loaded files that stand in for the project's own, each with those that it may stand for."""
        copies = {}
        for name in sorted(loaded.keys() & self._files.keys()):
            file, own = loaded[name].resolve(), self._files[name]
            if file not in map(Path.resolve, own) and not interpreter.is_standard(file):
                compiled_in_place = file.suffix != ".py" and file.parent in (one.resolve().parent for one in own)
                if not compiled_in_place:
                    copies[file] = own
        return copies


def refuse_other_code(copies: Mapping[Path, list[Path]], *, accept_equal: bool) -> None:
    for file, own in copies.items():
        if not (accept_equal and any(_same(file, one) for one in own)):
            raise WrongCopy(
                f"The tests import {file} in place of {own[0]}, so they would not assess that code. Uninstall "
                "the copy, or put the project's folder first with pytest's setting `pythonpath`."
            )


def _is_test_code(file: Path) -> bool:
    return file.stem == "conftest" or file.stem.startswith("test_") or file.stem.endswith("_test")


def _import_roots(file: Path, packages: set[Path]) -> Iterable[Path]:
    """The folder above its outermost package, and the customary ones, which may hold packages without __init__.py."""
    roots = {folder for folder in CUSTOMARY_ROOTS if file.is_relative_to(folder) and folder not in packages}
    if within := [parent for parent in file.parents if parent in packages]:
        roots.add(within[-1].parent)
    elif file.parent.name in ("lib", "src"):
        roots.add(file.parent)
    return roots


def _is_build_of(package: Path, installed: Path) -> bool:
    """Whether `installed` opens a copy of the package that adds compiled or generated modules, and changes none."""
    if installed.name != "__init__.py" or not package.is_dir():
        return False
    ours, theirs = ({file.relative_to(top) for file in own_files(top)} for top in (package, installed.parent))
    return (
        any(file.suffix in IMPORTED_SUFFIXES for file in theirs - ours)
        and not any(file.suffix == ".py" for file in ours - theirs)
        and all(_same(package / file, installed.parent / file) for file in ours & theirs)
    )


def _same(one: Path, other: Path) -> bool:
    return one.is_file() and filecmp.cmp(one, other, shallow=False)
