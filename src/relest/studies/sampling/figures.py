"""The study's figures. Each takes rows of the summary and the names of all techniques, for their colours."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from relest.reporting.critical_difference import draw_critical_difference
from relest.reporting.log_scale import Curve, draw_curves
from relest.reporting.style import GREY, fixed_grid, panel_grid, plain, shared_legend, technique_style
from relest.studies.sampling.comparisons import TechniqueComparison
from relest.studies.sampling.scenarios import BASELINE, METRICS, in_order

_BUDGET = "Budget (tests)"
# Beyond so many curves in a panel, their bands hide one another.
MOST_BANDS = 8
_COMPARED = {"paper": "Profiles as in the paper", "class": "Profile by class", "domain": "Profile by domain"}


def error_by_budget(rows: pd.DataFrame, metric: str, names: Sequence[str]) -> Figure:
    """A panel for each subject and profile. The rows must all be of one level."""
    scenarios = list(rows.groupby(["subject", "profile"], sort=False))
    profiles = set(rows.groupby("subject")["profile"].nunique())
    # A row a subject, where that fits.
    columns = profiles.pop() if profiles in ({2}, {3}, {4}) else 3
    figure, panels = panel_grid(
        len(scenarios), columns=columns, height=2.2 * _stretch(rows), width=3.8 if columns == 2 else 3.1
    )
    for panel, ((subject, profile), scenario) in zip(panels, scenarios, strict=True):
        draw_curves(panel, _curves(scenario, "budget", metric, names))
        panel.set_title(
            f"{plain(subject, width=24)}, {'given profile' if profile == 'given' else 'profile ' + profile}"
        )
        _mark_budgets(panel, rows["budget"])
    return _label(figure, _BUDGET, f"{METRICS[metric].capitalize()} of the estimate")


def paper_figure(rows: pd.DataFrame, names: Sequence[str]) -> Figure:
    """The paper's Figure 2, with a column a profile, and a row for each subject and level of profile."""
    profiles = in_order(rows["profile"].replace("given", "1"))
    strips = [(subject, level) for subject in in_order(rows["subject"]) for level in ("class", "domain")]
    strips = [strip for strip in strips if strip in set(zip(rows["subject"], rows["level"], strict=True))]
    figure, panels = fixed_grid(len(strips), len(profiles))
    for (subject, level, profile), scenario in rows.groupby(["subject", "level", "profile"], sort=False):
        panel = panels[strips.index((subject, level))][profiles.index(str(profile).replace("given", "1"))]
        failing, fault = max(0.0, 1 - scenario["true_reliability"].iloc[0]), scenario["fault"].iloc[0]
        curves = _curves(scenario, "budget", "variance", names)
        if BASELINE not in set(scenario["technique"]):
            budgets = np.unique(scenario["budget"].to_numpy(float))
            style = technique_style(BASELINE) | {"marker": "" if len(budgets) > 1 else "_"}
            curves.insert(0, Curve(f"{BASELINE} (exact)", style, budgets, failing * (1 - failing) / budgets))
        draw_curves(panel, curves, most_ticks=4)
        program = plain(f"{subject} {fault}", width=16, lines=1)
        which = "given profile" if profile == "given" else f"profile {profile} by {level}"
        panel.set_title(f"{program}, {which}: Φ = {failing:.2g}", fontsize=8, y=1)
        _mark_budgets(panel, rows["budget"])
    for panel in figure.axes:
        panel.set_visible(panel.has_data())
    figure.supxlabel(_BUDGET, y=0.05 / figure.get_figheight())
    figure.supylabel("Variance of the estimate", x=0.05 / figure.get_figwidth())
    shared_legend(figure)
    return figure


def tests_saved(rows: pd.DataFrame, names: Sequence[str]) -> Figure:
    """`run_share` is a technique's runs over those that operational testing needs for the same error."""
    subjects = in_order(rows["subject"])
    figure, panels = panel_grid(len(subjects), height=2.4 * _stretch(rows))
    for panel, subject in zip(panels, subjects, strict=True):
        profiles = rows[rows["subject"] == subject].groupby(["technique", "budget"], sort=False)
        means = profiles.agg(
            run_share=("run_share", "mean"),
            run_share_se=("run_share_se", lambda errors: np.linalg.norm(errors) / len(errors)),
        ).reset_index()
        curves = _curves(means, "budget", "run_share", names)
        # With ticks at only 0% and 50%, the scale looks linear, and 75% looks like 100%.
        draw_curves(panel, curves, _saving_label, reference=1, most_ticks=8, finest_ticks=(1, 2, 3, 5, 7))
        panel.invert_yaxis()
        panel.set_title(plain(subject))
        _mark_budgets(panel, rows["budget"])
    return _label(figure, _BUDGET, "Test runs saved for equal error (log scale of the runs)")


def _saving_label(run_share: float) -> str:
    return f"{100 * (1 - run_share):,.6g}%".replace("-", "−")


def critical_differences(comparisons: Sequence[TechniqueComparison], names: Sequence[str], risk: float) -> Figure:
    rows = max(len(comparison.techniques) for comparison in comparisons)
    row_inches = 0.36 if any("\n" in plain(name, width=20) for name in names) else 0.24
    figure, panels = panel_grid(len(comparisons), columns=2, width=4.65, height=1.35 + row_inches * rows)
    for panel, comparison in zip(panels, comparisons, strict=True):
        assert comparison.unit_ranking
        draw_critical_difference(panel, comparison.unit_ranking, comparison.techniques, names, risk)
        panel.set_title(f"{_COMPARED[comparison.level]}\nranked by {METRICS[comparison.metric]}")
    return figure


def coverage(rows: pd.DataFrame, names: Sequence[str]) -> Figure:
    titles = {"coverage": "Default interval", "normal_coverage": "Estimate ± 1.96 standard errors"}
    figure, panels = _strips(rows, titles, names)
    lowest = min(0.88, *rows[list(titles)].min().dropna())
    for panel in panels:
        panel.axvline(0.95, color=GREY, linewidth=0.9)
        panel.set_xlim(lowest - 0.03 * (1 - lowest), 1 + 0.03 * (1 - lowest))
        panel.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        panel.set_xlabel("Intervals that hold the true reliability")
    return figure


def bias(rows: pd.DataFrame, names: Sequence[str]) -> Figure:
    titles = {"relative_bias": "As a share of the failure probability", "bias_score": "In Monte Carlo errors"}
    figure, panels = _strips(rows, titles, names)
    for panel in panels:
        panel.axvline(0, color=GREY, linewidth=0.9)
        panel.set_xlabel("Mean estimate − true reliability")
        panel.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    panels[0].xaxis.set_major_formatter(PercentFormatter(1))
    panels[1].axvspan(-1.96, 1.96, color=GREY, alpha=0.13, linewidth=0)
    return figure


def _stretch(rows: pd.DataFrame) -> float:
    return 1 if rows["technique"].nunique() <= MOST_BANDS else 1.5


def _curves(rows: pd.DataFrame, position: str, value: str, names: Sequence[str]) -> list[Curve]:
    curves, banded = [], f"{value}_se" in rows and rows["technique"].nunique() <= MOST_BANDS
    for technique in (name for name in names if name in set(rows["technique"])):
        points = rows[rows["technique"] == technique].sort_values(position)
        errors = points[f"{value}_se"].to_numpy(float) if banded else None
        positions, values = points[position].to_numpy(float), points[value].to_numpy(float)
        curves.append(Curve(plain(technique), technique_style(technique, names), positions, values, errors))
    return curves


def _mark_budgets(panel: Axes, budgets: pd.Series) -> None:
    distinct = sorted(set(budgets))
    margin = 0.05 * (distinct[-1] - distinct[0]) or 1
    panel.set_xlim(distinct[0] - margin, distinct[-1] + margin)
    if len(distinct) <= 2:
        panel.set_xticks(distinct)
    else:
        panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))


def _label(figure: Figure, across: str, up: str) -> Figure:
    figure.supxlabel(across)
    figure.supylabel(up)
    shared_legend(figure)
    return figure


def _strips(rows: pd.DataFrame, titles: dict[str, str], names: Sequence[str]) -> tuple[Figure, list[Axes]]:
    """A panel for each column in `titles`, a strip for each technique, and a dot for each scenario."""
    techniques = [name for name in names if name in set(rows["technique"])]
    figure, panels = panel_grid(len(titles), width=4.65, height=0.4 + 0.38 * len(techniques), sharey=True)
    for panel, (column, title) in zip(panels, titles.items(), strict=True):
        for row, technique in enumerate(techniques):
            values = rows.loc[rows["technique"] == technique, column].to_numpy(float)
            # Steps of the golden ratio spread the dots evenly over the strip.
            offsets = 0.6 * ((0.5 + 0.618034 * np.arange(len(values))) % 1 - 0.5)
            style: dict[str, Any] = technique_style(technique, names) | {"linestyle": "none", "markeredgewidth": 0}
            panel.plot(values, row + offsets, alpha=0.55, **style)
        panel.set_title(title)
        panel.grid(visible=False, axis="y")
    panels[0].set_yticks(range(len(techniques)), [plain(name, width=24) for name in techniques])
    panels[0].set_ylim(len(techniques) - 0.5, -0.5)
    panels[1].tick_params(labelleft=False)
    return figure, panels
