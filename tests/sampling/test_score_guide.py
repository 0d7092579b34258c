import numpy as np
import pytest
from scipy.optimize import minimize

from relest.sampling import score_model
from relest.sampling.population import Population
from relest.sampling.replication import replicate
from relest.sampling.techniques import builtin

SIZE = 2000
RNG = np.random.default_rng(1)
FAILED = RNG.random(SIZE) < 0.2
GOOD, NOISE = 3 * FAILED + RNG.normal(size=SIZE), RNG.normal(size=(SIZE, 3))
POOL = Population.of(range(SIZE), classes=np.arange(SIZE) % 5, features=RNG.random((SIZE, 8)) < 0.3)


def drawn(population, name):
    return builtin(name).run(population, FAILED.__getitem__, 100, 2, np.random.default_rng(2)).tests.tolist()


@pytest.mark.parametrize("name", ["learning", "guided"])
def test_constant_scores_and_a_change_of_scale_change_no_draw(name):
    assert drawn(POOL.with_scores(np.ones((SIZE, 2))), name) == drawn(POOL, name)
    assert drawn(POOL.with_scores(np.exp(20 * GOOD)), name) == drawn(POOL.with_scores(GOOD), name) != drawn(POOL, name)


@pytest.mark.parametrize(
    ("name", "scores", "most"),
    [
        ("learning", GOOD, 0.4),
        ("learning", -GOOD, 0.4),
        ("learning", GOOD > 1.5, 0.5),
        ("learning", np.c_[NOISE, GOOD], 0.5),
        ("learning", NOISE, 1.15),
        ("guided", -GOOD, 0.5),
    ],
)
def test_error_and_coverage_against_operational_testing(name, scores, most):
    found = replicate(builtin(name), POOL.with_scores(scores), FAILED, 200, 200, np.random.default_rng(3))
    assert found.mse < most * FAILED.var() / 200
    assert found.coverage >= 0.93


def test_the_fit_is_the_mode_that_scipy_finds():
    terms, failed = score_model.score_terms(GOOD[:200, None]).T.astype(float), FAILED[:200]
    deviations = np.array([score_model.INTERCEPT_SD, *[score_model.SLOPES_SD / 2**0.5] * 2])

    def loss(weights):
        log_odds = weights[0] + terms @ weights[1:]
        return np.logaddexp(0, np.where(failed, -log_odds, log_odds)).sum() + np.square(weights / deviations).sum() / 2

    model = score_model.ScoreModel(2, 1)
    *_, fit = (model.fit(terms[None], np.zeros((1, 200)), failed[None]) for _ in range(3))
    assert np.r_[fit.intercept[0], fit.slopes[0]] == pytest.approx(minimize(loss, np.zeros(3)).x, abs=1e-3)
