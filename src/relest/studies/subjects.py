"""A subject as the studies see it: its fault matrix, the facts beside it, and its profiles."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from relest.arrays import Floats
from relest.sampling.features import Features
from relest.sampling.population import Population
from relest.sampling.profiles import study_profiles
from relest.subjects.tables.hints import HINTS_FILE, Hints, read_hints
from relest.subjects.tables.table import SubjectTable, read_study_matrix


@dataclass(frozen=True)
class StudySubject:
    table: SubjectTable
    facts: dict[str, Any]
    """What subject.json holds."""
    hints: Hints = field(default_factory=Hints)
    features_file: Path | None = None
    scores: Floats | None = None

    @classmethod
    def read(cls, matrix: Path | str, scores: Path | str | None = None) -> Self:
        facts = json.loads(Path(matrix).with_name("subject.json").read_bytes())
        beside = Path(matrix).with_name(HINTS_FILE)
        hints = read_hints(beside) if facts["kind"] != "table" and beside.is_file() else Hints()
        table, features = read_study_matrix(Path(matrix), facts["name"]), Path(matrix).with_name("features.npz")
        return cls(table, facts, hints, features, np.load(scores) if scores else None)

    @cached_property
    def features(self) -> Features | None:
        """Read when a technique first needs them. None if the subject has none."""
        if self.features_file is None:
            return None
        from relest.subjects.features.arrays import read_saved  # It loads SciPy.

        table = read_saved(self.features_file, self.table.population.tests)
        return table.features if table.names else None

    @property
    def name(self) -> str:
        return self.table.name

    def profiles(self, count: int, seed: int) -> Iterator[tuple[str, str, Population]]:
        """Yield (profile, level, population). Every study sees the same ones."""
        table = self.table
        return study_profiles(table.population, given=table.has_profile, count=count, seed=seed, subject=self.name)
