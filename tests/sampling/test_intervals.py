from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relest.sampling.intervals import interval, lower_bound
from relest.sampling.population import Population
from relest.sampling.profiles import class_profile
from relest.sampling.replication import replicate
from relest.sampling.sample import Sample
from relest.sampling.techniques import builtin
from relest.seeds import stream


def simple_sample(failures, tests):
    share = np.array([failures / tests])
    failed = np.arange(tests)[None] < failures
    return Sample(share, share * (1 - share) / tests, failed, failed, np.array([1 / tests]), binomial=True)


@pytest.mark.parametrize("binomial", [True, False])
@pytest.mark.parametrize("failures", [0, 1, 7, 49])
def test_equal_weights_give_clopper_and_pearsons_limits(failures, binomial):
    sample = replace(simple_sample(failures, 100), binomial=binomial)
    two_sided = stats.binomtest(100 - failures, 100).proportion_ci(0.95)
    one_sided = stats.binomtest(100 - failures, 100, alternative="greater").proportion_ci(0.9)
    assert np.ravel(interval(sample, 0.95)) == pytest.approx(two_sided, abs=1e-8)
    assert lower_bound(sample, 0.9) == pytest.approx(one_sided.low, abs=1e-8)


def test_the_normal_interval_is_an_option():
    assert np.ravel(interval(simple_sample(10, 100), 0.95, "normal")) == pytest.approx([0.8412, 0.9588], abs=1e-4)


@given(st.floats(0, 1.5), st.floats(0, 1), st.floats(1e-9, 1), st.floats(0.6, 0.999))
def test_limits_are_ordered_and_hold_the_estimate(failing, variance, unseen, confidence):
    sample = Sample(np.array([failing]), np.array([variance]), None, None, np.array([unseen]))
    lower, upper = interval(sample, confidence)
    assert 0 <= lower <= 1 - min(failing, 1) + 1e-12 and 1 - min(failing, 1) - 1e-12 <= upper <= 1
    assert lower <= lower_bound(sample, confidence) + 1e-12


@pytest.mark.parametrize("name", ["operational", "rhc", "sde", "learning"])
@pytest.mark.parametrize("clustered", [False, True])
def test_intervals_hold_where_failures_are_rare(name, clustered):
    tests = np.arange(6000)
    population = Population.of(tests, domains=tests // 1000, classes=tests // 200, boundary=tests // 200 % 3 == 0)
    population = population.with_profile(class_profile(population, stream("rare")))
    order = np.roll(tests, -700) if clustered else stream("failing").permutation(tests)
    failed = np.isin(tests, order[np.cumsum(population.probability[order]) <= 0.001])
    for budget in (100, 800):
        found = replicate(builtin(name), population, failed, budget, 2000, stream(name, budget))
        assert 0.0007 < 1 - found.true_reliability <= 0.001
        assert min(found.coverage, found.bound_coverage) >= 0.93
        assert found.normal_coverage < 0.9
