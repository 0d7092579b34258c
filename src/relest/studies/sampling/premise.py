"""The figure of the paper's premise: error against the likelihood's correlation with the true class rates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from relest.analysis.effects import Effect
from relest.reporting.log_scale import log_ticks
from relest.reporting.style import GREY, PALETTE, panel_grid, shared_legend, technique_style
from relest.studies.sampling.conditions import READS_THE_TRUTH, Trial, TrialCondition
from relest.studies.sampling.design import EXACT, STEERED
from relest.studies.sampling.scenarios import BASELINE

_SPELT = {"rhc": "RHC", "sde": "SDE"}
_MARKS = {
    "uniform": ("s", GREY),
    "boundary": ("^", PALETTE[1]),
    "code": ("X", PALETTE[9]),
    "history": ("o", PALETTE[5]),
    "rough": ("o", PALETTE[7]),
}


def premise_figure(trial: Trial, names: Sequence[str]) -> Figure:
    figure, panels = panel_grid(len(trial.reliabilities), width=4.65, height=3.6, sharey=True)
    for panel, reliability in zip(panels, trial.reliabilities, strict=True):
        panel.set_yscale("log")
        panel.yaxis.set_minor_locator(NullLocator())
        panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        panel.axhline(1, color=PALETTE[0], linewidth=0.9, linestyle="--", label="Operational testing")
        panel.axhline(0.5, color=GREY, linewidth=0.9, linestyle=":", label="Half of it: “far better”")
        for technique in STEERED:
            _draw_curve(panel, trial, reliability, technique, names)
        _mark_sources(panel, trial, reliability)
        panel.set_title(trial.label(TrialCondition(reliability)).capitalize())
        panel.set_xlim(min(-0.1, panel.get_xlim()[0]), 1.04)
    panels[0].set_yticks(log_ticks(*panels[0].get_ylim(), most=8))
    figure.supxlabel("Correlation of the likelihood with the true failure rates, by class")
    panels[0].set_ylabel("Variance ÷ operational testing's")
    shared_legend(figure)
    return figure


def _point(trial: Trial, condition: TrialCondition, technique: str) -> tuple[float, Effect] | None:
    """A likelihood that is the same for all classes stands at zero."""
    effect = trial.ratio(condition, technique, BASELINE).effect
    return (trial.correlation(condition) or 0, effect) if effect else None


def _draw_curve(panel: Axes, trial: Trial, reliability: str, technique: str, names: Sequence[str]) -> None:
    points = [point for one in trial.premise_conditions(reliability) if (point := _point(trial, one, technique))]
    if points:
        places, values, lows, highs = np.array([(place, one.value, one.low, one.high) for place, one in points]).T
        style = technique_style(technique, names)
        panel.plot(places, values, label=f"{_SPELT[technique]}, truth plus noise", **style)
        panel.fill_between(places, lows, highs, color=style["color"], alpha=0.15, linewidth=0)


def _mark_sources(panel: Axes, trial: Trial, reliability: str) -> None:
    for condition in trial.named_conditions():
        name = trial.likelihood_name(condition)
        if condition.reliability != reliability or name == EXACT or not (point := _point(trial, condition, "rhc")):
            continue
        (place, effect), (marker, colour) = point, _MARKS.get(name, ("P", GREY))
        panel.errorbar(
            place,
            effect.value,
            [[effect.value - effect.low], [effect.high - effect.value]],
            fmt=marker,
            color=colour,
            markerfacecolor="white" if name in READS_THE_TRUTH else colour,
            markersize=6.5,
            zorder=3,
            label=f"RHC with {name}" + " (reads the truth)" * (name in READS_THE_TRUTH),
        )
