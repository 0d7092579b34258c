"""Whether two runs with other seeds differ by more than chance.

Another seed draws other profiles, so a cell of one run does not estimate the same number as its twin. There the
unit is a profile, and the noise is the spread between a subject's profiles. Where a subject brings its own
profile, the noise is each cell's standard error. One cell says little, so each technique is judged on each subject
and on all together, by Student's t with Satterthwaite's degrees of freedom and Bonferroni's correction.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, variance

from scipy.special import stdtr

from relest.reporting.differences.runs import Row
from relest.sampling.profiles import GIVEN

Pair = tuple[Row, Row]
MEASURES = ("mse", "variance", "bias", "coverage", "width")
_STRATUM = ("subject", "technique", "level")
# The rows of one profile share its luck under all of these, so they count as one observation.
_CONDITION = ("reliability", "fault", "likelihood", "noise")
# The seed draws these likelihoods, which a cell's standard error leaves out.
_DRAWN = ("rough", "noisy")
# Squared errors have heavy tails, so their standard error is less certain than that of as many normal values.
_REPLICATIONS_A_DEGREE = 4
# As a fraction of operational testing's error. It keeps the logarithm of an exact technique's error finite.
_NEGLIGIBLE = 1e-3
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Contrast:
    """B minus A; for an error or a width, in logarithms."""

    change: float
    variance: float
    degrees: float


@dataclass(frozen=True)
class Shift:
    technique: str
    subject: str | None
    """None for all subjects together."""
    measure: str
    change: float
    p_value: float

    def in_words(self) -> str:
        if self.measure in ("bias", "coverage"):
            return f"{self.measure} is {abs(self.change):.2g} {'higher' if self.change > 0 else 'lower'} in B"
        return f"{self.measure} is about {math.exp(self.change):.3g} times as large in B"


def shifts(pairs: Sequence[Pair], measure: str) -> tuple[list[Shift], int]:
    """Every test of this measure, and the number of cells whose noise cannot be told."""
    strata: dict[tuple[str, ...], list[Pair]] = defaultdict(list)
    for a, b in pairs:
        if all(row[measure] and math.isfinite(float(row[measure])) for row in (a, b)):
            strata[tuple(a.get(column, "") for column in _STRATUM)].append((a, b))
    by_technique: dict[str, dict[str, list[Contrast]]] = defaultdict(lambda: defaultdict(list))
    untold = 0
    for (subject, technique, *_), cells in strata.items():
        contrast = _by_profiles(cells, measure)
        told = cells if contrast else list(filter(_estimate_one_number, cells))
        if told and (contrast := contrast or _by_cells(told, measure)):
            by_technique[technique][subject].append(contrast)
        untold += len(cells) - (len(told) if contrast else 0)
    return [shift for name, parts in by_technique.items() for shift in _tests(name, parts, measure)], untold


def _estimate_one_number(pair: Pair) -> bool:
    a, b = pair
    same_truth = abs(float(a["true_reliability"]) - float(b["true_reliability"])) < _ROUNDING
    return same_truth and a["profile"] == GIVEN and a.get("likelihood") not in _DRAWN


def _tests(technique: str, subjects: dict[str, list[Contrast]], measure: str) -> Iterator[Shift]:
    groups: dict[str | None, list[Contrast]] = dict(subjects.items())
    if len(subjects) > 1:
        groups[None] = [one for contrasts in subjects.values() for one in contrasts]
    for subject, contrasts in groups.items():
        mean = _mean(contrasts)
        t = abs(mean.change) / math.sqrt(mean.variance)
        yield Shift(technique, subject, measure, mean.change, 2 * float(stdtr(mean.degrees, -t)))


def _mean(contrasts: Sequence[Contrast]) -> Contrast:
    variances = [max(one.variance, _ROUNDING**2) for one in contrasts]
    degrees = sum(variances) ** 2 / sum(part**2 / one.degrees for part, one in zip(variances, contrasts, strict=True))
    return Contrast(fmean(one.change for one in contrasts), sum(variances) / len(contrasts) ** 2, degrees)


def _by_profiles(cells: Sequence[Pair], measure: str) -> Contrast | None:
    units: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    for a, b in cells:
        units[a.get("unit", ""), a["profile"]].append((a, b))
    if len(units) < 2:
        return None
    first, second = (
        [_of_profile([pair[side] for pair in unit], measure) for unit in units.values()] for side in (0, 1)
    )
    spread = (variance(first) + variance(second)) / len(units)
    if measure == "coverage":  # A few counts can be equal by chance, which does not make them certain.
        spread = max(spread, _mean([_of_cell(a, b, measure) for a, b in cells]).variance)
    return Contrast(fmean(second) - fmean(first), spread, 2 * len(units) - 2)


def _of_profile(rows: Sequence[Row], measure: str) -> float:
    """An error or a width is taken over operational testing's, which removes most of what the profile does to it."""
    if measure in ("bias", "coverage"):
        return fmean(float(row[measure]) for row in rows)
    ratios: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for row in rows:
        truth = float(row["true_reliability"])
        usual = max(truth * (1 - truth), _ROUNDING) / float(row["budget"])
        condition = tuple(row.get(column, "") for column in _CONDITION)
        ratios[condition].append(float(row[measure]) / (math.sqrt(usual) if measure == "width" else usual))
    return fmean(math.log(fmean(by_budget) + _NEGLIGIBLE) for by_budget in ratios.values())


def _by_cells(cells: Sequence[Pair], measure: str) -> Contrast | None:
    if measure != "width":
        return _mean([_of_cell(a, b, measure) for a, b in cells])
    # A width has no standard error, so the budgets' changes show its noise.
    changes = [math.log((float(b[measure]) + _ROUNDING) / (float(a[measure]) + _ROUNDING)) for a, b in cells]
    return Contrast(fmean(changes), variance(changes) / len(cells), len(cells) - 1) if len(cells) > 1 else None


def _of_cell(a: Row, b: Row, measure: str) -> Contrast:
    first, second = float(a[measure]), float(b[measure])
    counts = float(a["replications"]), float(b["replications"])
    degrees = max(min(counts) / _REPLICATIONS_A_DEGREE, 1)
    if measure == "coverage":
        pooled = (first * counts[0] + second * counts[1] + 1) / (sum(counts) + 2)
        return Contrast(second - first, pooled * (1 - pooled) * (1 / counts[0] + 1 / counts[1]), sum(counts) - 2)
    noise = float(a[f"{measure}_se"]) ** 2 + float(b[f"{measure}_se"]) ** 2
    if measure == "bias":
        return Contrast(second - first, noise, degrees)
    # Near to the logarithm of the ratio, but bounded: a run that met a rare large error also has a large standard
    # error, while the run that missed it has a small one, which a logarithm would trust.
    middle = (first + second) / 2 or 1
    return Contrast((second - first) / middle, noise / middle**2, degrees)


def beyond_intervals(a: Row, b: Row, significance: tuple[float, float]) -> float | None:
    """The p-value of two claims' values being equal, or None if one has no interval."""
    if not all(row.get(end) for row in (a, b) for end in ("low", "high")):
        return None
    middles, errors = [], []
    ends = [(float(row["low"]), float(row["high"])) for row in (a, b)]
    for (low, high), level in zip(ends, significance, strict=True):
        middles.append((low + high) / 2)
        errors.append((high - low) / 2 / NormalDist().inv_cdf(1 - level / 2))
    if not all(map(math.isfinite, middles)):
        return 1.0
    return 2 * NormalDist().cdf(-abs(middles[1] - middles[0]) / max(math.hypot(*errors), _ROUNDING))
