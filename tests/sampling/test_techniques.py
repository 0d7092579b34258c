import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.places import SIEMENS, SIEMENS_TABLES, needs_siemens

from relest.sampling.allocations.base import apportion
from relest.sampling.population import Population
from relest.sampling.replication import replicate
from relest.sampling.sample import BudgetError
from relest.sampling.settings import BUILT_IN, RoundSettings, TechniqueSettings, plug_ins
from relest.sampling.techniques import build_technique, oracle_failure_rates, take_sample
from relest.seeds import stream
from relest.subjects.tables.table import read_subject_table

# `fully-sequential` pools rounds whose sizes depend on the outcomes, as in the thesis, and so is biased.
# So is `gradient`, as published.
UNBIASED = [name for name in BUILT_IN if name not in ("fully-sequential", "gradient")]
WITHOUT_REPLACEMENT = ["srs", "stratified", "rhc", "sde", *(name for name in plug_ins("whole") if name != "gradient")]
TESTS = np.arange(120)
SOME = TESTS % 7 == 0
HARD = {
    "no failure": ({"domains": TESTS % 3}, TESTS < 0),
    "all failing": ({"domains": TESTS % 3, "probability": 1 + TESTS % 5}, TESTS >= 0),
    "a domain of one test": ({"domains": np.minimum(TESTS, 2)}, SOME),
    "a domain that runs out": ({"domains": TESTS < 6, "probability": np.where(TESTS < 6, 50, 1)}, SOME),
    "one heavy test": ({"domains": TESTS % 2, "probability": np.where(TESTS == 7, 2000, 1)}, SOME),
    "tests never used": ({"domains": TESTS % 3, "probability": TESTS % 3 * (TESTS > 4)}, SOME),
    "one domain": ({"classes": TESTS // 10}, SOME),
}


def technique(name, population, failed, **options):
    chosen = TechniqueSettings.model_validate({"name": name, **options})
    return build_technique(chosen, RoundSettings(), oracle_failure_rates(population, failed))


def summary(name, population, failed, budget, replications, **options):
    sampler = technique(name, population, failed, **options)
    return replicate(sampler, population, failed, budget, replications, stream("test", name))


@needs_siemens
@pytest.mark.parametrize("table", SIEMENS_TABLES)
def test_techniques_are_unbiased_and_intervals_hold_on_the_siemens_tables(table):
    subject = read_subject_table(SIEMENS / f"{table}.csv")
    for name in UNBIASED:
        found = summary(name, subject.population, subject.failed, 300, 2000)
        assert abs(found.bias) < 4 * found.bias_se, name
        if name in ("operational", "rhc", "sde", "learning"):
            assert found.coverage >= 0.93, name


@needs_siemens
def test_learning_meets_its_targets_on_the_siemens_tables():
    ratios = []
    for table in SIEMENS_TABLES:
        subject = read_subject_table(SIEMENS / f"{table}.csv")
        ours, plain = (
            summary(name, subject.population, subject.failed, 500, 2000) for name in ("learning", "operational")
        )
        ratios.append(ours.mse / (ours.true_reliability * (1 - ours.true_reliability) / 500))
        assert ours.median_width <= 1.1 * plain.median_width
    assert max(ratios) <= 1
    assert np.exp(np.log(ratios).mean()) <= 0.33


@needs_siemens
@pytest.mark.parametrize("budget", [600, 700, 800])
def test_learnings_interval_holds_where_seeing_no_failure_misleads(budget):
    subject = read_subject_table(SIEMENS / "replace.csv")
    assert summary("learning", subject.population, subject.failed, budget, 2000).coverage >= 0.93


@needs_siemens
def test_pooling_rounds_understates_failures():
    subject = read_subject_table(SIEMENS / "schedule.csv")
    found = summary("rhc", subject.population, subject.failed, 500, 10_000, combination="pooled")
    assert found.bias > 4 * found.bias_se


@pytest.mark.parametrize("case", HARD)
def test_hard_cases(case):
    columns, failed = HARD[case]
    population = Population.of(TESTS, **columns)
    for name in BUILT_IN:
        found = summary(name, population, failed, 70, 1000)
        assert np.isfinite(list(vars(found).values())).all(), name
        assert name not in UNBIASED or abs(found.bias) <= 4 * found.bias_se + 1e-12, name
        assert found.width > 0, name


@pytest.mark.parametrize("name", WITHOUT_REPLACEMENT)
def test_a_budget_as_large_as_the_pool_gives_the_exact_answer(name):
    population = Population.of(TESTS, domains=TESTS % 3, probability=TESTS % 5)
    found = summary(name, population, SOME, len(TESTS), 3)
    assert (found.mse, found.width, found.coverage) == (0, 0, 1)
    with pytest.raises(BudgetError, match="only 120 tests"):
        summary(name, population, SOME, 121, 3)


def test_a_budget_that_cannot_reach_every_domain_is_refused():
    with pytest.raises(BudgetError, match="20 domains need a budget of at least 40"):
        summary("rhc", Population.of(TESTS, domains=TESTS % 20), SOME, 39, 3)


def test_operational_testing_has_the_binomial_variance():
    population = Population.of(TESTS, domains=TESTS % 3, probability=1 + TESTS % 5)
    found = summary("operational", population, SOME, 50, 20_000)
    exact = found.true_reliability * (1 - found.true_reliability) / 50
    assert abs(found.variance - exact) < 4 * found.variance_se


@settings(max_examples=150)
@given(
    st.sampled_from(list(BUILT_IN)),
    st.integers(2, 150),
    st.integers(1, 5),
    st.integers(1, 150),
    st.integers(0, 999),
)
def test_every_run_spends_exactly_its_budget(name, size, domains, budget, seed):
    rng = np.random.default_rng(seed)
    probability = rng.lognormal(0, 3, size) * (np.arange(size) % 9 != 1)
    labels = {"domains": rng.integers(domains, size=size), "classes": rng.integers(4, size=size)}
    population = Population.of(range(size), probability=probability, likelihood=rng.random(size), **labels)
    failed, asked = rng.random(size) < rng.random(), []
    sampler = technique(name, population, failed)
    try:
        sample = take_sample(sampler, population, lambda tests: asked.append(tests) or failed[tests], budget, 3, rng)
    except BudgetError:
        assert budget < 2 * domains or budget > size
        return
    assert np.array_equal(np.hstack(asked), sample.tests)
    assert sample.tests.shape == (3, budget)
    assert sampler.with_replacement or all(len(set(row)) == budget for row in sample.tests.tolist())
    assert np.isfinite(sample.failure_probability).all()
    assert (sample.variance >= 0).all()


@given(st.lists(st.floats(0, 100), min_size=1, max_size=8), st.integers(0, 40), st.integers(0, 99))
def test_apportioning_keeps_the_total_and_the_bounds(shares, extra, seed):
    rng = np.random.default_rng(seed)
    least = rng.integers(0, 3, (1, len(shares)))
    most = least + rng.integers(0, 9, least.shape)
    size = min(least.sum() + extra, most.sum())
    counts = apportion(np.array([shares]), size, least, most, rng)
    assert counts.sum() == size
    assert ((least <= counts) & (counts <= most)).all()


def test_the_bucket_procedure_follows_the_shares_on_average():
    shares = np.tile([0.55, 0.3, 0.15], (20_000, 1))
    counts = apportion(shares, 7, np.zeros(shares.shape, int), np.full(shares.shape, 7), np.random.default_rng(1))
    assert counts.mean(axis=0) == pytest.approx([3.85, 2.1, 1.05], abs=0.01)


def test_stratified_estimates_agree_with_horvitz_and_thompsons_general_formulas():
    """These need only the chances that a test, and a pair of tests, are drawn."""
    classes = np.repeat([0, 1, 2], [60, 40, 20])
    population = Population.of(TESTS, classes=classes, probability=1 + TESTS % 5)
    sampler = technique("one round", population, SOME, selector="stratified", allocation="whole")
    sample = take_sample(sampler, population, lambda tests: SOME[tests], 30, 1, stream("stratified"))
    picks = sample.tests[0]
    sizes = np.bincount(classes)[classes[picks]]
    drawn = np.bincount(classes[picks])[classes[picks]]
    chance = drawn / sizes
    same_class = classes[picks][:, None] == classes[picks]
    pair_chance = np.where(same_class, chance * (drawn - 1) / (sizes - 1), np.outer(chance, chance))
    np.fill_diagonal(pair_chance, chance)
    weighted = population.probability[picks] * SOME[picks] / chance
    variance = weighted @ (1 - np.outer(chance, chance) / pair_chance) @ weighted
    assert sample.failure_probability[0] == pytest.approx(weighted.sum(), rel=1e-9)
    assert sample.variance[0] == pytest.approx(variance, rel=1e-9)
    assert variance > 0
