"""How a folder shows that it is a SIR object. Finding any subject asks this, so it imports no more of SIR."""

import os
import re
from pathlib import Path

ARCHIVE_SUFFIXES = (".tar.gz", ".tgz")
PLANS = "testplans.alt"


def is_sir_object(path: Path) -> bool:
    """Whether `path` is a folder in one of SIR's layouts, or an archive that is taken to hold one."""
    if path.is_file():
        return path.name.lower().endswith(ARCHIVE_SUFFIXES)
    return _has_markers(unwrapped(path))


def unwrapped(folder: Path, *, unpacked: bool = False) -> Path:
    """The object's own folder. SIR's downloads put it in one that has a version number, as in gzip_1.5/gzip."""
    if _has_markers(folder):
        return folder
    inner = list(filter(_has_markers, folder.glob("[!.]*/")))
    return inner[0] if len(inner) == 1 and (unpacked or re.search("[0-9]", folder.name)) else folder


def _has_markers(folder: Path) -> bool:
    return any(os.path.isdir(folder / marker) for marker in ("source.alt", "versions.alt", PLANS))  # noqa: PTH112
