import numpy as np
import pytest
from scipy import stats

from relest.analysis import beta_hypotheses as hypotheses
from relest.analysis.beta import FitError, fit_likelihood, fit_moments, usable_rates
from relest.studies.beta.programs import gather_programs
from relest.studies.published import paper

INPUTS = paper("beta")["inputs"]
EDGES = np.array(INPUTS["edges"])
RECORDED = {program.name: program.rates for program in gather_programs([], None, 1)}


@pytest.mark.parametrize(("a", "b", "size"), [(0.4, 30, 12), (2, 5, 200), (40, 900, 8)])
def test_fits_agree_with_scipy(a, b, size):
    rates = np.random.default_rng(size).beta(a, b, size)
    fit = fit_likelihood(rates)
    assert (fit.a, fit.b) == pytest.approx(stats.beta.fit(rates, floc=0, fscale=1)[:2], rel=1e-5)
    for ddof in (0, 1):
        fit = fit_moments(rates, sample_variance=bool(ddof))
        assert stats.beta(fit.a, fit.b).stats() == pytest.approx((rates.mean(), rates.var(ddof=ddof)))


@pytest.mark.parametrize(
    ("name", "a", "b"),
    [
        ("schedule", 0.767, 22.12),
        ("schedule2", 1.611, 131.82),
        ("printtokens", 1.137, 66.75),
        ("printtokens2", 2.199, 38.35),
        ("replace", 1.009, 52.44),
        ("totinfo", 1.013, 11.87),
        ("tcas", 1.022, 41.20),
    ],
)
def test_the_recorded_counts_give_the_known_fits(name, a, b):
    fit = fit_likelihood(usable_rates(RECORDED[name]))
    assert (fit.a, fit.b) == pytest.approx((a, b), rel=1e-3)


def test_h1_on_the_recorded_counts():
    rates = usable_rates(np.concatenate(list(RECORDED.values())))
    _, outcome = hypotheses.goodness_of_fit(rates, EDGES, 199, np.random.default_rng(1))
    assert (len(rates), outcome.degrees_of_freedom) == (130, 9)
    assert outcome.statistic == pytest.approx(12.82, abs=0.005)
    assert outcome.bootstrap_p_value > 0.05


def test_the_printed_table_2_and_its_misprint():
    probabilities = hypotheses.bin_probabilities(0.736332, 19.01934, EDGES)
    assert probabilities[4] == pytest.approx(0.05498, abs=1e-5)
    assert hypotheses.pearson(np.array(INPUTS["bin_counts"]), probabilities) == pytest.approx(8.742, abs=5e-4)


def test_the_bootstrap_tests_keep_their_level_and_have_power():
    rng = np.random.default_rng(1)
    fits = [hypotheses.goodness_of_fit(rng.beta(1, 30, 60), None, 99, rng)[1].bootstrap_p_value for _ in range(150)]
    same = [hypotheses.likelihood_ratio(rng.beta(1, 30, (3, 10)), 99, rng).bootstrap_p_value for _ in range(150)]
    assert 0.08 < np.mean(np.array(fits) <= 0.2) < 0.3
    assert 0.1 < np.mean(np.array(same) <= 0.2) < 0.3
    apart = [rng.beta(20, 2000, 40), rng.beta(200, 800, 40)]
    assert hypotheses.likelihood_ratio(apart, 99, rng).bootstrap_p_value == 0.01
    assert hypotheses.goodness_of_fit(np.concatenate(apart), None, 99, rng)[1].bootstrap_p_value == 0.01


def test_spearman_with_and_without_ties():
    needed, dimensions = paper("beta")["results"]["beta_tests"], INPUTS["dimensions"]
    assert hypotheses.spearman(needed, dimensions) == pytest.approx(stats.spearmanr(needed, dimensions).statistic)
    assert hypotheses.spearman(needed, dimensions) == pytest.approx(-0.198, abs=5e-4)
    assert hypotheses.spearman([1, 1], [1, 2]) is None


@pytest.mark.parametrize(("rates", "reason"), [([0, 1, 0.2], "1 of its 3 faults"), ([0.1] * 4, "same failure rate")])
def test_rates_that_cannot_be_fitted_give_a_reason(rates, reason):
    with pytest.raises(FitError, match=reason):
        usable_rates(np.array(rates))


def test_a_sequence_of_a_set_length_is_seeded():
    first, again, other = (gather_programs([], 500, seed)[0] for seed in (1, 1, 2))
    assert first.sequence_length == 500
    assert np.array_equal(first.rates, again.rates)
    assert not np.array_equal(first.rates, other.rates)
    assert first.rates.mean() == pytest.approx(RECORDED[first.name].mean(), rel=0.15)
