"""Which of our subjects is set beside each of Pietrantuono and Russo's."""

from collections.abc import Mapping, Sequence
from typing import Any


def with_paper_names(subjects: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Each subject's facts with a `paper_name`. A stand-in gives its place up to the program that it stands in for."""
    own = [(facts.get("sir_object") or facts["name"]).lower() for facts in subjects]
    real = {name for name, facts in zip(own, subjects, strict=True) if not facts["stand_in_for"]}
    named = []
    for name, facts in zip(own, subjects, strict=True):
        stands_for = facts["stand_in_for"] if str(facts["stand_in_for"]).lower() not in real else None
        named.append({**facts, "stand_in_for": stands_for, "paper_name": (stands_for or name).lower()})
    return named
