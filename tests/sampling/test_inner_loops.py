"""The loops that are arranged for speed, against the plain way to the same result."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relest
from relest import assess
from relest.sampling import blocks, urn
from relest.sampling.guide.lanes import LANES
from relest.sampling.guide.rows import Rows, changes_of, row_sums
from relest.sampling.population import Population
from relest.sampling.selectors import sde


@given(st.floats(1e-12, sde.SERIES_UP_TO))
def test_the_series_is_exact_to_rounding(x):
    assert sde._by_series(x) == pytest.approx(float(1 / (1 - Decimal(-x).exp())), rel=1e-15)


@given(st.lists(st.integers(1, 1000), min_size=1, max_size=70))
def test_each_node_of_an_urn_holds_its_two_children(sizes):
    count = len(sizes)
    filled = urn.fill(np.array(sizes, float), np.arange(count)[::-1])
    assert filled[count:].tolist() == sizes[::-1]
    assert filled[1:count].tolist() == (filled[2::2] + filled[3::2]).tolist()


@given(st.lists(st.tuples(st.integers(0, blocks.LEVELS - 1), st.integers(1, 9)), min_size=1, max_size=40))
def test_tests_are_sorted_by_level_in_the_order_of_the_lineup(tests):
    levels, sizes = np.array(tests, np.uint8).T
    order = np.argsort(np.where(sizes >= 8, blocks.LEVELS, levels), kind="stable")
    places, sorted_sizes = np.empty(len(tests), np.uint32), np.empty(len(tests))
    blocks._sort(np.arange(len(tests)), sizes.astype(float), levels.copy(), 8.0, places, sorted_sizes)
    assert (places.tolist(), sorted_sizes.tolist()) == (order.tolist(), sizes[order].tolist())


@pytest.mark.parametrize("count", [1, LANES, 2 * LANES + 3])
def test_row_sums_are_a_product_of_matrices(count):
    rng = np.random.default_rng(count)
    has = rng.random((60, 25)) < rng.choice([0, 0.3, 1], (60, 1))
    rows = Rows(np.cumsum([0, *has.sum(axis=1)]), np.nonzero(has)[1].astype(np.uint16))
    values = rng.lognormal(0, 2, (count, 25))
    assert row_sums(changes_of(rows), values) == pytest.approx(values @ has.T, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("technique", "probability"),
    [("sde", [1] + [1e-160] * 19), ("learning", [1] * 19 + [5e-321]), ("unlearning", [1] * 19 + [1e-310])],
)
def test_next_to_no_use_overflows_nothing(technique, probability):
    population = relest.Population.of(range(20), probability=probability)
    found = relest.assess(population, 5, lambda test: test == 19, technique=technique)
    assert (found.reliability, found.upper) == (1, 1) and 0 < found.lower <= 1


@pytest.mark.parametrize("name", ["learning", "guided"])
def test_a_small_sample_is_the_same_without_compiling(name, monkeypatch):
    rng = np.random.default_rng(5)
    weights, features = rng.lognormal(0, 2, 400), rng.random((400, 9)) < 0.2
    pool = Population.of(range(400), classes=np.arange(400) % 7, probability=weights, features=features)

    def found():
        return [assess(pool, 90, lambda test: test % 7 == 0, technique=name, seed=seed) for seed in range(5)]

    plain = found()
    monkeypatch.setattr("relest.sampling.blocks.MOST_UNCOMPILED", 0)
    assert plain == found()
