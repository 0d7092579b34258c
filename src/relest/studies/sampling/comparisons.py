"""The comparisons `paper`, `class` and `domain`, each by variance and by mean squared error."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from relest.analysis.effects import Effect
from relest.analysis.ranking import Ranking, rank_techniques
from relest.files.tables import write_csv
from relest.sampling.settings import GUIDED, LEARNING
from relest.studies.sampling.conditions import compare_columns
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.scenarios import (
    BLOCK,
    METRICS,
    PAPER_LEVELS,
    at_level,
    at_paper_levels,
    geometric_means,
    in_order,
    is_bound,
)


@dataclass(frozen=True)
class TechniqueComparison:
    name: str
    metric: str
    techniques: list[str]
    ranking: Ranking | None
    incomplete_blocks: int
    # Each technique's error as a share of operational testing's, in the complete blocks.
    relative: pd.DataFrame
    # A row a subject and profile: each technique's error times the budget, averaged over the complete blocks.
    units: pd.DataFrame

    @property
    def level(self) -> str:
        """`paper`, `class` or `domain`, whatever the group of subjects."""
        return self.name.removesuffix("_held_out")

    @cached_property
    def unit_ranking(self) -> Ranking | None:
        """The ranking in which a profile counts once. Its budgets share its luck, so as blocks they overstate."""
        return rank_techniques(self.units.to_numpy(dtype=float))

    def effect(self, first: str, second: str, risk: float) -> Effect | None:
        """The first technique's error over the second's."""
        return compare_columns(self.units, first, second, risk).effect

    @property
    def ratios(self) -> pd.Series:
        return geometric_means(self.relative)

    @property
    def why_unranked(self) -> str:
        if len(self.techniques) > 1:
            return "no subject, profile and budget was served by all of its techniques"
        return f"it has only one technique, {self.techniques[0]}" if self.techniques else "it has no results"


def compare(name: str, metric: str, rows: pd.DataFrame) -> TechniqueComparison:
    techniques = [technique for technique in in_order(rows["technique"]) if not is_bound(technique)]
    if GUIDED in techniques and LEARNING in techniques:
        techniques.remove(LEARNING)  # It is `guided` without features, which must not take two places.
    rows = rows[rows["technique"].isin(techniques)]
    scores, relative = (
        rows.pivot(index=BLOCK, columns="technique", values=column).reindex(columns=techniques).astype(float)
        for column in (metric, f"relative_{metric}")
    )
    complete = scores.notna().all(axis=1)
    ranking = rank_techniques(scores.to_numpy(dtype=float))
    scaled = scores[complete].mul(scores[complete].index.get_level_values("budget"), axis=0)
    units = scaled.groupby(level=["subject", "profile"]).mean()
    return TechniqueComparison(name, metric, techniques, ranking, int((~complete).sum()), relative[complete], units)


def paper_rows(summary: pd.DataFrame) -> pd.DataFrame:
    return at_paper_levels(summary[summary["technique"].isin(list(PAPER_LEVELS))])


def compare_all(summary: pd.DataFrame, group: SubjectGroup) -> list[TechniqueComparison]:
    """The paper's comparison is not made on held-out subjects."""
    summary = group.rows(summary)
    rows = {} if group.held_out else {"paper": paper_rows(summary)}
    rows |= {level + group.suffix: at_level(summary, level) for level in ("class", "domain")}
    return [compare(name, metric, rows[name]) for name in rows for metric in METRICS]


def write_tests(comparisons: Sequence[TechniqueComparison], folder: Path, risk: float) -> None:
    """friedman.csv, nemenyi.csv and ranks.csv. A comparison with no ranking has no rows."""
    overall, pairs, ranks = [], [], []
    for comparison in comparisons:
        ranking, by_unit = comparison.ranking, comparison.unit_ranking
        if ranking is None or by_unit is None:
            continue
        key, names, ratios = (comparison.name, comparison.metric), comparison.techniques, comparison.ratios
        overall.append(
            (
                *key,
                len(names),
                ranking.blocks,
                ranking.statistic,
                ranking.p_value,
                ranking.test,
                by_unit.blocks,
                by_unit.p_value,
            )
        )
        for one, other in combinations(range(len(names)), 2):
            p_value, wins = ranking.pair_p_values[one, other], ranking.wins[one, other]
            effect = comparison.effect(names[one], names[other], risk)
            sizes = (effect.value, effect.low, effect.high) if effect else (None,) * 3
            pairs.append((*key, names[one], names[other], p_value, wins, by_unit.pair_p_values[one, other], *sizes))
        for index in np.argsort(ranking.mean_ranks, kind="stable"):
            ranks.append((*key, names[index], ranking.mean_ranks[index], ratios[names[index]]))
    keys = ("comparison", "metric")
    write_csv(
        folder / "friedman.csv",
        (*keys, "techniques", "blocks", "statistic", "p_value", "test", "units", "unit_p_value"),
        overall,
    )
    write_csv(
        folder / "nemenyi.csv",
        (*keys, "first", "second", "p_value", "first_wins", "unit_p_value", "ratio", "ratio_low", "ratio_high"),
        pairs,
    )
    write_csv(folder / "ranks.csv", (*keys, "technique", "mean_rank", "relative_error"), ranks)
