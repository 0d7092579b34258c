"""Digests of code, together with all of the package that it imports or reads.

Neither Snakemake nor numba sees a change to an imported module, so a digest is among each rule's params and in
each cache's key. Imports are found in the text, without running it: this must be quick, as every start of the
workflow does it, and may take in too much but never too little. Only what `plug_ins.py` loads is left
out, for the job that uses it to name.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from relest.resources import PACKAGE

_IMPORT = re.compile(r"^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|.*)", re.MULTILINE)
_COMMENT = re.compile(r"#.*")
# A module's name as a string. One that is completed at run time stands for its whole package.
_NAMED_MODULE = re.compile(r"""["'](relest(?:\.\w+)+|relest(?=\.\{))(\.\{|\.["']|["'])""")
_OWN_PACKAGE = re.compile(r"""\{__(?:name|package)__\}\.|import_module\(f?["']\.|_(?:modules|packages)\(__path__""")
_OWN_FILE = re.compile(r"__file__\)|files\(__(?:name|package)__")
_NAMED_PATH = re.compile(r"""PACKAGE((?: / "[^"]+")+)""")
_NAMED_GLOB = re.compile(r"""PACKAGE\.glob\("([^"]+)"\)""")
# Editors' swap, lock and backup files begin or end with another character, or have one of these suffixes.
_PLAIN_NAME = re.compile(r"\w[\w.-]*\.\w+")
_NOT_READ = frozenset({".bak", ".md", ".orig", ".pyc", ".rej", ".save", ".swo", ".swp", ".tmp", ".typed"})
_TOP = PACKAGE / "__init__.py"
_NOT_DATA = frozenset({"__pycache__", "bundle"})


@cache
def code_digest(*sources: str | Path, only_imported_from: tuple[Path, ...] = ()) -> str:
    """A digest of `code_files`. It is the same wherever the package is installed."""
    digest = hashlib.sha256()
    files = code_files(*sources, only_imported_from=only_imported_from)
    for name, path in sorted((_portable_name(path), path) for path in files):
        digest.update(f"{name}\0".encode() + _content_digest(path))
    return digest.hexdigest()[:16]


def code_files(*sources: str | Path, only_imported_from: tuple[Path, ...] = ()) -> set[Path]:
    """The sources, and all of the package that they import or read, however indirectly or late.

    A source is a module's name, a path within the package, or a script's absolute path. In the folders
    `only_imported_from`, a module that is loaded by its name is left out, for the caller to give as a source.
    """
    found: set[Path] = set()
    waiting = [path for source in sources for path in _files_of(source)]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _needs(path, only_imported_from) if path.suffix == ".py" else ()
    return found


def files_in(folder: Path) -> list[Path]:
    """The files in one of the package's folders and below it, without what editors and tools leave there."""
    entries = sorted(folder.iterdir())
    below = [file for entry in entries if _is_folder(entry) for file in files_in(entry)]
    return [*filter(_is_content, entries), *below]


def _files_of(source: str | Path) -> Iterable[Path]:
    if isinstance(source, str) and source.startswith("relest.") and (module := _module(source)):
        return [module]
    path = PACKAGE / source
    return files_in(path) if path.is_dir() else [path]


@cache
def _needs(path: Path, only_imported_from: tuple[Path, ...]) -> tuple[Path, ...]:
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    needs = [*_imported(path, text), *_read(path, text)]
    # The package's own file names the homes of the public interface, but imports only what is asked of it.
    if path != _TOP:
        named = _found_by_name(path, text)
        needs += (file for file in named if file.parent not in only_imported_from or not path.is_relative_to(PACKAGE))
    needs += _package_files(path.parent)
    return tuple(needs)


def _imported(path: Path, text: str) -> Iterator[Path]:
    for origin, listing in _IMPORT.findall(text):
        names = [words[0] for part in _COMMENT.sub("", listing).strip("()").split(",") if (words := part.split())]
        if origin.startswith(".") and path.is_relative_to(PACKAGE):
            package = path.parents[len(origin) - len(origin.lstrip(".")) - 1].relative_to(PACKAGE.parent)
            origin = ".".join([*package.parts, origin.lstrip(".")]).rstrip(".")
        for name in names:
            module = _module(f"{origin}.{name}" if origin else name) or _module(origin)
            if module:
                yield module
            elif not path.is_relative_to(PACKAGE):
                yield from _beside(path, origin or name)
            if module == _TOP:
                yield from _found_by_name(module, module.read_text(encoding="utf-8"))


def _beside(path: Path, name: str) -> list[Path]:
    """The module or package of this name in the folder of a user's file."""
    top = name.partition(".")[0]
    if top == "relest" or not top.isidentifier():
        return []
    return [*filter(Path.is_file, [path.with_name(f"{top}.py")]), *sorted(path.with_name(top).rglob("*.py"))]


def _found_by_name(path: Path, text: str) -> Iterator[Path]:
    packages = [path.parent] if _OWN_PACKAGE.search(text) and path.is_relative_to(PACKAGE) else []
    for name, ending in _NAMED_MODULE.findall(text):
        if module := _module(name):
            yield module
            if module.name == "__init__.py" and (ending.startswith(".") or "import_module" in text):
                packages.append(module.parent)
    yield from (file for package in packages for file in files_in(package))


def _read(path: Path, text: str) -> Iterator[Path]:
    """A module that asks where it lies is taken to read all the data beside it, and any module that it names."""
    if _OWN_FILE.search(text) and path.is_relative_to(PACKAGE):
        for entry in path.parent.iterdir():
            if _is_folder(entry) and not _is_package(entry):
                yield from files_in(entry)
            elif _is_content(entry) and (entry.suffix != ".py" or f'"{entry.name}"' in text):
                yield entry
    for pattern in _NAMED_GLOB.findall(text):
        yield from PACKAGE.glob(pattern)
    for parts in _NAMED_PATH.findall(text):
        named = PACKAGE.joinpath(*parts.split('"')[1::2])
        if _is_content(named):
            yield named
        elif _is_folder(named) and not _is_package(named):
            yield from files_in(named)


@cache
def _module(name: str) -> Path | None:
    top, *parts = name.split(".")
    if top != "relest":
        return None
    path = PACKAGE.joinpath(*parts)
    return next(filter(Path.is_file, (path / "__init__.py", path.with_suffix(".py"))), None)


@cache
def _package_files(folder: Path) -> tuple[Path, ...]:
    """What Python runs before any module in `folder`."""
    return (folder / "__init__.py", *_package_files(folder.parent)) if _is_package(folder) else ()


def _is_package(folder: Path) -> bool:
    return folder.is_relative_to(PACKAGE) and (folder / "__init__.py").is_file()


def _is_folder(path: Path) -> bool:
    return path.name not in _NOT_DATA and not path.name.startswith(".") and path.is_dir()


def _is_content(path: Path) -> bool:
    return bool(_PLAIN_NAME.fullmatch(path.name)) and path.suffix not in _NOT_READ and path.is_file()


@cache
def _portable_name(path: Path) -> str:
    is_own = path.is_relative_to(PACKAGE) and not path.is_relative_to(PACKAGE / "bundle")
    return path.relative_to(PACKAGE).as_posix() if is_own else path.name


@cache
def _content_digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()
