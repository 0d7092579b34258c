"""What the report says of profile_error.csv: where each saving ends, and whether intervals still hold."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from relest.reporting.section import Section
from relest.reporting.style import GREY, PALETTE, panel_grid, plain, shared_legend
from relest.sampling.settings import GUIDED
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.scenarios import BASELINE, in_order, is_bound
from relest.wording import listed

_CURVES = {
    "same": ("Over operational testing with the same profile", {"color": PALETTE[4], "marker": "o"}),
    "true": ("Over operational testing with the true profile", {"color": PALETTE[5], "marker": "s"}),
    "coverage": ("Interval that takes the profile as exact", {"color": PALETTE[4], "marker": "o"}),
    "log_coverage": ("Interval that allows for the log's size", {"color": PALETTE[3], "marker": "D"}),
}


def pooled(rows: pd.DataFrame) -> pd.DataFrame:
    """By technique and mistake: geometric means of the two ratios over the subjects, and mean coverages."""
    numbers = rows.drop(columns=["subject", "technique"]).astype(float)
    exact = numbers["true_reliability"] * (1 - numbers["true_reliability"]) / numbers["budget"]
    names = [
        f"σ = {sigma:g}" if np.isnan(events) else f"log of {events:,.0f}"
        for sigma, events in zip(numbers["sigma"], numbers["events"], strict=True)
    ]
    # An error of zero has no logarithm; it counts as a thousandth of operational testing's.
    same, true = (np.log((numbers["mse"] / base).clip(lower=1e-3)) for base in (numbers["operational_mse"], exact))
    noise = (numbers["mse_se"] / numbers["mse"]).fillna(0) ** 2
    frame = numbers.assign(technique=rows["technique"], mistake=names, same=same, true=true, noise=noise)[exact > 1e-15]
    cells = frame.groupby(["technique", "mistake"], sort=False)
    means = cells[["sigma", *_CURVES]].mean()
    # The factor by which chance may have moved a ratio.
    reach = np.exp(1.96 * np.sqrt(cells["noise"].sum()) / cells.size())
    return means.assign(same=np.exp(means["same"]), true=np.exp(means["true"]), reach=reach).reset_index()


def saving_ends(means: pd.DataFrame) -> str:
    """From the last σ at which it clearly beats operational testing on true use to the next at which it loses."""
    by_sigma = means.dropna(subset="sigma").sort_values("sigma")
    saving = by_sigma.loc[by_sigma["true"] * by_sigma["reach"] < 1, "sigma"]
    if saving.empty:
        return "no clear saving"
    later = by_sigma.loc[(by_sigma["sigma"] > saving.max()) & (by_sigma["true"] >= 1), "sigma"]
    return f"between σ = {saving.max():g} and {later.min():g}" if len(later) else f"beyond σ = {saving.max():g}"


def add_wrong_profiles(section: Section, errors: pd.DataFrame, group: SubjectGroup, names: Sequence[str]) -> None:
    rows = errors[errors["subject"].isin(group.leading)]
    means = pooled(rows) if len(rows) else rows
    if means.empty or means["mistake"].nunique() < 2:
        return
    techniques = [name for name in names if name in set(means["technique"])]
    budgets, subjects = listed(f"{budget:,}" for budget in sorted(set(rows["budget"]))), in_order(rows["subject"])
    section.heading(group.titled("When the profile is wrong"))
    section.note(
        "Everywhere else a technique is given the exact profile. Here each class's use is off by a lognormal factor "
        "(at σ = 0.5, a third of the classes by more than 1.65 times), or is counted from a log of so many events. "
        f"Errors and intervals are judged against true use, at {budgets} tests, on {listed(subjects, most=8)}. Use "
        "within a class stays right, so a profile that is wrong test by test would do more harm. With "
        f"{rows['replications'].min():,} samples a subject for each point, small differences are chance."
    )
    if rivals := [name for name in techniques if name != BASELINE and not is_bound(name)]:
        name = GUIDED if GUIDED in rivals else rivals[0]
        section.finding(_describe(name, means[means["technique"] == name]))
    section.figure(
        f"profile_error{group.suffix}",
        partial(_figure, means, techniques, ("same", "true")),
        f"Where each saving ends, on the {group.label}: mean squared error against true use, as a geometric mean "
        "over the subjects. Below 1 is a saving. No sample removes the profile's own error, so every technique "
        "nears operational testing with the same profile. Where the other curve crosses 1, a plain sample of true "
        "use is better. Bars are 95% Monte Carlo intervals. The errors that divide are computed, not sampled.",
    )
    section.figure(
        f"profile_coverage{group.suffix}",
        partial(_figure, means, techniques, ("coverage", "log_coverage")),
        f"How often a 95% interval holds the reliability under true use, averaged over the {group.label}.",
    )
    table = means.pivot(index="technique", columns="mistake", values="same").round(2)
    table = table.reindex(index=techniques, columns=in_order(means["mistake"]))
    table["Saving ends"] = [
        "" if name == BASELINE else saving_ends(means[means["technique"] == name]) for name in techniques
    ]
    section.table(
        f"profile_error{group.suffix}",
        table.rename_axis(index="Technique", columns=None).reset_index(),
        "Mean squared error over that of operational testing with the same wrong profile. The last column says "
        "where a technique stops beating operational testing with the true profile, where chance cannot "
        "explain its lead.",
    )


def _describe(name: str, means: pd.DataFrame) -> str:
    errors = listed(f"{row.same:.2f} with {_named(str(row.mistake))}" for row in means.itertuples())
    worst = means.sort_values("coverage", kind="stable").iloc[0]
    text = (
        f"Over that of operational testing with the same profile, the error of {name} is {errors}. Its 95% interval "
        f"holds the truth least often with {_named(worst['mistake'])}: in {worst['coverage']:.0%} of the samples."
    )
    if len(logs := means.dropna(subset="log_coverage")):
        shortest = logs.iloc[-1]
        text += (
            f" With {_named(shortest['mistake'])} events, allowing for the log's size takes that share from "
            f"{shortest['coverage']:.0%} to {shortest['log_coverage']:.0%}."
        )
    return text


def _named(mistake: str) -> str:
    return f"a {mistake}" if mistake.startswith("log") else mistake


def _figure(means: pd.DataFrame, techniques: Sequence[str], columns: tuple[str, str]) -> Figure:
    """A panel a technique, with the values of σ on the left and the logs on the right."""
    mistakes = in_order(means.sort_values("sigma", kind="stable")["mistake"])
    sigmas, is_error = means["sigma"].nunique(), "same" in columns
    figure, panels = panel_grid(len(techniques), columns=4, width=2.4, height=1.75, sharey=True)
    for number, (panel, technique) in enumerate(zip(panels, techniques, strict=True)):
        points = means[means["technique"] == technique].set_index("mistake").reindex(mistakes)
        for column in columns:
            label, look = _CURVES[column]
            style: dict[str, Any] = look
            if points[column].notna().any():
                # The gap keeps the line from joining a σ to a log.
                places = np.insert(np.arange(len(mistakes), dtype=float), sigmas, np.nan)
                panel.plot(places, np.insert(points[column].to_numpy(float), sigmas, np.nan), label=label, **style)
            if is_error:
                low, high = points[column] / points["reach"], points[column] * points["reach"]
                panel.vlines(range(len(mistakes)), low, high, color=style["color"], alpha=0.25, linewidth=4)
        panel.axhline(1 if is_error else 0.95, color=GREY, linewidth=0.9)
        panel.axvspan(sigmas - 0.5, len(mistakes) - 0.5, color=GREY, alpha=0.08, linewidth=0)
        panel.set_xticks(range(len(mistakes)), [mistake.split()[-1] for mistake in mistakes], fontsize=7.5)
        panel.set_xlim(-0.5, len(mistakes) - 0.5)
        panel.set_title(plain(technique, width=22))
        panel.tick_params(labelleft=number % 4 == 0)
    if is_error:
        panels[0].set_yscale("log", base=2)
        panels[0].yaxis.set_major_formatter("{x:.3g}")
        panels[0].yaxis.set_minor_locator(NullLocator())
    else:
        panels[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.supxlabel("σ of each class's use" + "; shaded: events in the log" * (sigmas < len(mistakes)))
    figure.supylabel("Ratio of mean squared errors" if is_error else "Intervals that hold the truth")
    shared_legend(figure)
    return figure
