"""Constants in assignments, and the values that faults put in their place."""

import re

from tree_sitter import Node

from relest.subjects.faults.languages import Language
from relest.subjects.faults.syntax import parts, text

_ESCAPES = {b"\\0": 0, b"\\t": 9, b"\\n": 10, b"\\r": 13, b"\\'": 39, b"\\\\": 92}


def is_constant(value: Node, language: Language) -> bool:
    """A literal, or a name in capitals."""
    if value.type == "unary_expression":
        value = parts(value)[0]
    return value.type in language.zeros or re.fullmatch(rb"[A-Z][A-Z\d_]+", text(value)) is not None


def zero_for(value: Node, language: Language) -> str | None:
    """The zero of a literal's type, unless that is what it is."""
    is_zero = _number(value, language) == 0 or value.type in ("false", "null", "null_literal")
    return None if is_zero else language.zeros.get(value.type)


def wrong_value(value: Node, language: Language) -> str | None:
    """A truth value, whole number or character with its lowest bit flipped."""
    number = _number(value, language)
    return language.opposites.get(value.type) if number is None else str(number ^ 1)


def _number(value: Node, language: Language) -> int | None:
    spelling = text(value)
    if value.type == language.character:
        inside = spelling[1:-1]
        return inside[0] if len(inside) == 1 else _ESCAPES.get(inside)
    if value.type in language.integers or value.type == "unary_expression":
        try:
            return int(spelling.rstrip(b"uUlL"), 8 if re.fullmatch(rb"0\d+", spelling) else 0)
        except ValueError:
            return None
    return None
