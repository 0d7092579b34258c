"""The sampling study's section of the report, and its tables of tests."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from relest.config.sampling import SIGNIFICANCE
from relest.files.tables import read_frame
from relest.reporting.section import Section
from relest.studies.published import paper
from relest.studies.sampling import costs, figures, quality
from relest.studies.sampling.comparisons import compare_all, write_tests
from relest.studies.sampling.conditions import Trial, read_trial
from relest.studies.sampling.groups import SubjectGroup, subject_groups
from relest.studies.sampling.paper_grid import add_paper_grids
from relest.studies.sampling.profile_report import add_wrong_profiles
from relest.studies.sampling.ranks import add_rankings
from relest.studies.sampling.scenarios import at_level, first_profiles, in_order, read_summary
from relest.studies.sampling.verdicts import add_conditions, measure_claims
from relest.wording import listed

MOST_PANELS = 48


def analyse(
    folder: Path,
    facts: Sequence[Mapping[str, Any]],
    risk: float = SIGNIFICANCE,
    cores: int = 1,
    figures_kept_in: Path | None = None,
) -> None:
    """Read summary.csv and its neighbours in `folder`, and write the rest of the study there."""
    summary, trial = read_summary(folder / "summary.csv"), Trial(read_trial(folder / "trial.csv"), risk)
    names = in_order(summary["technique"])
    section = Section(folder, paper("sampling")["heading"], cores, figures_kept_in)
    _add_skipped(section, read_frame(folder / "skipped.csv"))
    if trial.reliabilities:
        measure_claims(section, trial)
        add_conditions(section, trial, names)
    groups = subject_groups(summary, facts)
    comparisons = [compare_all(summary, group) for group in groups]
    write_tests([one for of_group in comparisons for one in of_group], folder, risk)
    if groups:
        # Held-out subjects join the paper's figures only where the trial ran on them.
        papers = summary[summary["subject"].isin([*groups[-1].subjects, *trial.rows["subject"].unique()])]
        add_paper_grids(section, papers, read_trial(folder / "paper_grid.csv"), trial, facts, names)
    errors, one_round = (read_frame(folder / f"{name}.csv") for name in ("profile_error", "one_round"))
    for group, of_group in zip(groups, comparisons, strict=True):
        rows = group.rows(summary)
        if group.held_out:
            section.heading("The held-out subjects")
            section.note(
                f"No constant of any technique was chosen with these in view: {listed(group.subjects)}. "
                f"{quality.MOVED_ON} Such failures come in whole features, and so may be easier to find than slips."
            )
        add_rankings(section, of_group, rows, group, names, risk)
        _add_errors(section, at_level(rows, "class"), group, names)
        quality.add_savings(section, rows, group, names)
        costs.add_one_round(section, rows, one_round, group)
        add_wrong_profiles(section, errors, group, names)
        quality.add_coverage(section, rows, group, names)
        quality.add_bias(section, rows, group, names)
    section.write()


def _add_skipped(section: Section, skipped: pd.DataFrame) -> None:
    for (subject, reason), rows in skipped.groupby(["subject", "reason"], sort=False):
        budgets = listed(f"{budget:,}" for budget in sorted(set(rows["budget"])))
        section.skipped(f"{listed(in_order(rows['technique']))} on {subject} at {budgets} tests", reason)


def _add_errors(section: Section, by_class: pd.DataFrame, group: SubjectGroup, names: Sequence[str]) -> None:
    shown = first_profiles(by_class, max(1, MOST_PANELS // by_class["subject"].nunique()))
    section.figure(
        f"error_by_class{group.suffix}",
        partial(figures.error_by_budget, shown, "mse", names),
        "Like against like: the mean squared error against the budget, with every technique facing the same profile "
        "by class. Lower is better; bands, where drawn, are 95% Monte Carlo intervals, and hollow marks are zeros."
        + ("" if len(shown) == len(by_class) else " Only each subject's first profiles are drawn."),
    )
