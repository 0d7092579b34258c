"""What the report says of the rankings: the winner, the mean ranks and the tests."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from relest.reporting.section import Section
from relest.studies.evidence import with_interval
from relest.studies.sampling import figures
from relest.studies.sampling.comparisons import TechniqueComparison, compare
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.scenarios import METRICS, at_level
from relest.wording import counted, listed, p_value

_SETTINGS = {
    "paper": "Among the paper's techniques, each at the paper's level",
    "class": "With the profile known class by class",
    "domain": "With the profile known only by domain",
}
_PAPER = (
    "The comparison “paper” takes the paper's techniques and operational testing as it does: srs and stratified "
    "with a profile by domain, the others with a profile by class, so they estimate different reliabilities. "
)
_TWO_RATIOS = (
    "A lead's ratio, here and under “First ÷ second”, divides two techniques' mean errors within each subject, and "
    "takes the geometric mean over the subjects. “Relative MSE” takes the geometric mean over single blocks (a "
    "subject, profile and budget), and drops those in which an error is zero. Large errors weigh more in the first, "
    "so it is not the quotient of two relative MSEs."
)


def describe_winner(comparison: TechniqueComparison, risk: float) -> str:
    """Which technique ranks first, and by how much."""
    setting, metric = _SETTINGS[comparison.level], METRICS[comparison.metric]
    names, ranking = comparison.techniques, comparison.unit_ranking
    if ranking is None:
        return f"{setting}, there is no ranking: {comparison.why_unranked}."
    best, second = np.argsort(ranking.mean_ranks, kind="stable")[:2]
    rank, subjects = ranking.mean_ranks[best], listed(comparison.units.index.unique("subject"), most=8)
    leaders = [name for name, other in zip(names, ranking.mean_ranks, strict=True) if other - rank < 1e-9]
    if len(leaders) > 1:
        return f"{setting}, {listed(leaders)} tie for first place by {metric} on {subjects}."
    text = f"{setting}, the technique {names[best]} ranks first of {len(names)} by {metric} on {subjects}."
    if (effect := comparison.effect(names[best], names[second], risk)) is None:
        return f"{text} There are too few profiles, or too few errors, to say whether its lead is real."
    # The ranks' own test decides, as in the diagram. The ratio says only how large the lead is.
    chance = ranking.pair_p_values[best, second]
    verdict = "significant" if chance < risk and ranking.p_value < risk else "not significant"
    opposite = ", although its mean error is the larger" if effect.low > 1 else ""
    return (
        f"{text} Its lead in rank over {names[second]}, which is second, is {verdict} (p-value {p_value(chance)})"
        f"{opposite}. Its error is {with_interval(effect)} times as large."
    )


def add_rankings(
    section: Section,
    comparisons: Sequence[TechniqueComparison],
    summary: pd.DataFrame,
    group: SubjectGroup,
    names: Sequence[str],
    risk: float,
) -> None:
    leading = summary[summary["subject"].isin(group.leading)]
    toys = listed((name for name in group.subjects if name not in group.leading), most=8)
    section.heading(group.titled("Which technique is best"))
    section.note(
        "Techniques are ranked within each unit, a subject and a profile, by their errors over all budgets. "
        + ("" if group.held_out else _PAPER)
        + "The comparisons “class” and “domain” give every technique the same profile. Where guided is ranked, "
        "learning is not, as it is guided without features. Variance hides bias, so "
        f"mean squared error is ranked too. Intervals have confidence {1 - risk:.10g}, and speak for these "
        "subjects, not for programs at large."
    )
    section.note(_TWO_RATIOS)
    for level in ("class", "domain"):
        if len(rows := at_level(leading, level)):
            text = describe_winner(compare(level, "mse", rows), risk)
            if toys:
                text += f" This leaves out {toys}, too short for a headline, which the diagram and tables include."
            section.finding(group.titled(text), headline=level == "class")
    for comparison in comparisons:
        if comparison.metric != "mse":
            continue
        if comparison.ranking is None:
            section.skipped(f"The comparison “{comparison.name}”", comparison.why_unranked)
        elif comparison.incomplete_blocks:
            what = f"{counted(comparison.incomplete_blocks, 'block')} of the comparison “{comparison.name}”"
            section.skipped(what, "a budget of a profile is ranked only if every technique served it")

    if ranked := [comparison for comparison in comparisons if comparison.ranking]:
        section.figure(
            f"critical_difference{group.suffix}",
            partial(figures.critical_differences, ranked, names, risk),
            "Mean ranks, best at the top. Techniques that share an upright bar do not differ significantly at "
            f"{risk:g}: their ranks are closer than the critical difference. Two techniques alone are "
            "judged by Wilcoxon's test, which has no such difference.",
        )
        _add_tables(section, ranked, names, risk, group)


def _add_tables(
    section: Section, ranked: Sequence[TechniqueComparison], names: Sequence[str], risk: float, group: SubjectGroup
) -> None:
    columns, tests, suffix = {}, [], group.suffix
    subjects = listed(group.subjects, most=8)
    for comparison in ranked:
        ranking, label = comparison.unit_ranking, "MSE" if comparison.metric == "mse" else "variance"
        assert ranking
        ranks = pd.Series(ranking.mean_ranks, comparison.techniques)
        columns[f"{comparison.level}: rank by {label}"] = ranks
        if comparison.metric == "mse" and comparison.name != "paper":
            columns[f"{comparison.level}: relative MSE"] = comparison.ratios
        first, second = ranks.sort_values(kind="stable").index[:2]
        effect = comparison.effect(first, second, risk)
        tests.append(
            {
                "Comparison": comparison.level,
                "By": METRICS[comparison.metric],
                "Techniques": len(ranks),
                "Blocks": ranking.blocks,
                "Test": ranking.test.capitalize(),
                "Statistic": ranking.statistic,
                "p-value": p_value(ranking.p_value),
                "First": listed(ranks.index[ranks - ranks.min() < 1e-9]),
                "Second": second,
                "First ÷ second": effect and with_interval(effect),
            }
        )
    table = pd.DataFrame(columns)
    section.table(
        f"mean_ranks{suffix}",
        table.reindex([name for name in names if name in table.index]).rename_axis("Technique").reset_index(),
        f"Mean ranks (1 is best) on {subjects}. Relative MSE is the mean squared error over operational testing's "
        "exact one, as a geometric mean over the blocks in which no error is zero; below 1 is better.",
    )
    section.table(
        f"overall_tests{suffix}",
        pd.DataFrame(tests),
        f"Whether the techniques differ at all on {subjects}, with a unit for a block. A small p-value says that they "
        "do. The last column is the ratio of the first two techniques' mean errors, as a geometric mean over the "
        "subjects; nemenyi.csv has every pair.",
    )
