import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats
from support.places import SIEMENS, SIEMENS_TABLES, needs_siemens

import relest
from relest.sampling.features import Features
from relest.sampling.guide.index import index_of
from relest.sampling.guide.rows import row_sums
from relest.sampling.hard_pools import FEATURES, hard_pool, with_features
from relest.sampling.population import Population
from relest.sampling.replication import replicate
from relest.sampling.techniques import builtin, take_sample
from relest.sampling.whole.guided import Guided
from relest.seeds import stream
from relest.subjects.tables.table import read_subject_table

TESTS = np.arange(3000)
NOISE = stream("noise").random((3000, 40)) < 0.08


def relative_error(name, population, failed, budget, replications):
    found = replicate(builtin(name), population, failed, budget, replications, stream(name), intervals=False)
    return found.mse / (found.true_reliability * (1 - found.true_reliability) / budget)


@pytest.mark.parametrize("classes", [None, TESTS // 300])
def test_it_finds_the_feature_behind_the_failures(classes):
    population = Population.of(TESTS, classes=classes, features=NOISE)
    failed = NOISE[:, 7] & (stream("half").random(3000) < 0.6)
    assert relative_error("guided", population, failed, 400, 100) < 0.6 * relative_error(
        "learning", population, failed, 400, 200
    )
    found = relest.assess(population, 400, lambda test: failed[test])
    assert found.technique == "guided" and [suspect.feature for suspect in found.suspects] == ["feature 7"]


def test_failures_that_follow_no_feature_seldom_get_one_named():
    population, failed = Population.of(TESTS, features=NOISE), stream("anywhere").random(3000) < 0.05
    named = [relest.assess(population, 200, failed.__getitem__, seed=seed).suspects for seed in range(30)]
    assert sum(map(bool, named)) <= 6


def test_the_model_learns_a_rule_of_two_features():
    features = stream("pairs").random((3000, 12)) < 0.3
    failed = features[:, 2] & ~features[:, 5]
    model = relest.FailureModel(Population.of(TESTS, features=features), stream("model"))
    for start in range(0, 200, 20):
        model.learn(TESTS[start : start + 20], failed[start : start + 20])
        chances = model.chances()
    assert chances[failed].min() > 0.6 and chances[~failed].max() < 0.1


def test_without_features_it_learns_from_the_classes():
    population = Population.of(TESTS, classes=TESTS // 100)
    failed = (TESTS < 100) & (TESTS % 3 > 0)
    assert relative_error("guided", population, failed, 300, 200) < 0.5


@pytest.mark.parametrize("kind", FEATURES)
def test_its_intervals_hold_on_a_slice_of_the_hard_pools(kind):
    for number in range(8):
        pool = with_features(hard_pool(1, number, largest=600), kind)
        rng, guided = stream(kind, number), builtin("guided")
        found = replicate(guided, pool.population, pool.failed, pool.budget, 128, rng, confidence=pool.confidence)
        least = stats.binom.ppf(1e-4, 128, pool.confidence - 0.02) / 128
        assert min(found.coverage, found.bound_coverage) >= least, pool.description


@needs_siemens
def test_it_has_a_small_error_and_a_narrow_interval_on_the_siemens_tables():
    errors, widths = [], []
    for table in SIEMENS_TABLES:
        subject = read_subject_table(SIEMENS / f"{table}.csv")
        covered = np.load(SIEMENS / f"{table}.coverage.npz")["covered"]
        population = subject.population.with_features(Features.of(covered, len(covered)))
        found, plain = (
            replicate(builtin(name), population, subject.failed, 500, 400, stream(name))
            for name in ("guided", "operational")
        )
        errors.append(found.mse / (found.true_reliability * (1 - found.true_reliability) / 500))
        widths.append(found.width / plain.width)
    assert stats.gmean(errors) <= 0.28 and stats.gmean(widths) <= 0.85


@pytest.mark.parametrize("wrong", [{"floor": 0}, {"floor": 1.5}, {"floor": "half"}, {"most_trust": np.nan}])
def test_a_constant_outside_its_range_is_refused(wrong):
    with pytest.raises(relest.InputError, match=f"`{next(iter(wrong))}` is .* Give a number from"):
        Guided(**wrong)


@settings(max_examples=60)
@given(st.integers(2, 90), st.integers(0, 70), st.floats(0, 1), st.integers(0, 999))
def test_any_features_give_a_sample_of_distinct_tests(size, columns, density, seed):
    rng = stream(seed)
    classes = rng.integers(3, size=size)
    features = rng.random((size, columns)) < density * rng.random((3, columns))[classes]
    probability = rng.lognormal(0, 3, size) * (np.arange(size) % 9 != 1)
    population = Population.of(range(size), classes=classes, probability=probability, features=features)
    failed, budget = rng.random(size) < rng.random(), int(rng.integers(1, size))
    sample = take_sample(builtin("guided"), population, lambda tests: failed[tests], budget, 2, rng)
    assert all(len(set(row)) == budget for row in sample.tests.tolist())
    assert np.isfinite([sample.failure_probability, sample.heaviest_stake]).all()

    index = index_of(population)
    rows = sparse.csr_array((np.ones(len(index.rows.features)), index.rows.features, index.rows.starts)).toarray()
    assert {tuple(column) for column in features[index.order].T if column.any()} <= set(map(tuple, rows.T > 0))
    assert len(np.unique(rows, axis=1).T) == len(index.prior)
    values = rng.random((3, len(index.prior)))
    assert row_sums(index.changes, values) == pytest.approx(values @ rows.T, rel=1e-5)


def test_dense_and_sparse_features_give_the_same_answer():
    found = [
        relest.assess(Population.of(TESTS, features=form), 80, lambda test: NOISE[test, 0])
        for form in (NOISE, NOISE.astype(float), sparse.coo_matrix(NOISE))
    ]
    assert found[0] == found[1] == found[2]
    for wrong, complaint in (
        (2 * NOISE, "Give only 0 and 1"),
        (NOISE.T, "one row a test"),
        (NOISE * np.nan, "has nan"),
    ):
        with pytest.raises(relest.InputError, match=complaint):
            Population.of(TESTS, features=wrong)


def test_the_command_says_what_it_learnt(cli, tmp_path):
    (tmp_path / "runs.csv").write_text(
        "test,failed\n" + "".join(f"t{test},{int(NOISE[test, 1])}\n" for test in range(600))
    )
    pairs = (f"t{test},lib.c:{10 + line}\n" for test, line in np.argwhere(NOISE[:600]))
    (tmp_path / "lines.csv").write_text("test,feature\n" + "".join(pairs))
    words = ["assess", "runs.csv", "--budget", 150, "--features", "lines.csv"]
    assert "explain the failures:\n  lib.c:11  (" in cli(*words)[1]
    assert json.loads(cli(*words, "--json")[1])["suspects"][0]["feature"] == "lib.c:11"
