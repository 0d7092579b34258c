"""The JUnit reports in a folder or under a glob. The Snakefile calls this: keep imports light."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from relest.errors import InputError
from relest.files.compressed import plain_name, read_start

_WILDCARD = re.compile(r"[*?[]")
_PROLOGUE = re.compile(r"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<![A-Z][^>]*>)*+<([\w:.-]+)[\s/>]")
# A project may hold reports of any age, and as its tests' data.
_OF_A_PROJECT = (".git", "pom.xml", "build.gradle", "build.gradle.kts", "package.json", "pyproject.toml", "setup.py")
_OF_A_PROJECT_TOO = ("go.mod", "Cargo.toml", "CMakeLists.txt", "conftest.py", "test_*.py", "tests/*.py")


def is_glob(path: Path) -> bool:
    return bool(_WILDCARD.search(str(path))) and not os.path.exists(path)  # noqa: PTH110 (Path raises on long names)


def names_many(path: Path) -> bool:
    return is_glob(path) or os.path.isdir(path)  # noqa: PTH112


def fixed_part(path: Path) -> Path:
    """The folder in which a glob starts. Its own name may well hold brackets."""
    return next((folder for folder in (path, *path.parents) if os.path.isdir(folder)), Path())  # noqa: PTH112


def holds_reports(path: Path) -> bool:
    return names_many(path) and any(_reports(path))


def report_files(path: Path) -> list[Path]:
    """The reports that `path` stands for, each once, in the order of their names."""
    if not names_many(path):
        return [path]
    if files := {file.resolve(): file for file in sorted(_reports(path))}:
        return list(files.values())
    raise InputError(
        f"{path} has no JUnit reports. Name the reports' own folder, such as target/surefire-reports, or a glob "
        "in quotes, such as '**/build/test-results'."
    )


def as_one_glob(words: Sequence[str]) -> str | None:
    """A glob that matches just these paths, which a shell has expanded from one."""
    parts = [Path(word).parts for word in words]
    if len(set(map(len, parts))) > 1:
        return None
    pattern = Path(*map(_common_pattern, zip(*parts, strict=True)))
    return str(pattern) if set(_matches(pattern)) == set(map(Path, words)) else None


def _common_pattern(names: Sequence[str]) -> str:
    if len(set(names)) == 1:
        return names[0]
    # Only whole words, so that the glob still holds when a run has other shards.
    start = re.sub(r"[^\W_]+$", "", os.path.commonprefix(list(names)))  # noqa: RUF071
    end = os.path.commonprefix([name[len(start) :][::-1] for name in names])  # noqa: RUF071
    return glob.escape(start) + "*" + glob.escape(re.sub(r"[^\W_]+$", "", end)[::-1])


def _matches(path: Path) -> list[Path]:
    if not is_glob(path):
        return [path]
    root = fixed_part(path)
    return [root / name for name in glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)]  # noqa: PTH207


def _reports(path: Path) -> Iterator[Path]:
    for match in _matches(path):
        if not match.is_dir():
            yield from filter(_is_report, [match])
        elif not any(any(match.glob(mark)) for mark in (*_OF_A_PROJECT, *_OF_A_PROJECT_TOO)):
            for folder, inner, names in os.walk(match, onerror=_refuse_unreadable):
                inner[:] = [name for name in inner if not name.startswith(".")]
                yield from filter(_is_report, (Path(folder, name) for name in names))


def _refuse_unreadable(error: OSError) -> None:
    raise InputError(f"{error.filename}: {error.strerror}. It may hold reports, so make it readable.")


def _is_report(file: Path) -> bool:
    """An .xml file is one unless it is plainly something else, so that an empty or cut report is not passed over."""
    if plain_name(file).suffix.lower() != ".xml" or file.name.startswith("._"):
        return False
    root = _PROLOGUE.match(read_start(file)[: 1 << 14].replace(b"\0", b"").decode("ascii", "ignore"))
    return root is None or root[1] in ("testsuite", "testsuites")
