"""The paper's Figure 2 and Table II at its own settings, once for each main condition."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import pandas as pd

from relest.reporting.saving import Drawing
from relest.reporting.section import Section
from relest.studies.evidence import with_interval
from relest.studies.published import paper
from relest.studies.sampling import figures
from relest.studies.sampling.comparisons import compare
from relest.studies.sampling.conditions import Trial, TrialCondition
from relest.studies.sampling.design import ASSESSED, GRID_PROFILES, LEVEL_OF, STEERED
from relest.studies.sampling.paper_subjects import with_paper_names
from relest.studies.sampling.scenarios import BASELINE, at_paper_levels, first_profiles, in_order, with_relative_errors
from relest.wording import counted, p_equals, p_value

PRINTED = paper("sampling")["results"]
MOST_SUBJECTS = 8


class Grid(NamedTuple):
    suffix: str
    title: str
    heading: str
    rows: pd.DataFrame


def add_paper_grids(
    section: Section,
    summary: pd.DataFrame,
    extra: pd.DataFrame,
    trial: Trial,
    facts: Sequence[Mapping[str, Any]],
    names: Sequence[str],
) -> None:
    """`extra` holds the rows of paper_grid.csv."""
    section.heading("The paper's Figure 2 and Table II")
    section.note(
        "These follow the paper: a few profiles, every budget as a block of its own, and the variance of the "
        "replications. Their p-values change much with the seed, and no verdict rests on them: the table of effects "
        "has the one that decides each comparison."
    )
    grids = list(_grids(summary, extra, trial))
    _add_best_variances(section, grids, facts)
    for grid in grids:
        with section.folded(grid.title.capitalize() if grid.suffix else None):
            section.figure(
                f"figure_2{grid.suffix}",
                _figure_2(grid.rows, names),
                f"The paper's Figure 2, for {grid.title}: the variance of the estimate against the budget. The paper "
                "gives RHC and SDE a profile by class and the others one by domain, so they estimate different "
                "failure probabilities, Φ. Each has a panel of its own here, with operational testing's exact "
                "variance for that Φ. Bands are 95% Monte Carlo intervals, and hollow marks are zeros.",
            )
            _add_table_2(section, grid, trial.risk)


def _figure_2(rows: pd.DataFrame, names: Sequence[str]) -> Drawing:
    """It is given no more than it shows, so that a change elsewhere does not draw it again."""
    shown = rows[rows["subject"].isin(in_order(rows["subject"])[:MOST_SUBJECTS])].reset_index(drop=True)
    if shown["technique"].isin(list(LEVEL_OF)).all():
        names = [name for name in names if name in LEVEL_OF]  # Their colours are fixed.
    return partial(figures.paper_figure, shown, names)


def _grids(summary: pd.DataFrame, extra: pd.DataFrame, trial: Trial) -> Iterator[Grid]:
    rows = first_profiles(at_paper_levels(summary), GRID_PROFILES).assign(fault="")
    own = rows[rows["technique"].isin(list(LEVEL_OF)) & rows["subject"].isin(trial.rows["subject"])]
    if own.empty:
        others = rows[rows["technique"] != BASELINE]
        yield Grid("", "this run's techniques", "Ours", others if len(others) else rows)
        return
    condition = trial.named_conditions()[0]
    yield Grid("", trial.label(condition), f"{ASSESSED}, {trial.likelihood_name(condition)}", own)
    steered = extra[extra["technique"].isin(STEERED)]
    for (reliability, likelihood), runs in steered.groupby(["reliability", "likelihood"]):
        shared = own if reliability == ASSESSED else extra[extra["reliability"] == reliability]
        shared = shared[~shared["technique"].isin(STEERED) & shared["subject"].isin(runs["subject"])]
        shared = shared[shared["budget"].isin(runs["budget"])]
        columns = [column for column in runs if column in shared]
        both = pd.concat([runs[columns], shared[columns]], ignore_index=True)
        title = trial.label(TrialCondition(str(reliability), str(likelihood)))
        if not trial.likelihood_name(TrialCondition(str(reliability), str(likelihood))):
            title += f"; likelihood {likelihood}"
        yield Grid(f"_{reliability}_{likelihood}", title, f"{reliability}, {likelihood}", both)


def is_reversed(better: str, worse: str, ours: float, risk: float) -> bool:
    """Whether we and the paper both find a difference, with different winners. Its keys name the winner first."""
    return bool(ours < risk and PRINTED.get(f"{worse}.{better}", 1) < risk)


def _add_table_2(section: Section, grid: Grid, risk: float) -> None:
    comparison = compare("paper", "variance", with_relative_errors(grid.rows, ["variance"]))
    ranking, techniques = comparison.ranking, comparison.techniques
    if ranking is None:
        return
    pairs = []
    for one, other in combinations(ranking.mean_ranks.argsort(kind="stable"), 2):
        first, second, ours = techniques[one], techniques[other], ranking.pair_p_values[one, other]
        theirs = PRINTED.get(f"{first}.{second}", PRINTED.get(f"{second}.{first}"))
        effect = comparison.effect(first, second, risk)
        pairs.append(
            {
                "Ranked better": first,
                "Ranked worse": second,
                "p-value": p_value(ours),
                "Significant": bool(ours < risk),
                "Opposite to the paper": is_reversed(first, second, ours, risk),
                "Published p-value": None if theirs is None else p_value(theirs),
                "Ratio of variances": effect and with_interval(effect),
            }
        )
    section.table(
        f"table_2{grid.suffix}",
        pd.DataFrame(pairs),
        f"The paper's Table II, for {grid.title}: {counted(len(techniques), 'technique')} by variance, over "
        f"{counted(ranking.blocks, 'block')} ({ranking.test.capitalize()}'s test, {p_equals(ranking.p_value)}). A "
        f"p-value below {risk:g} is significant; it is opposite to the paper if the paper finds the other technique "
        "significantly better. The ratio's interval takes subjects and profiles as the units.",
    )


def _add_best_variances(section: Section, grids: Sequence[Grid], facts: Sequence[Mapping[str, Any]]) -> None:
    stands_for = {subject["name"]: subject["paper_name"] for subject in with_paper_names(facts)}
    table: dict[tuple[Any, ...], dict[str, Any]] = {}
    budget = min(grid.rows["budget"].max() for grid in grids)
    for grid in grids:
        last = grid.rows[grid.rows["budget"] == budget]
        for (subject, profile), rows in last.groupby(["subject", "profile"], sort=False):
            printed = dict(enumerate(PRINTED["best_variances"].get(stands_for[subject], ()), 1))
            theirs = printed.get(int(str(profile))) if profile != "given" else None
            known = {"Subject": subject, "Profile": profile, "Published": theirs and _best(*theirs)}
            best = rows.sort_values("variance", kind="stable").iloc[0]
            row = table.setdefault((subject, profile), known)
            row[grid.heading.capitalize()] = _best(best["technique"], best["variance"])
    section.table(
        "best_variances",
        pd.DataFrame(list(table.values())),
        f"The lowest variance of any technique at {budget:,} tests, by condition, beside the best that the paper "
        "prints for its own faults and profiles. Our copy of the paper lacks NanoXML's.",
    )


def _best(technique: str, variance: float) -> str:
    return f"{variance:.1e} {technique}" if variance else f"0 {technique}"
