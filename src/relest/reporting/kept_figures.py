"""Keeping each figure's files with a digest of all that they depend on, so that it is drawn only when that changes."""

import hashlib
import io
import pickle
import sys
import zipfile
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from relest.digest import code_digest
from relest.files.atomic import replacing

FORMAT = 1
_SUFFIXES = (".png", ".pdf")
_LIBRARIES = ("matplotlib", "pillow", "fonttools", "numpy", "pandas", "scipy")


class KeptFigures:
    """The last drawing of each figure, in a zip file whose comment is the digest. Without a folder, it keeps none."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._digests: dict[Path, bytes] = {}

    def restore(self, drawing: partial[Any], png: Path) -> bool:
        """Write the figure's files if they are kept. A damaged copy counts as none."""
        if self._folder is None:
            return False
        self._digests[png] = _digest(drawing)
        try:
            with zipfile.ZipFile(self._folder / f"{png.stem}.zip") as kept:
                if kept.comment != self._digests[png]:
                    return False
                contents = {suffix: kept.read(f"figure{suffix}") for suffix in _SUFFIXES}
        except (OSError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return False
        for suffix, content in contents.items():
            with replacing(png.with_suffix(suffix)) as temporary:
                temporary.write_bytes(content)
        return True

    def keep(self, png: Path) -> None:
        """Call this when a figure that `restore` lacked has been written."""
        if self._folder is None:
            return
        with replacing(self._folder / f"{png.stem}.zip") as temporary, zipfile.ZipFile(temporary, "w") as kept:
            kept.comment = self._digests[png]
            for suffix in _SUFFIXES:
                kept.writestr(f"figure{suffix}", png.with_suffix(suffix).read_bytes())


@cache
def _versions() -> list[str]:
    return [version(name) for name in _LIBRARIES]


def _digest(drawing: partial[Any]) -> bytes:
    import matplotlib as mpl

    code = code_digest("relest.reporting.saving", Path(str(sys.modules[drawing.func.__module__].__file__)))
    # Asking for the backend would load one.
    look = {name: repr(mpl.rcParams[name]) for name in mpl.rcParams if name != "backend"}
    pickled = io.BytesIO()
    pickler = pickle.Pickler(pickled)
    pickler.fast = True  # Otherwise equal values pickle differently where they are one object.
    pickler.dump((FORMAT, code, _versions(), look, drawing))
    return hashlib.sha256(pickled.getvalue()).hexdigest().encode()
