"""Keeping each cell of the study's tables under a digest of all that it depends on, so that it is computed once."""

import hashlib
import json
import sys
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from relest.digest import code_digest
from relest.files.atomic import write_json
from relest.files.trees import file_digest
from relest.resources import PACKAGE
from relest.sampling.settings import TechniqueSettings, plug_in_file
from relest.studies.sampling.design import Plan
from relest.studies.subjects import StudySubject

FORMAT = 1
SECONDS_BETWEEN_SAVES = 2
Row = dict[str, Any]

_TECHNIQUE_FOLDERS = tuple(PACKAGE / "sampling" / kind for kind in ("selectors", "allocations", "whole"))
_LIBRARIES = ("numpy", "scipy", "numba")
_FACTS = ("name", "kind", "assessed_faults")
# These say which cells there are. What a cell takes from them is in its own key, and every other setting is in all.
_LISTS_OF_CELLS = {"profiles", "budgets", "techniques", "sensitivity", "trial", "profile_error"}


class Cells:
    """Computes every cell that it is asked for."""

    def row(self, technique: TechniqueSettings, key: object, compute: Callable[[], Row]) -> Row:
        """`key` must hold all that `compute` reads besides the subject, the technique and the plan's common keys."""
        return compute()


UNSAVED = Cells()


class SavedCells(Cells):
    """One subject's cells. Each save is a new file, so jobs share the folder without a lock."""

    def __init__(self, folder: Path, plan: Plan, subject: object, files: Mapping[str, Any]) -> None:
        self._folder, self._plan, self._files = folder, plan, files
        self._common = [subject, sys.version_info[:2], [version(name) for name in _LIBRARIES]]
        self._known = _read(folder)
        self._unsaved: dict[str, Row] = {}
        self._bases: dict[tuple[str, str], str] = {}
        self._saved_at = time.monotonic()
        self.computed = self.reused = 0

    def row(self, technique: TechniqueSettings, key: object, compute: Callable[[], Row]) -> Row:
        name = _digest([self._basis(technique, compute.__module__), key])
        if name in self._known:
            self.reused += 1
            return self._known[name]
        self._known[name] = self._unsaved[name] = compute()
        self.computed += 1
        if time.monotonic() - self._saved_at > SECONDS_BETWEEN_SAVES:
            self.save()
        return self._known[name]

    def save(self) -> None:
        unsaved, self._unsaved, self._saved_at = self._unsaved, {}, time.monotonic()
        if unsaved:
            write_json(self._folder / f"{uuid.uuid4().hex}.json", {"format": FORMAT, "cells": unsaved})

    def _basis(self, technique: TechniqueSettings, module: str) -> str:
        """What all of a technique's cells in one table share."""
        if (technique.name, module) not in self._bases:
            unread = _LISTS_OF_CELLS | ({"rounds"} if technique.is_whole else set())
            uses = {"features": technique.uses_features, "scores": technique.uses_scores}
            self._bases[technique.name, module] = _digest(
                [
                    self._common,
                    self._plan.model_dump(mode="json", exclude=unread),
                    technique.model_dump(mode="json"),
                    technique_digest(technique, module),
                    {kind: _digest_of(self._files.get(kind)) for kind, used in uses.items() if used},
                ]
            )
        return self._bases[technique.name, module]


def technique_digest(technique: TechniqueSettings, *modules: str) -> str:
    """Of `modules` and of the technique's code, without the files of other techniques."""
    kinds = ("whole", "whole") if technique.is_whole else ("selectors", "allocations")
    own = map(Path.absolute, map(plug_in_file, kinds, (technique.selector, technique.allocation)))
    return code_digest(*modules, *own, only_imported_from=_TECHNIQUE_FOLDERS)


@contextmanager
def saved_cells(
    folder: Path, plan: Plan, files: Mapping[str, Any], log: Path
) -> Iterator[tuple[StudySubject, SavedCells]]:
    """The subject in a job's input `files`, and its cells, which are saved even if the job fails."""
    subject = StudySubject.read(files["matrix"], files.get("scores") or None)
    # The other facts are withheld, so that a change of a description recomputes nothing.
    subject = replace(subject, facts={name: subject.facts[name] for name in _FACTS})
    content = [subject.facts, _digest_of(files["matrix"]), _digest_of(files.get("hints"))]
    cells = SavedCells(folder, plan, content, files)
    try:
        yield subject, cells
    finally:
        cells.save()
    log.write_text(f"{cells.computed} cells computed, {cells.reused} reused\n", encoding="utf-8")


def _read(folder: Path) -> dict[str, Row]:
    """A file that is damaged, or of another format, is passed over: its cells are computed again."""
    known: dict[str, Row] = {}
    for file in sorted(folder.glob("[!.]*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(file.read_bytes())
            if stored["format"] == FORMAT:
                known |= stored["cells"]
    return known


def _digest_of(file: str | Path | None) -> str | None:
    return file_digest(Path(file)) if file else None


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
