"""Which files of a user's project are its own, and whether they have changed."""

import os
from collections.abc import Iterator
from pathlib import Path

from relest.errors import InputError
from relest.files.trees import NEVER_SOURCE, file_digest

NOT_OWN = NEVER_SOURCE | {
    *(".pytest_cache", ".hypothesis", ".mypy_cache", ".ruff_cache", ".benchmarks", ".tox", ".nox", ".eggs"),
    *("node_modules", "site-packages", "htmlcov", ".idea", ".vscode"),
}
LARGE_BYTES = 2**25
"""A larger file is known by its size and time, as reading it would take long."""
CODE_SUFFIXES = (".py", ".so", ".js", ".mjs", ".cjs", ".ts")


def own_files(root: Path) -> Iterator[Path]:
    """In a fixed order, and without caches, version control or virtual environments."""
    visited: set[str] = set()
    for folder, folders, names in os.walk(root, followlinks=True):
        real = os.path.realpath(folder)
        if real in visited or (
            visited and ("pyvenv.cfg" in names or "CACHEDIR.TAG" in names or "conda-meta" in folders)
        ):
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(set(folders) - NOT_OWN)
        yield from filter(os.path.isfile, (Path(folder, name) for name in sorted(set(names) - NOT_OWN)))


def fingerprint(file: Path) -> str:
    try:
        status = file.stat()
        return f"{status.st_size} {status.st_mtime_ns}" if status.st_size > LARGE_BYTES else file_digest(file)
    except (OSError, InputError):
        return "unreadable" if os.path.lexists(file) else "absent"
