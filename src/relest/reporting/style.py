"""The look that all figures share."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette without its yellow, then Paul Tol's muted one: both suit colour-blind readers.
PALETTE = (
    *("#000000", "#E69F00", "#56B4E9", "#009E73", "#0072B2", "#D55E00", "#CC79A7"),
    *("#332288", "#999933", "#882255", "#44AA99", "#117733", "#AA4499"),
)
GREY = "#777777"
_MARKERS = "os^DvXP*<>phd"
_FIXED = ("operational", "srs", "stratified", "rhc", "sde", "learning", "unlearning", "guided")
_RIVALS = ("gradient", "clustered", "deepest", "difference", "lure")
_LEGEND_INCHES_A_CHARACTER = 0.075

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e6e6e6",
        "grid.linewidth": 0.6,
        "figure.labelsize": 9.5,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 4,
        "text.usetex": False,
    }
)


def technique_style(name: str, all_names: Iterable[str] = ()) -> dict[str, Any]:
    """`color`, `marker` and `linestyle` for `Axes.plot`. The default techniques keep theirs in every run."""
    others = {name, *all_names} - set(_FIXED)
    # A run with none of the rivals has their colours to spare.
    rivals = _RIVALS if others & set(_RIVALS) else ()
    position = [*_FIXED, *rivals, *sorted(others - set(_RIVALS))].index(name)
    lap, index = divmod(position, len(PALETTE))
    return {
        "color": PALETTE[index],
        "marker": _MARKERS[(index + lap) % len(_MARKERS)],
        "linestyle": ":" if "oracle" in name else "--" if name == "operational" else "-." if name in _RIVALS else "-",
    }


def plain(text: object, width: int = 30, lines: int = 2) -> str:
    """A user's name as a label: never mathematics, and wrapped or cut so that it fits."""
    name = " ".join(str(text).split())
    if len(name) > width * lines:
        # Long names tend to differ at their ends, so the middle goes.
        half = (width * lines - 1) // 2
        name = f"{name[:half]}…{name[-half:]}"
    wrapped = textwrap.wrap(name, width)
    if len(wrapped) > lines:
        wrapped = [name[start : start + width] for start in range(0, len(name), width)]
    label = "\n".join(wrapped).replace("$", r"\$")
    # A legend drops labels that start with an underscore.
    return f" {label}" if label.startswith("_") else label


def panel_grid(
    count: int,
    *,
    columns: int = 3,
    width: float = 3.1,
    height: float = 2.4,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each about `width` by `height` inches, with room for a legend."""
    columns = max(1, min(columns, count))
    rows = max(1, math.ceil(count / columns))
    size = (max(6.0, columns * width), max(3.0, rows * height) + 0.6)
    figure = Figure(figsize=size, layout="constrained")
    panels: list[Axes] = []
    for index in range(count):
        first = panels[0] if panels else None
        shared = {"sharex": first if sharex else None, "sharey": first if sharey else None}
        panels.append(figure.add_subplot(rows, columns, index + 1, **shared))
    return figure, panels


def fixed_grid(rows: int, columns: int) -> tuple[Figure, list[list[Axes]]]:
    """Many small panels with one-line titles. Their margins are fixed, as working them out costs more than drawing."""
    width, height = max(6.0, 3.1 * columns), 1.4 * rows + 0.9
    figure = Figure(figsize=(width, height))
    margins = {"left": 0.85 / width, "right": 1 - 0.2 / width, "bottom": 0.55 / height, "top": 1 - 0.75 / height}
    panels = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | {"wspace": 0.27, "hspace": 0.55})
    return figure, panels.tolist()


def legend_shape(labels: Sequence[str], inches: float) -> tuple[int, int]:
    """The columns and the lines of text of a legend that fits this width."""
    longest = max(len(line) for label in labels for line in label.split("\n"))
    most = max(1, int(inches / (0.65 + longest * _LEGEND_INCHES_A_CHARACTER)))
    rows = math.ceil(len(labels) / most)
    return math.ceil(len(labels) / rows), rows * max(label.count("\n") + 1 for label in labels)


def shared_legend(figure: Figure) -> None:
    """One legend above the panels of a `panel_grid`, with each label once."""
    entries: dict[str, Artist] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        columns, lines = legend_shape(list(entries), figure.get_figwidth())
        figure.set_figheight(figure.get_figheight() + 0.2 * (lines - 1))
        place: Any = "outside upper center" if figure.get_layout_engine() else "upper center"
        figure.legend(entries.values(), entries, loc=place, ncols=columns)
