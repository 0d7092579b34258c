"""Curves on a logarithmic axis that also has a place for zero."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from relest.arrays import Floats
from relest.reporting.style import GREY

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NORMAL_QUANTILE = 1.96


@dataclass(frozen=True)
class Curve:
    label: str
    style: dict[str, Any]
    positions: Floats
    values: Floats
    standard_errors: Floats | None = None

    def band(self) -> tuple[Floats, Floats]:
        """The 95% band, taken on the logarithm so that it never reaches zero."""
        values = np.where(self.values > 0, self.values, np.nan)
        errors = 0 if self.standard_errors is None else np.nan_to_num(self.standard_errors)
        factor = np.exp(_NORMAL_QUANTILE * np.minimum(errors / values, 1))
        return values / factor, values * factor


def power_label(value: float) -> str:
    """2×10⁻⁵, as plain text: Matplotlib's mathematics is slow to set."""
    mantissa, exponent = f"{value:.0e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return "0" if value == 0 else power if mantissa == "1" else f"{mantissa}×{power}"


def draw_curves(
    panel: Axes,
    curves: Sequence[Curve],
    tick_label: Callable[[float], str] = power_label,
    reference: float | None = None,
    most_ticks: int = 6,
    finest_ticks: Sequence[int] = (1, 2, 5),
) -> None:
    """Draw each curve with its band. Zeros are hollow marks on a line of their own, past the scale's end."""
    bands = [curve.band() for curve in curves]
    shown = np.concatenate([[reference or np.nan], *(edge for band in bands for edge in band)])
    shown = shown[np.isfinite(shown)]
    low, high = (shown.min(), shown.max()) if len(shown) else (1.0, 1.0)
    if high < 5 * low:
        middle = math.sqrt(low * high)
        low, high = middle / math.sqrt(5), middle * math.sqrt(5)
    ticks = log_ticks(low, high, most_ticks, finest_ticks) if len(shown) else []
    labels = [tick_label(tick) for tick in ticks]
    margin = (high / low) ** 0.05
    floor = low / margin**3

    panel.set_yscale("log")
    panel.yaxis.set_minor_locator(NullLocator())
    if reference:
        panel.axhline(reference, color=GREY, linewidth=0.9)
    for curve, (lower, upper) in zip(curves, bands, strict=True):
        zero = curve.values == 0
        panel.plot(curve.positions, np.where(zero, np.nan, curve.values), label=curve.label, **curve.style)
        colour = curve.style["color"]
        if curve.standard_errors is not None and len(curve.positions) > 1:
            panel.fill_between(curve.positions, lower, upper, color=colour, alpha=0.13, linewidth=0)
        elif curve.standard_errors is not None:
            panel.vlines(curve.positions, lower, upper, color=colour, alpha=0.25, linewidth=6)
        if zero.any():
            hollow: dict[str, Any] = curve.style | {"linestyle": "none", "markerfacecolor": "none", "markersize": 6}
            panel.plot(curve.positions[zero], np.full(zero.sum(), floor), **hollow)
    if any((curve.values == 0).any() for curve in curves):
        panel.axhline(low / margin**1.5, color=GREY, linewidth=0.6, linestyle=":")
        ticks, labels, low = [floor, *ticks], [tick_label(0), *labels], floor
    panel.set_yticks(ticks, labels)
    panel.set_ylim(low / margin, high * margin)


def log_ticks(low: float, high: float, most: int, finest: Sequence[int] = (1, 2, 5)) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for mantissas in (finest, (1, 2, 5), (1, 3), (1,)):
        steps = (mantissa * 10.0**decade for decade in decades for mantissa in mantissas)
        ticks = [step for step in steps if low <= step <= high]
        if len(ticks) <= most:
            break
    return ticks[:: math.ceil(len(ticks) / most)]
