"""The trial's conditions, and what its rows show under each: ratios of variances, with their intervals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from relest.analysis.effects import Effect, Paired, largest, mean_ratio, normal_effect
from relest.files.tables import read_frame
from relest.studies.claims import OWN
from relest.studies.sampling.design import ASSESSED, EXACT, LEVEL_OF, NOISY, ROUGH, STEERED
from relest.studies.sampling.scenarios import BASELINE, ROUNDING, in_order
from relest.wording import listed

UNIT = ["subject", "fault", "unit"]
SRS_BY_CLASS = "srs_by_class"
READS_THE_TRUTH = (ROUGH, EXACT, NOISY)


@dataclass(frozen=True)
class TrialCondition:
    reliability: str
    likelihood: str | None = None
    """A name, `own` for the config's, or None for what no likelihood changes."""
    noise: float | None = None

    @property
    def key(self) -> str:
        """The prefix of its measures."""
        if self.reliability == ASSESSED and self.likelihood in (OWN, None):
            return OWN
        return "-".join(str(part) for part in (self.reliability, self.likelihood, self.noise) if part is not None)


class Finding(NamedTuple):
    effect: Effect | None
    by_subject: dict[str, float]


def read_trial(path: Path) -> pd.DataFrame:
    """trial.csv or paper_grid.csv. A missing fault or likelihood is an empty text."""
    rows = read_frame(path, text=("reliability", "level", "likelihood"))
    for column in {"variance", "best_variance"} & set(rows):
        rows[column] = rows[column].astype(float).mask(rows[column] < ROUNDING, 0.0)
    return rows


def compare_columns(units: pd.DataFrame, first: str, second: str, risk: float) -> Finding:
    """`units` is indexed by subject, then by what groups its units. A subject on which both are exact says nothing."""
    subjects = {}
    if first in units and second in units:
        ones, others = (units[name].to_numpy(float) for name in (first, second))
        names, inner = (units.index.get_level_values(level).to_numpy() for level in (0, 1))
        is_paired = ~np.isnan(ones + others)
        for subject in dict.fromkeys(names[is_paired]):
            own = is_paired & (names == subject)
            if ones[own].any() or others[own].any():
                subjects[str(subject)] = Paired(ones[own], others[own], pd.factorize(inner[own])[0])
    ratios = {name: units.ratio for name, units in subjects.items() if units.second.any()}
    return Finding(mean_ratio(list(subjects.values()), risk), ratios)


def _without_luck(values: pd.Series, runs: pd.DataFrame) -> pd.Series:
    """The values, less what their profiles' failure probabilities add by being above or below the known mean.

    This is the ratio estimator, unit by unit: a subject's mean becomes mean(values) ÷ mean(Φ) × E[Φ].
    """
    drawn = 1 - runs["true_reliability"]
    totals, failing = (column.groupby(level="subject").transform("sum") for column in (values, drawn))
    return values - totals / failing.clip(lower=1e-12) * (drawn - (1 - runs["mean_reliability"]))


class Trial:
    """The rows of trial.csv. A unit is a subject's profile, with the one budget and program that it was given."""

    def __init__(self, rows: pd.DataFrame, risk: float) -> None:
        self.rows, self.risk = rows, risk
        # The tables, the figure and the ledger ask for the same things many times.
        self.named_conditions = cache(self._named_conditions)
        self.steered_rows = cache(self._steered_rows)
        self.ratio = cache(self._ratio)
        self._variances = cache(self._gather_variances)

    @property
    def reliabilities(self) -> list[str]:
        return in_order(self.rows["reliability"])

    def _named_conditions(self) -> list[TrialCondition]:
        """The config's own first. One that is the same as that is not repeated."""
        steered = self.rows[~self.rows["likelihood"].isin(["", NOISY])]
        conditions = [TrialCondition(ASSESSED, OWN)]
        for reliability in self.reliabilities:
            level = steered[steered["reliability"] == reliability]
            for name in in_order(level["likelihood"]):
                if reliability != ASSESSED or not level.loc[level["likelihood"] == name, "own"].all():
                    conditions.append(TrialCondition(reliability, name))
        return conditions

    def premise_conditions(self, reliability: str) -> list[TrialCondition]:
        """From a useless likelihood to the exact one; none where only the exact one was run."""
        level = self.rows[self.rows["reliability"] == reliability]
        noises = sorted(set(level.loc[level["likelihood"] == NOISY, "noise"]), reverse=True)
        exact = [TrialCondition(reliability, EXACT)] * bool(noises and (level["likelihood"] == EXACT).any())
        return [TrialCondition(reliability, NOISY, noise) for noise in noises] + exact

    def _steered_rows(self, condition: TrialCondition) -> pd.DataFrame:
        rows = self.rows[(self.rows["reliability"] == condition.reliability) & self.rows["technique"].isin(STEERED)]
        if condition.likelihood == OWN:
            return rows[rows["own"] == 1]
        rows = rows[rows["likelihood"] == condition.likelihood]
        return rows if condition.noise is None else rows[rows["noise"] == condition.noise]

    def likelihood_name(self, condition: TrialCondition) -> str:
        return listed(in_order(self.steered_rows(condition)["likelihood"]))

    def reads_truth(self, condition: TrialCondition) -> bool:
        return bool(self.steered_rows(condition)["likelihood"].isin(READS_THE_TRUTH).any())

    def reliability_name(self, reliability: str) -> str:
        """From the pools, not the profiles, so that it is the same at every seed."""
        rows = self.rows[self.rows["reliability"] == reliability]
        failing = 1 - rows.groupby("subject")["pool_reliability"].mean().median()
        if not failing > 0:
            return "reliability 1"
        return f"reliability near {1 - failing:.{max(2, -math.floor(math.log10(failing * 1.1)))}f}"

    def label(self, condition: TrialCondition) -> str:
        programs = "assessed programs" if condition.reliability == ASSESSED else "one rare fault"
        label = f"{self.reliability_name(condition.reliability)} ({programs})"
        if name := self.likelihood_name(condition):
            label += f"; likelihood {name}" + " (reads the truth)" * (name in READS_THE_TRUTH)
        return label

    def correlations(self, condition: TrialCondition) -> Mapping[str, float]:
        """By subject, the mean correlation of the likelihood with the true class rates, where both vary."""
        rows = self.steered_rows(condition).astype({"correlation": float}).dropna(subset="correlation")
        return {str(name): mean for name, mean in rows.groupby("subject", sort=False)["correlation"].mean().items()}

    def correlation(self, condition: TrialCondition) -> float | None:
        by_subject = self.correlations(condition)
        return float(np.mean(list(by_subject.values()))) if by_subject else None

    def _ratio(self, condition: TrialCondition, first: str, second: str, risk: float | None = None) -> Finding:
        """One technique's variance over another's, or over operational testing's under the same profile."""
        second = f"{BASELINE}.{first}" if second == BASELINE else second
        return compare_columns(self._variances(condition), first, second, risk or self.risk)

    def spread(self, condition: TrialCondition) -> Effect | None:
        """The largest of the four techniques' variances over the smallest, with Bonferroni's p-value."""
        pairs = list(combinations([name for name in LEVEL_OF if name in self._variances(condition)], 2))
        found = [self.ratio(condition, *pair, self.risk / len(pairs)).effect for pair in pairs]
        if not (effects := [effect for effect in found if effect]):
            return None
        widest = largest(effects + [Effect(1 / one.value, 1 / one.high, 1 / one.low) for one in effects])
        least_p = min(one.p_value or 0 for one in effects)
        return Effect(widest.value, max(1, widest.low), widest.high, min(1, len(pairs) * least_p))

    def largest_bias(self) -> Effect | None:
        """The size of each technique's mean bias, as a share of the failure probability: the largest."""
        rows = self.rows[(self.rows["reliability"] == ASSESSED) & (self.rows["true_reliability"] < 1 - 1e-12)]
        rows = rows[rows["likelihood"] != NOISY]
        sizes = []
        for _, runs in rows.groupby("technique"):
            failing = (1 - runs["true_reliability"]).sum()
            risk = self.risk / rows["technique"].nunique()
            bias = normal_effect(abs(runs["bias"].sum()) / failing, np.linalg.norm(runs["bias_se"]) / failing, risk)
            sizes.append(Effect(bias.value, max(bias.low, 0), bias.high))
        return largest(sizes) if sizes else None

    def _gather_variances(self, condition: TrialCondition) -> pd.DataFrame:
        """A row a unit and a column a technique. Each variance is times its budget, so that budgets count alike."""
        level = self.rows[self.rows["reliability"] == condition.reliability]
        rows = pd.concat([level[~level["technique"].isin(STEERED)], self.steered_rows(condition)]).set_index(UNIT)
        as_published = (rows["level"] == rows["technique"].map(LEVEL_OF)) | (rows["profile"] == "given")
        chosen = {name: rows[as_published & (rows["technique"] == name)] for name in LEVEL_OF}
        chosen[SRS_BY_CLASS] = rows[(rows["technique"] == "srs") & (rows["level"] == "class")]
        columns = {}
        for name, runs in chosen.items():
            if len(runs):
                reliability = runs["true_reliability"]
                columns[name] = _without_luck(runs["best_variance"] * runs["budget"], runs)
                exact = (reliability * (1 - reliability)).mask(lambda spread: spread < 1e-12, 0)
                columns[f"{BASELINE}.{name}"] = _without_luck(exact, runs)
        return pd.DataFrame(columns)
