"""Which technique is better over many scenarios: the tests of Friedman and Nemenyi, as in Demšar (2006).

scipy.stats and scikit-posthocs take seconds to import, so they are imported where a ranking is made.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relest.arrays import Floats

# Scores that differ by rounding alone are tied.
_TIE_TOLERANCE = 1e-9
# SciPy takes the range's tail as 1 − cdf, which has fewer than ten right digits below this, and none below 1e-16.
_FAR_TAIL = 1e-3


@dataclass(frozen=True)
class Ranking:
    """Techniques are numbered as the columns of the scores were. Rank 1 is the lowest score."""

    blocks: int
    mean_ranks: Floats
    test: str
    statistic: float
    p_value: float
    pair_p_values: Floats
    wins: Floats  # The share of blocks in which the row's technique is below the column's; a tie counts half.

    def critical_difference(self, significance: float) -> float:
        """The least difference of mean ranks that Nemenyi's test finds significant."""
        from scipy import optimize, stats

        techniques = len(self.mean_ranks)
        if significance < _FAR_TAIL:
            spread = optimize.brentq(lambda spread: range_tail(spread, techniques) - significance, 0, 60)
        else:
            spread = stats.studentized_range.isf(significance, techniques, np.inf)
        return float(spread) * _rank_error(techniques, self.blocks)

    def alike_groups(self, significance: float) -> list[list[int]]:
        """The longest runs of techniques, best first, in which no two differ significantly."""
        order = np.argsort(self.mean_ranks, kind="stable").tolist()
        groups: list[list[int]] = []
        for start, best in enumerate(order):
            group = [other for other in order[start:] if self.pair_p_values[best, other] >= significance]
            if len(group) > 1 and not (groups and group[-1] in groups[-1]):
                groups.append(group)
        return groups


def rank_techniques(scores: Floats) -> Ranking | None:
    """Rank the columns of `scores` within each row, leaving out the rows that hold a NaN.

    Two techniques are compared by Wilcoxon's signed-rank test. With one, or no whole row, there is no ranking.
    """
    scores = scores[~np.isnan(scores).any(axis=1)]
    blocks, techniques = scores.shape
    if techniques < 2 or blocks == 0:
        return None
    first, second = scores[:, :, None], scores[:, None, :]
    tied = np.abs(first - second) <= _TIE_TOLERANCE * np.maximum(np.abs(first), np.abs(second))
    below = np.where(tied, 0.5, first < second)
    ranks = below.sum(axis=1) + 0.5

    if techniques == 2:
        test = "wilcoxon"
        statistic, p_value = _wilcoxon((scores[:, 0] - scores[:, 1])[~tied[:, 0, 1]])
        pair_p_values = np.array([[1, p_value], [p_value, 1]])
    else:
        test = "friedman"
        statistic, p_value = _friedman(ranks)
        pair_p_values = _nemenyi(ranks)
    return Ranking(blocks, ranks.mean(axis=0), test, statistic, p_value, pair_p_values, below.mean(axis=0))


def range_tail(spread: float, count: int) -> float:
    """The chance that the range of `count` standard normal values exceeds `spread`.

    It keeps its digits in the far tail, as the tail itself is integrated, over the largest value: given that,
    at least one of the others is `spread` below it.
    """
    if spread <= 0:
        return 1.0
    largest = spread / 2 + np.linspace(-12, 12, 961)
    log_below = special.log_ndtr(largest)
    far_below = np.minimum(np.exp(special.log_ndtr(largest - spread) - log_below), 1 - 1e-16)
    density = count * np.exp((count - 1) * log_below - largest**2 / 2) / np.sqrt(2 * np.pi)
    return min(1.0, float(np.trapezoid(density * -np.expm1((count - 1) * np.log1p(-far_below)), largest)))


def _rank_error(techniques: int, blocks: int) -> float:
    return float(np.sqrt(techniques * (techniques + 1) / (12 * blocks)))


def _friedman(ranks: Floats) -> tuple[float, float]:
    """Friedman's χ², corrected for ties."""
    from scipy import stats

    # Equal rank sums are no evidence. SciPy gives 0/0 if every block is tied, and may round the statistic below 0.
    if np.ptp(ranks.sum(axis=0)) == 0:
        return 0.0, 1.0
    outcome = stats.friedmanchisquare(*ranks.T)
    return float(outcome.statistic), float(outcome.pvalue)


def _nemenyi(ranks: Floats) -> Floats:
    from scikit_posthocs import posthoc_nemenyi_friedman

    blocks, techniques = ranks.shape
    p_values = np.array(posthoc_nemenyi_friedman(ranks), dtype=float)
    spreads = ranks.mean(axis=0) / _rank_error(techniques, blocks)
    for one, other in np.argwhere(p_values < _FAR_TAIL):
        p_values[one, other] = range_tail(abs(spreads[one] - spreads[other]), techniques)
    return p_values


def _wilcoxon(differences: Floats) -> tuple[float, float]:
    from scipy import stats

    if len(differences) == 0:
        return 0.0, 1.0
    outcome = stats.wilcoxon(differences)
    return float(outcome.statistic), float(outcome.pvalue)
