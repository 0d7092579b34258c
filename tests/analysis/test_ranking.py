import numpy as np
import pytest
import scikit_posthocs
from scipy import stats

from relest.analysis.ranking import range_tail, rank_techniques

SCORES = (np.random.default_rng(1).normal(size=(30, 5)) + np.arange(5) * 0.4).round(1)


def test_friedman_and_nemenyi_agree_with_other_libraries():
    ranking, theirs = rank_techniques(SCORES), stats.friedmanchisquare(*SCORES.T)
    assert (ranking.statistic, ranking.p_value) == pytest.approx(tuple(theirs))
    assert ranking.pair_p_values == pytest.approx(scikit_posthocs.posthoc_nemenyi_friedman(SCORES).to_numpy(), abs=1e-8)


def test_the_far_tail_is_a_true_p_value():
    assert range_tail(15, 5) == pytest.approx(2.78e-25, rel=2e-3, abs=0)
    assert range_tail(30, 4) == pytest.approx(12 * stats.norm.sf(30 / 2**0.5), rel=1e-5, abs=0)


def test_the_critical_difference_is_demsars():
    assert rank_techniques(SCORES).critical_difference(0.05) == pytest.approx(2.728 * (5 * 6 / 180) ** 0.5, abs=1e-3)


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
