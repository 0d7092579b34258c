import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import binomtest

from relest.sampling.hard_pools import hard_pool
from relest.sampling.intervals import clopper_pearson, limits
from relest.sampling.population import Population
from relest.sampling.profiles import class_profile
from relest.sampling.replication import replicate
from relest.sampling.sample import Sample
from relest.sampling.settings import BUILT_IN, RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique, builtin, oracle_failure_rates, take_sample
from relest.seeds import stream

VAST = np.full(100, 1e-12)
"""The profile of a pool so large that the tests seen are no share of it."""


def weighted_sample(stakes, failed, heaviest, **options):
    lost = np.array([stakes @ failed])
    tests = np.arange(len(failed))[None]
    return Sample(lost, 0 * lost, tests, failed[None], stakes[None], np.array([heaviest]), **options)


@pytest.mark.parametrize("binomial", [True, False])
@pytest.mark.parametrize("failures", [0, 1, 7, 49, 99, 100])
def test_equal_weights_give_clopper_and_pearsons_limits(failures, binomial):
    sample = weighted_sample(np.full(100, 0.01), np.arange(100) < failures, 0.01, binomial=binomial)
    two_sided = stats.binomtest(100 - failures, 100).proportion_ci(0.9)
    one_sided = stats.binomtest(100 - failures, 100, alternative="greater").proportion_ci(0.9)
    assert np.ravel(limits(sample, VAST, 0.9)) == pytest.approx([*two_sided, one_sided.low], abs=1e-7)


def test_unequal_weights_give_the_quantile_of_the_randomly_weighted_mean():
    rng = stream("gaffke")
    stakes, failed = rng.uniform(0.002, 0.02, 100), np.arange(100) < 8
    means = rng.dirichlet(np.ones(101), 40_000) @ np.append(100 * stakes * failed, 100 * 0.05)
    bound = limits(weighted_sample(stakes, failed, 0.05), VAST, 0.95).lower_bound
    assert 1 - bound == pytest.approx(np.quantile(means, 0.95), rel=0.02)


def test_the_normal_interval_is_an_option():
    sample = Sample(np.array([0.1]), np.array([0.0009]), *[None] * 4)
    assert np.ravel(limits(sample, VAST, 0.95, "normal")[:2]) == pytest.approx([0.8412, 0.9588], abs=1e-4)


@given(st.sampled_from(["srs", "ppswr", "rhc", "learning"]), st.integers(0, 999), st.floats(0.3, 0.999))
def test_limits_are_ordered_and_hold_the_estimate(name, seed, confidence):
    rng = stream(seed)
    population = Population.of(range(40), probability=rng.lognormal(0, 3, 40), likelihood=rng.lognormal(0, 2, 40))
    failed = rng.random(40) < rng.random()
    sample = take_sample(builtin(name), population, lambda tests: failed[tests], int(rng.integers(1, 41)), 5, rng)
    lower, upper, bound = limits(sample, population.probability, confidence)
    ordered = [0 * lower, lower, bound, np.clip(1 - sample.failure_probability, 0, 1), upper, 1 + 0 * upper]
    assert (np.diff(ordered, axis=0) >= -1e-12).all()


@pytest.mark.parametrize("name", ["operational", "rhc", "sde", "learning"])
@pytest.mark.parametrize("clustered", [False, True])
def test_intervals_hold_where_failures_are_rare(name, clustered):
    tests = np.arange(3000)
    population = Population.of(tests, domains=tests // 500, classes=tests // 100, boundary=tests // 100 % 3 == 0)
    population = population.with_profile(class_profile(population, stream("rare")))
    order = np.roll(tests, -350) if clustered else stream("failing").permutation(tests)
    failed = np.isin(tests, order[np.cumsum(population.probability[order]) <= 0.002])
    for budget in (100, 400):
        found = replicate(builtin(name), population, failed, budget, 600, stream(name, budget))
        assert 0.001 < 1 - found.true_reliability <= 0.002
        assert min(found.coverage, found.bound_coverage) >= 0.93
        assert found.normal_coverage < 0.9


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_slice_of_the_hard_pools(name):
    for number in range(8):
        pool = hard_pool(1, number, largest=300)
        truth = oracle_failure_rates(pool.population, pool.failed)
        technique = build_technique(TechniqueSettings.model_validate(name), RoundSettings(), truth)
        rng = stream(name, number)
        found = replicate(technique, pool.population, pool.failed, pool.budget, 200, rng, confidence=pool.confidence)
        least = stats.binom.ppf(1e-4, 200, pool.confidence - 0.02) / 200
        assert min(found.coverage, found.bound_coverage) >= least, pool.description


TESTS = np.arange(5000)
HIDDEN = {
    "behind a likelihood of 0": ({"likelihood": TESTS < 1500}, (TESTS >= 1500) & (TESTS % 7 == 0), 100),
    "in the one heavy test": ({"probability": (1.0 + TESTS) ** -1.5}, TESTS == 0, 200),
}


@pytest.mark.parametrize("name", ["srs", "stratified", "rhc", "sde", "learning"])
@pytest.mark.parametrize("case", HIDDEN)
def test_failures_that_a_design_seldom_draws_are_allowed_for(case, name):
    columns, failed, budget = HIDDEN[case]
    found = replicate(builtin(name), Population.of(TESTS, **columns), failed, budget, 300, stream(name))
    assert min(found.coverage, found.bound_coverage) >= 0.93


def test_learnings_bound_holds_on_half_of_a_small_pool():
    failed = np.isin(np.arange(100), [10, 47, 81])
    found = replicate(builtin("learning"), Population.of(range(100)), failed, 50, 1000, stream("half"))
    assert found.bound_coverage >= 0.95


@pytest.mark.parametrize("budget", [20, 200])
@pytest.mark.parametrize("seed", range(4))
def test_heavy_tests_do_not_use_up_learnings_blocks(seed, budget):
    rng = stream("skewed", seed)
    population = Population.of(range(4000), probability=(1.0 + rng.permutation(4000)) ** -2)
    failed = (population.probability < 0.05) & (rng.random(4000) < 0.1)
    found = replicate(builtin("learning"), population, failed, budget, 300, rng)
    assert found.mse <= 1.2 * found.true_reliability * (1 - found.true_reliability) / budget
    assert min(found.coverage, found.bound_coverage) >= 0.93


@pytest.mark.parametrize("period", [2, 3])
@pytest.mark.parametrize("name", ["learning", "unlearning"])
def test_the_interval_holds_where_every_block_has_one_failure(name, period):
    tests = np.arange(120 * period)
    found = replicate(builtin(name), Population.of(tests), tests % period == 0, 120, 1500, stream(name, period))
    assert min(found.coverage, found.bound_coverage) >= 0.935


@pytest.mark.parametrize(("passes", "tests"), [(0, 9), (1, 9), (7, 9), (9, 9)])
def test_clopper_pearson_is_scipys_exact_interval(passes, tests):
    exact = binomtest(passes, tests).proportion_ci(0.9, "exact")
    assert tuple(map(float, clopper_pearson(passes, tests, 0.05))) == pytest.approx(exact, abs=1e-9)


def test_clopper_pearson_takes_fractional_counts():
    """Where all pass, the lower limit is the tail's n-th root. Half a failure lies between none and one."""
    assert clopper_pearson(2.5, 2.5, 0.05).lower == pytest.approx(0.05 ** (1 / 2.5))
    assert clopper_pearson(0, 2.5, 0.05).upper == pytest.approx(1 - 0.05 ** (1 / 2.5))
    one, half, none = (clopper_pearson(passes, 9, 0.05) for passes in (8, 8.5, 9))
    assert one.lower < half.lower < none.lower
    assert one.upper < half.upper < none.upper == 1


@given(st.lists(st.lists(st.integers(0, 9), min_size=9, max_size=9), min_size=1, max_size=3), st.integers(1, 9))
def test_a_first_run_is_a_test_that_no_earlier_pick_has(rows, picks):
    tests = np.array(rows, dtype=np.uint32)[:, :picks] * 2**27
    sample = Sample(*[None] * 2, tests, *[None] * 3)
    assert sample.is_first_run.tolist() == [[row[at] not in row[:at] for at in range(picks)] for row in rows]
