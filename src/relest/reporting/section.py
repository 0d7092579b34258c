"""A study's part of the report: its findings, tables and figures, kept in its folder under results/."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from relest import wording
from relest.analysis.effects import Effect
from relest.errors import InputError
from relest.files.atomic import write_json, write_text
from relest.files.tables import write_frame
from relest.files.text import read_text
from relest.reporting import latex
from relest.reporting.saving import Drawing, FigureSaver, width_in_inches

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
_NUMERIC = re.compile(rf"[-−<>≤≥ ]*[\d.,]+(e[-+]?\d+)?[%×]?|{wording.MISSING}|∞|")


class Section:
    """Blocks appear in the report in the order in which they are added. All text is plain text."""

    def __init__(self, folder: Path, title: str, cores: int = 1, figures_kept_in: Path | None = None) -> None:
        self.folder = Path(folder)
        self.title = title
        self.blocks: list[dict[str, Any]] = []
        self.omissions: list[dict[str, str]] = []
        self.measures: dict[str, Any] = {}
        self._saver = FigureSaver(cores, figures_kept_in)

    def figure_file(self, name: str) -> Path:
        return self.folder / "figures" / f"{name}.png"

    def heading(self, text: str) -> None:
        self.blocks.append({"kind": "heading", "text": text})

    def note(self, text: str, *, headline: bool = False) -> None:
        """A paragraph on the method, which states no result. A headline explains the headline tables."""
        self.blocks.append({"kind": "note", "text": text, "headline": headline})

    def caveat(self, text: str) -> None:
        """A short sentence for the paper's row of the scorecard."""
        self.blocks.append({"kind": "caveat", "text": text, "headline": True})

    def takeaway(self, text: str) -> None:
        """A result that goes beyond the paper, in a line under the scorecard."""
        self.blocks.append({"kind": "takeaway", "text": text, "headline": True})

    def finding(self, text: str, *, headline: bool = False) -> None:
        """A sentence computed from the run. Headlines are gathered in the report, and end a run on a terminal."""
        self.blocks.append({"kind": "finding", "text": text, "headline": headline})

    def table(self, name: str, frame: "pd.DataFrame", caption: str, *, headline: bool = False) -> None:
        """Write name.csv in full precision and name.tex rounded, without the index. A headline is never folded."""
        header = [str(column) for column in frame.columns]
        cells = frame.astype(object).where(frame.notna(), None)
        rows = [[wording.cell(value) for value in row] for row in cells.itertuples(index=False, name=None)]
        numeric = [all(_NUMERIC.fullmatch(row[column]) for row in rows) for column in range(len(header))]
        write_frame(self.folder / "tables" / f"{name}.csv", frame)
        label = f"tab:{self.folder.name}:{name}"
        write_text(self.folder / "tables" / f"{name}.tex", latex.tabular(header, rows, numeric, caption, label))
        self.blocks.append(
            {
                "kind": "table",
                "name": name,
                "caption": caption,
                "header": header,
                "rows": rows,
                "numeric": numeric,
                "headline": headline,
            }
        )

    def figure(self, name: str, figure: Drawing, caption: str, *, headline: bool = False) -> None:
        """Write name.png and name.pdf. A headline stands at the top of the report instead of in its section."""
        self._saver.save(figure, self.figure_file(name))
        self.blocks.append({"kind": "figure", "name": name, "caption": caption, "headline": headline})

    @contextmanager
    def folded(self, title: str | None) -> Iterator[None]:
        """What is added within stays closed in the page until its title is clicked. Without a title it is open."""
        start = len(self.blocks)
        yield
        if title and len(self.blocks) > start:
            self.blocks[start:] = [{"kind": "fold", "text": title}, *self.blocks[start:], {"kind": "end"}]

    def skipped(self, what: str, reason: str) -> None:
        self.omissions.append({"what": what, "reason": reason})

    def measure(self, key: str, value: object, note: str | None = None) -> None:
        """Keep a value for the ledger of claims. None, NaN and infinity mean that it was not measured.

        What varies with the seed must be an `Effect`, whose `note` joins the ledger's.
        """
        plain = _plain(value)
        self.measures[key] = plain | {"note": note} if note and isinstance(plain, dict) else plain

    def write(self) -> None:
        """Write section.json and the captions. The two folders exist even if empty, as the rules promise them."""
        self._saver.finish()
        for block in self.blocks:
            if block["kind"] == "figure":
                block["inches"] = width_in_inches(self.figure_file(block["name"]))
        for name in ("figures", "tables"):
            (self.folder / name).mkdir(parents=True, exist_ok=True)
        stored = {
            "title": self.title,
            "blocks": self.blocks,
            "skipped": self.omissions,
            "measures": self.measures,
        }
        write_json(self.folder / "section.json", {"format": FORMAT, **stored})
        write_text(
            self.folder / "captions.rst", "".join(_caption(block) for block in self.blocks if "caption" in block)
        )


def _caption(block: dict[str, Any]) -> str:
    """In reStructuredText, between the marks by which `snakemake --report` finds it. None of it is markup."""
    text = re.sub(r"[^\w ]|_", r"\\\g<0>", " ".join(block["caption"].split()))
    return f".. {block['kind']}s/{block['name']} begins\n\n{text}\n\n.. ends\n\n"


def _plain(value: object) -> Any:
    if isinstance(value, Effect):
        parts = {name: _plain(part) for name, part in asdict(value).items()}
        return None if None in (parts["value"], parts["low"], parts["high"]) else parts
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read_section(path: Path | str) -> Section:
    """Read the section.json at `path`."""
    path = Path(path)
    text = read_text(path)
    try:
        stored = json.loads(text)
    except ValueError:
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f"{path}: not a report section of format {FORMAT}. Delete it and run the study again.")
    section = Section(path.parent, stored["title"])
    section.blocks, section.omissions, section.measures = (
        stored["blocks"],
        stored["skipped"],
        stored["measures"],
    )
    return section
