"""Unbiasedness, shown by going through every sample of tiny populations."""

from itertools import permutations

import numpy as np
import pytest
from support.enumeration import every_outcome, moments

from relest.sampling import blocks, score_guide, selection
from relest.sampling.allocations.ais import AdaptiveImportance
from relest.sampling.population import Population
from relest.sampling.rounds import InRounds
from relest.sampling.selectors import sde
from relest.sampling.selectors.base import SelectorView
from relest.sampling.settings import RoundSettings, plug_ins
from relest.sampling.whole import guided, learning

PROBABILITY = np.array([0.4, 0.05, 0.2, 0.1, 0.25])
LIKELIHOOD = np.array([1.0, 3.0, 0.5, 2.0, 1.0])
OUTCOMES = [(0, 1, 0, 1, 1), (1, 0, 0, 0, 0), (1, 1, 1, 1, 1)]


def enumerate_selector(name, count, failed, classes=(0, 0, 0, 0, 0), probability=PROBABILITY):
    module, size = selection.selector_module(name), len(probability)
    pool = SelectorView(
        probability, probability * np.resize(LIKELIHOOD, size), np.array(classes), *np.zeros((2, 3), int)
    )
    y = probability * failed

    def estimate():
        positions, weights, notes = module.draw(np.arange(size), count, pool, None)
        return weights @ y[positions], module.variance(y[positions], weights, notes)

    return moments(every_outcome(estimate), y.sum())


@pytest.mark.parametrize("failed", OUTCOMES)
@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("name", plug_ins("selectors"))
def test_estimate_and_variance_estimate_are_unbiased(name, count, failed):
    bias, variance, estimated = enumerate_selector(name, count, failed)
    assert abs(bias) < 1e-9
    assert estimated == pytest.approx(variance, abs=1e-9)


@pytest.mark.parametrize("name", plug_ins("selectors"))
def test_one_pick_is_unbiased_with_a_conservative_variance(name):
    bias, variance, estimated = enumerate_selector(name, 1, OUTCOMES[0])
    assert abs(bias) < 1e-9
    assert estimated >= variance - 1e-12


@pytest.mark.parametrize("failed", OUTCOMES)
@pytest.mark.parametrize("count", [2, 3, 4])
def test_stratified_is_conservative_where_a_class_may_get_under_two_tests(count, failed):
    bias, variance, estimated = enumerate_selector("stratified", count, failed, classes=(0, 0, 1, 2, 2))
    assert abs(bias) < 1e-9
    assert estimated >= variance - 1e-12


def test_stratified_variance_is_unbiased_with_two_tests_a_class():
    probability = np.array([0.3, 0.1, 0.1, 0.2, 0.05, 0.25])
    bias, variance, estimated = enumerate_selector("stratified", 4, (1, 0, 1, 0, 1, 0), (0, 0, 0, 1, 1, 1), probability)
    assert abs(bias) < 1e-9
    assert estimated == pytest.approx(variance, abs=1e-9)


def enumerate_technique(technique, population, failed, budget):
    def estimate():
        sample = technique.run(population, lambda tests: failed[tests], budget, 1, np.random.default_rng(1))
        return sample.failure_probability[0], sample.variance[0]

    return moments(every_outcome(estimate), population.probability @ failed)


@pytest.mark.parametrize("name", ["srs", "sde"])
def test_rounds_combine_without_bias(name):
    module = selection.selector_module(name)
    selector = selection.Selector(name, False, *selection._loops(module.draw, module.variance, module.heaviest, False))
    technique = InRounds(selector, AdaptiveImportance, False, RoundSettings(first=2))
    population = Population.of(range(5), probability=PROBABILITY, likelihood=LIKELIHOOD)
    bias, variance, estimated = enumerate_technique(technique, population, np.array(OUTCOMES[0], bool), 4)
    assert abs(bias) < 1e-9
    assert estimated == pytest.approx(variance, abs=1e-9)


@pytest.mark.parametrize("round_size", [1, 2])
@pytest.mark.parametrize("failed", [(0, 1, 0, 1, 1, 0, 0, 1), (0, 0, 0, 0, 0, 0, 1, 0), (1,) * 8])
def test_learning_is_unbiased_with_a_conservative_variance(failed, round_size, monkeypatch):
    monkeypatch.setattr(blocks, "_compiled_round", lambda: blocks.draw_round)
    population = Population.of(
        range(8),
        domains=list("abababab"),
        classes=list("xxxxyyyy"),
        probability=[9, 1, 2, 1, 3, 1, 1, 2],
        likelihood=[1, 2, 1, 1, 4, 1, 1, 1],
    )
    bias, variance, estimated = enumerate_technique(
        learning.Learning(round_size), population, np.array(failed, bool), 4
    )
    assert abs(bias) < 1e-9
    assert 0 < variance <= estimated + 1e-12


@pytest.mark.parametrize("technique", [learning.Learning(1), learning.Learning(2), guided.Guided(1)])
@pytest.mark.parametrize("failed", [(0, 1, 0, 1, 1, 0, 0), (0, 0, 0, 0, 0, 0, 1), (1,) * 7])
@pytest.mark.parametrize("scores", [(0, 1, 0, 1, 1, 0, 1), np.c_[[5, -1e300, 3, 0, 1, np.inf, 2], np.arange(7) % 3]])
def test_scores_leave_the_estimate_unbiased(scores, failed, technique, monkeypatch):
    monkeypatch.setattr(blocks, "_compiled_round", lambda: blocks.draw_round)
    monkeypatch.setattr(score_guide, "SORTING_TRUST", 0.5)  # So that a few outcomes can reorder the tests.
    population = Population.of(
        range(7), classes=list("xxxxyyy"), probability=[6, 1, 2, 1, 3, 1, 2], features=np.eye(7)[:, :3], scores=scores
    )
    bias, variance, estimated = enumerate_technique(technique, population, np.array(failed, bool), 3)
    assert abs(bias) < 1e-9
    assert 0 < variance <= estimated + 1e-12


@pytest.mark.parametrize("first_round", [1, 2])
@pytest.mark.parametrize("failed", [(0, 1, 0, 1, 1, 0, 0), (0, 0, 0, 0, 0, 0, 1), (1,) * 7])
@pytest.mark.parametrize("classes", ["xxxxyyy", "xyxyxyx", "xxxxxxx"])
def test_guided_is_unbiased_with_a_conservative_variance(classes, failed, first_round, monkeypatch):
    monkeypatch.setattr(blocks, "_compiled_round", lambda: blocks.draw_round)
    features = np.array([[1, 1, 1, 1, 0, 0, 0], [0, 1, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 1, 1]]).T
    population = Population.of(range(7), classes=list(classes), probability=[6, 1, 2, 1, 3, 1, 2], features=features)
    bias, variance, estimated = enumerate_technique(guided.Guided(first_round), population, np.array(failed, bool), 3)
    assert abs(bias) < 1e-9
    assert 0 < variance <= estimated + 1e-12


@pytest.mark.parametrize(
    ("sample", "estimate", "variance"),
    [
        ([0, 1], 0.386206896552, 0.071914387634),
        ([1, 2, 5], 0.807173974808, 0.147442554086),
        ([0, 1, 3, 5, 7], 0.801782960099, 0.026253152463),
    ],
)
def test_murthys_estimator_is_the_sum_over_all_orders(sample, estimate, variance):
    chances = np.array([0.30, 0.25, 0.15, 0.12, 0.08, 0.05, 0.03, 0.02])[sample]
    y = np.array([0, 0.20, 0, 0.10, 0, 0.09, 0, 0.04])[sample]
    orders = {
        order: np.prod(chances[list(order)] / (1 - np.cumsum([0, *chances[list(order[:-1])]])))
        for order in permutations(range(len(sample)))
    }
    by_orders = sum(chance * y[order[0]] / chances[order[0]] for order, chance in orders.items()) / sum(orders.values())
    notes = np.column_stack([chances, np.full(len(sample), 1 - chances.sum())])
    weights = sde.murthy_weights(notes)
    assert weights @ y == pytest.approx(by_orders, abs=1e-11)
    assert (weights @ y, sde.variance(y, weights, notes)) == pytest.approx((estimate, variance), abs=1e-10)
