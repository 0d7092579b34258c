import numpy as np
import pytest
from scipy import stats

from relest.analysis.ranking import range_tail, rank_techniques

SCORES = (np.random.default_rng(1).normal(size=(30, 5)) + np.arange(5) * 0.4).round(1)


def test_friedmans_statistic_is_the_textbooks():
    centred = stats.rankdata(SCORES, axis=1) - 3
    statistic = 4 * np.square(centred.sum(axis=0)).sum() / np.square(centred).sum()
    ranking = rank_techniques(SCORES)
    assert (ranking.statistic, ranking.p_value) == pytest.approx((statistic, stats.chi2.sf(statistic, 4)), rel=1e-10)


@pytest.mark.parametrize("copies", [1, 3, 40])
def test_nemenyis_p_values_have_ten_digits_on_both_sides_of_the_far_tail(copies):
    ranking = rank_techniques(np.tile(SCORES, (copies, 1)))
    spreads = np.abs(ranking.mean_ranks[:, None] - ranking.mean_ranks) / (5 * 6 / (12 * 30 * copies)) ** 0.5
    assert ranking.pair_p_values == pytest.approx(np.vectorize(range_tail)(spreads, 5), rel=1e-10, abs=0)


def test_scores_that_differ_by_rounding_are_tied():
    rounded, exact = rank_techniques(SCORES * (1 + 1e-13 * np.arange(5))), rank_techniques(SCORES)
    assert rounded.statistic == exact.statistic
    assert (rounded.pair_p_values == exact.pair_p_values).all()


@pytest.mark.parametrize("techniques", range(3, 12))
def test_equal_mean_ranks_are_no_evidence(techniques):
    latin_square = np.add.outer(np.arange(7 * techniques), np.arange(techniques)) % techniques
    ranking = rank_techniques(latin_square.astype(float))
    assert (ranking.statistic, ranking.p_value) == (0, 1)


def test_the_far_tail_is_a_true_p_value():
    assert range_tail(15, 5) == pytest.approx(2.78e-25, rel=2e-3, abs=0)
    assert range_tail(30, 4) == pytest.approx(12 * stats.norm.sf(30 / 2**0.5), rel=1e-5, abs=0)


def test_the_critical_difference_is_demsars():
    assert rank_techniques(SCORES).critical_difference(0.05) == pytest.approx(2.728 * (5 * 6 / 180) ** 0.5, abs=1e-3)


@pytest.mark.parametrize("significance", [0.05, 1e-20])
def test_the_critical_difference_has_the_p_value_asked_for(significance):
    spread = rank_techniques(SCORES).critical_difference(significance) / (5 * 6 / 360) ** 0.5
    assert range_tail(spread, 5) == pytest.approx(significance, rel=1e-8, abs=0)


def test_two_techniques_get_wilcoxons_test():
    scores = np.random.default_rng(2).normal(size=(20, 2))
    assert rank_techniques(scores).p_value == pytest.approx(stats.wilcoxon(*scores.T).pvalue)


def test_only_complete_blocks_are_ranked():
    holed = np.vstack([SCORES, [1, 2, np.nan, 4, 5]])
    assert (rank_techniques(holed).blocks, rank_techniques(holed).statistic) == (
        30,
        rank_techniques(SCORES).statistic,
    )
    assert rank_techniques(holed[-1:]) is None
    assert rank_techniques(SCORES[:, :1]) is None


@pytest.mark.parametrize("techniques", [2, 4])
def test_fully_tied_blocks_are_no_evidence(techniques):
    ranking = rank_techniques(np.zeros((6, techniques)))
    assert ranking.p_value == 1
    assert (ranking.pair_p_values == 1).all()
