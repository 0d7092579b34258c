"""Tables as LaTeX floats, for `\\input`, that fit whatever page they are put on.

Long cells are wrapped, and a table that is still too long or too wide goes on in further floats. What is left over is
scaled away by LaTeX, which alone knows the page.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence

from relest.reporting.latex_text import escape, spelt

PACKAGES = r"\usepackage{amssymb,booktabs,graphicx}"
# In characters and lines.
_CELL_WIDTH, _LEAST_HEADING_WIDTH, _PART_WIDTH, _PART_LINES = 24, 8, 125, 36
_MOST_REPEATED_COLUMNS = 3
_MOST_WAITING_FLOATS = 12

Cell = list[str]


def tabular(
    header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], caption: str, label: str
) -> str:
    body = [[_wrapped(cell, _CELL_WIDTH) for cell in row] for row in rows]
    widths = [_width([row[column] for row in body]) for column in range(len(header))]
    head = [_wrapped(text, max(width, _LEAST_HEADING_WIDTH)) for text, width in zip(header, widths, strict=True)]
    widths = [max(width, _width([cell])) for width, cell in zip(widths, head, strict=True)]
    label = re.sub("[^A-Za-z0-9:_-]", lambda found: f".{ord(found[0]):x}.", label)

    lines = [f"% Needs {PACKAGES}"]
    parts = [(columns, part) for columns in _column_parts(widths, numeric) for part in _row_parts(body)]
    for place, (columns, part) in enumerate(parts):
        if place and place % _MOST_WAITING_FLOATS == 0:
            lines.append(r"\clearpage")
        title = rf"\caption{{{_breakable(caption)}}}\label{{{label}}}"
        continued = rf"\tablename~\ref{{{label}}}, continued.\par"
        sides = {column: "r" if numeric[column] else "l" for column in columns}
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\sloppy",
            continued if place else title,
            r"\smallskip\footnotesize\setlength{\tabcolsep}{3pt}",
            rf"\sbox0{{\begin{{tabular}}[b]{{{''.join(sides.values())}}}",
            r"\toprule",
            _row(head, sides, "b"),
            r"\midrule",
            *(_row(row, sides, "t") for row in part),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\ifdim\wd0>\linewidth\sbox0{\resizebox{0.999\linewidth}{!}{\usebox0}}\fi",
            r"\ifdim\ht0>0.75\textheight\sbox0{\resizebox{!}{0.75\textheight}{\usebox0}}\fi",
            r"\usebox0",
            r"\end{table}",
        ]
    return "\n".join([*lines, ""])


def _wrapped(text: str, width: int) -> Cell:
    """Only a word that is longer than any cell is cut."""
    lines = textwrap.wrap(spelt(text), width, break_long_words=False, break_on_hyphens=False)
    return [piece for line in lines for piece in textwrap.wrap(line, _CELL_WIDTH)] or [""]


def _width(cells: Sequence[Cell]) -> int:
    return max((len(line) for cell in cells for line in cell), default=0)


def _column_parts(widths: Sequence[int], numeric: Sequence[bool]) -> Iterator[list[int]]:
    """Each part repeats the first columns, which say what a row is."""
    keys = [0]
    while len(keys) < min(_MOST_REPEATED_COLUMNS, len(widths)) and not numeric[len(keys)]:
        keys.append(len(keys))
    part = keys[: len(widths)]
    for column in range(len(keys), len(widths)):
        if part != keys and sum(widths[one] + 1 for one in [*part, column]) > _PART_WIDTH:
            yield part
            part = keys
        part = [*part, column]
    if part:
        yield part


def _row_parts(rows: Sequence[list[Cell]]) -> Iterator[list[list[Cell]]]:
    part: list[list[Cell]] = []
    lines = 0
    for row in rows:
        height = max(map(len, row))
        if part and lines + height > _PART_LINES:
            yield part
            part, lines = [], 0
        part.append(row)
        lines += height
    yield part


def _row(cells: Sequence[Cell], sides: dict[int, str], anchor: str) -> str:
    def stacked(cell: Cell, side: str) -> str:
        text = r"\\".join(map(escape, cell))
        return text if len(cell) == 1 else rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"

    return " & ".join(stacked(cells[column], side) for column, side in sides.items()) + r" \\"


def _breakable(caption: str) -> str:
    """A long name may break between lines."""
    return " ".join(
        escape(word) if len(escape(word)) <= _CELL_WIDTH or len(word) < 6 else r"\hspace{0pt}".join(map(escape, word))
        for word in caption.split()
    )
