"""The held-out subjects and the others, which the report never mixes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from relest.studies.evidence import is_held_out, is_toy
from relest.studies.sampling.scenarios import in_order


@dataclass(frozen=True)
class SubjectGroup:
    subjects: Sequence[str]
    leading: Sequence[str]
    """Those that may carry a headline."""
    held_out: bool = False
    alone: bool = True
    """Whether the run has no other group."""

    @property
    def label(self) -> str:
        return "held-out subjects" if self.held_out else "subjects" if self.alone else "other subjects"

    @property
    def suffix(self) -> str:
        """Of its figures' and tables' names."""
        return "_held_out" * self.held_out

    def titled(self, heading: str) -> str:
        return heading if self.label == "subjects" else f"{self.label.capitalize()}: {heading[0].lower()}{heading[1:]}"

    def rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame[frame["subject"].isin(self.subjects)]


def subject_groups(summary: pd.DataFrame, facts: Sequence[Mapping[str, Any]]) -> list[SubjectGroup]:
    """Those that have results, the held-out one first."""
    names = in_order(summary["subject"])
    held = {subject["name"] for subject in facts if is_held_out(subject)}
    toys = {subject["name"] for subject in facts if is_toy(subject)}
    groups = []
    for held_out in (True, False):
        if members := [name for name in names if (name in held) == held_out]:
            leading = [name for name in members if held_out or name not in toys] or members
            groups.append(SubjectGroup(members, leading, held_out, len(members) == len(names)))
    return groups
