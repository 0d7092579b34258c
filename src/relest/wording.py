"""Numbers and lists as they read in a sentence or a table."""

import math
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

MISSING = "–"


def number(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, and more for a reliability that would round to 1."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size == 0:
        return "0"
    if size < 1e-4 or size >= 1e9:
        return f"{value:.{min(digits, 3) - 1}e}"
    if size >= 10**digits:
        return f"{value:,.0f}"
    if 0.99 < size < 1 - 1e-9:
        digits = max(digits, 1 - math.floor(math.log10(1 - size)))
    return f"{float(f'{value:.{digits}g}'):.12g}"


def lower_limit(value: float) -> str:
    """Rounded down, so that a bound that is short of a target never prints as the target."""
    return _limit(value, ROUND_FLOOR)


def upper_limit(value: float) -> str:
    return _limit(value, ROUND_CEILING)


def _limit(reliability: float, rounding: str) -> str:
    places = 4 if reliability <= 0.99 or reliability >= 1 else 2 - math.floor(math.log10(1 - reliability))
    return f"{Decimal(repr(reliability + 0.0)).quantize(Decimal(10) ** -places, rounding).normalize():f}"


def percent(confidence: float) -> str:
    """With all its digits, so that 99.99% is never shown as 100%."""
    return f"{100 * confidence:.10g}%"


def cell(value: object) -> str:
    if value is None:
        return MISSING
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}" if abs(int(value)) >= 10_000 else str(value)
    if isinstance(value, Real):
        return number(float(value))
    return str(value)


def listed(names: Iterable[object], most: int = 15) -> str:
    """`a, b and c`; beyond `most` names, the rest are counted."""
    words = [str(name) for name in names]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def subject_label(facts: Mapping[str, Any]) -> str:
    return facts["name"] + (f" (stand-in for {facts['stand_in_for']})" if facts["stand_in_for"] else "")


def p_value(value: float) -> str:
    """Below 1e-300 a float cannot tell a p-value from zero."""
    return "< 1e-300" if value < 1e-300 else number(value, 3)


def p_equals(value: float) -> str:
    text = p_value(value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def signed(value: float) -> str:
    return f"{value:+.5f}".rstrip("0").rstrip(".") if abs(value) >= 1e-5 else f"{value:+.2g}" if value else "0"


def signed_limits(lower: float, upper: float) -> tuple[str, str]:
    """Limits of a difference, rounded outward."""
    return signed(math.floor(lower * 1e5 + 1e-7) / 1e5 + 0.0), signed(math.ceil(upper * 1e5 - 1e-7) / 1e5 + 0.0)
