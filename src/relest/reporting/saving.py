"""Writing figures as PNG and PDF. Drawing is most of an analysis's time, so it is done side by side."""

import multiprocessing
import os
import struct
import threading
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from relest.files.atomic import replacing
from relest.reporting.kept_figures import KeptFigures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 130
Drawing: TypeAlias = "Figure | partial[Figure]"
"""A figure, or a module's function with all that it needs to make one. Only the latter is handed over or kept."""


class FigureSaver:
    """Draws on `cores` cores at most. A figure's files may be missing until `finish` returns."""

    def __init__(self, cores: int = 1, kept_in: Path | None = None) -> None:
        self._cores, self._kept = cores, KeptFigures(kept_in)
        self._waiting: dict[Path, partial[Figure]] = {}

    def save(self, drawing: Drawing, png: Path) -> None:
        if not isinstance(drawing, partial):
            _write(drawing, png)
        elif not self._kept.restore(drawing, png):
            self._waiting[png] = drawing

    def finish(self) -> None:
        """A figure that a worker could not write is tried again here, where its error is raised."""
        waiting, self._waiting = self._waiting, {}
        workers = min(self._cores, len(waiting))
        written = _write_side_by_side(waiting, workers) if workers > 1 else set()
        for png, drawing in waiting.items():
            if png not in written:
                _write(drawing, png)
            self._kept.keep(png)


def _write_side_by_side(drawings: dict[Path, "partial[Figure]"], workers: int) -> set[Path]:
    """Returns those that were written."""
    tasks = {}
    # A fork does not import Matplotlib again.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _end_with_parent)
    with pool, warnings.catch_warnings(), suppress(BrokenExecutor):
        warnings.filterwarnings("ignore", ".* is multi-threaded")  # They are the libraries' idle workers.
        for png, drawing in drawings.items():
            tasks[png] = pool.submit(_write, drawing, png)
    return {png for png, task in tasks.items() if task.done() and not task.exception()}


def width_in_inches(png: Path) -> float:
    with png.open("rb") as file:
        [pixels] = struct.unpack(">16xI", file.read(20))
    return round(float(pixels) / DOTS_PER_INCH, 2)


def _end_with_parent() -> None:
    """A worker whose parent is killed would otherwise wait for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _write(drawing: Drawing, png: Path) -> None:
    figure = drawing() if isinstance(drawing, partial) else drawing
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes; the tables still spell it.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        with replacing(png) as temporary:
            figure.savefig(temporary, dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 3})
        figure.set_layout_engine(None)  # Laying out takes longer than drawing, and once is enough.
        with replacing(png.with_suffix(".pdf")) as temporary:
            figure.savefig(temporary, metadata={"CreationDate": None})
