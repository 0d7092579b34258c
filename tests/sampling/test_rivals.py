"""The published rivals: exact unbiasedness, their sources' formulas, and what they make of a prediction."""

import numpy as np
import pytest
from support.enumeration import every_outcome

from relest.sampling.population import Population
from relest.sampling.replication import replicate
from relest.sampling.settings import TechniqueSettings
from relest.sampling.techniques import builtin
from relest.sampling.whole import _successive, deepest, lure
from relest.sampling.whole._prediction import score_of
from relest.sampling.whole.clustered import Clustered
from relest.seeds import stream

RIVALS = ["gradient", "clustered", "deepest", "difference", "lure"]
SMALL = Population.of(range(6), probability=[5, 1, 3, 2, 8, 1], scores=[0.1, 0.9, 0.0, 0.8, 0.2, 1.0])
TESTS = np.arange(2000)
FAILED = TESTS % 10 == 0


def run(technique, population, failed, budget, replications=1):
    return technique.run(population, lambda tests: failed[tests], budget, replications, stream("rivals"))


@pytest.mark.parametrize("failed", [(0, 1, 0, 1, 1, 0), (1, 0, 1, 0, 0, 0)])
@pytest.mark.parametrize("name", ["deepest", "difference", "lure", "clustered"])
def test_estimate_and_variance_are_unbiased_by_enumeration(name, failed, monkeypatch):
    plain = getattr(_successive.draw, "py_func", _successive.draw)
    for module in (_successive, deepest, lure):
        monkeypatch.setattr(module, "draw", plain)
    failed, is_clustered = np.array(failed, dtype=bool), name == "clustered"
    technique = Clustered(tests_a_cluster=2) if is_clustered else builtin(name)
    outcomes = every_outcome(lambda: run(technique, SMALL, failed, 4 if is_clustered else 3))
    chance, estimate, variance = np.transpose([(p, s.failure_probability[0], s.variance[0]) for p, s in outcomes])
    errors = estimate - SMALL.probability[failed].sum()
    assert abs(chance @ errors) < 1e-9
    if name in ("difference", "lure", "clustered"):  # So small a pool has a weight of ½.
        assert chance @ variance >= chance @ errors**2 > 0
    else:
        assert chance @ variance == pytest.approx(chance @ errors**2)


def test_lure_has_the_weights_of_its_paper():
    size, budget, score = 30, 12, np.linspace(0, 1, 30)
    failed = np.arange(size) % 3 == 0
    sample = run(builtin("lure"), Population.of(range(size), scores=score), failed, budget)
    loss, total = np.maximum(score, 0.2 * score.mean()), 0
    for step, test in enumerate(sample.tests[0], 1):
        chance = loss[test] / loss.sum()
        total += failed[test] * (1 + (size - budget) / (size - step) * (1 / ((size - step + 1) * chance) - 1))
        loss[test] = 0
    assert sample.failure_probability[0] == pytest.approx(total / budget, rel=1e-5)


@pytest.mark.parametrize("name", ["difference", "clustered"])
def test_with_nothing_to_go_by_it_is_the_plain_mean(name):
    sample = run(builtin(name), Population.of(TESTS), FAILED, 200, 500)
    assert sample.failure_probability == pytest.approx(sample.failed.mean(axis=1), abs=1e-6)
    assert sample.variance.mean() == pytest.approx(0.09 / 200 * 1800 / 1999, rel=0.03)


def test_deepest_steers_four_draws_in_five():
    sample = run(builtin("deepest"), Population.of(TESTS, scores=FAILED), FAILED, 20, 2000)
    assert sample.failed[:, 0].mean() == pytest.approx(0.1, abs=0.025)
    assert sample.failed[:, 1:].mean() == pytest.approx(0.8 + 0.2 * 0.1, abs=0.01)


def test_gradient_tends_to_neymans_allocation():
    population = Population.of(TESTS, domains=TESTS % 2)
    sample = run(builtin("gradient"), population, (TESTS % 4 == 1) | (TESTS % 20 == 0), 1000, 50)
    assert (sample.tests % 2).mean() == pytest.approx(0.5 / (0.5 + 0.3), abs=0.02)


@pytest.mark.parametrize("given", ["scores", "features"])
@pytest.mark.parametrize("name", RIVALS)
def test_a_good_prediction_lowers_the_error(name, given):
    flag = FAILED ^ (TESTS % 101 == 0)
    population = Population.of(TESTS, **{given: flag[:, None]})
    found = replicate(builtin(name), population, FAILED, 150, 400, stream(name, given))
    helps = given == "scores" or TechniqueSettings.model_validate(name).uses_features
    assert (found.mse < 0.7 * 0.09 / 150) == helps
    assert found.coverage >= 0.92
    assert name == "gradient" or abs(found.bias) < 4 * found.bias_se


def test_scores_of_any_scale_run_from_0_to_1():
    scores = np.column_stack([[-np.inf, -1e308, 0, 1e308, np.inf], np.ones(5)])
    assert score_of(Population.of(range(5), scores=scores)).tolist() == [0, 0, 0.5, 1, 1]
    assert score_of(Population.of(range(5), scores=np.ones(5))) is None
