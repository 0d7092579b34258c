"""Demšar's critical-difference diagram, with a row for each technique so that no two labels meet."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relest.analysis.ranking import Ranking
from relest.reporting.style import GREY, plain, technique_style


def draw_critical_difference(
    panel: Axes, ranking: Ranking, techniques: Sequence[str], all_names: Sequence[str], significance: float
) -> None:
    count = len(techniques)
    order = np.argsort(ranking.mean_ranks, kind="stable").tolist()
    for row, index in enumerate(order):
        style: dict[str, Any] = technique_style(techniques[index], all_names) | {"linestyle": "none", "markersize": 7}
        panel.plot(ranking.mean_ranks[index], row, **style)
    labels = [f"{plain(techniques[index], width=20)}  {ranking.mean_ranks[index]:.2f}" for index in order]
    panel.set_yticks(range(count), labels)

    # The groups' bars stand to the right of the scale, each across the rows that it joins.
    groups = ranking.alike_groups(significance)
    step = 0.035 * count
    for position, group in enumerate(groups):
        rows = [order.index(group[0]) - 0.15, order.index(group[-1]) + 0.15]
        panel.plot([count + step * (2 + position)] * 2, rows, color="#333333", linewidth=2.5)

    if ranking.test == "friedman":
        difference = ranking.critical_difference(significance)
        if fits := difference <= count - 1:
            panel.plot([1, 1 + difference], [-0.8, -0.8], color=GREY, marker="|", markersize=6)
        text = f"critical difference {difference:.2f}" + ("" if fits else " (off the scale)")
        panel.text(1, -1.05, text, color="#555555", fontsize=8, va="bottom")
    panel.set_xticks(range(1, count + 1, 1 + count // 16))
    panel.set_xlim(1 - step, count + step * (2 + len(groups)))
    panel.set_ylim(count - 0.5, -1.9 if ranking.test == "friedman" else -0.5)
    panel.grid(visible=False, axis="x")
    panel.set_xlabel("Mean rank (1 is best)")
