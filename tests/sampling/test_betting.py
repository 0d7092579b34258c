"""Each guarantee, by enumerating every course that a run on a tiny pool can take."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from relest.sampling.betting import Estimates, independent_draws, successive_draws
from relest.sampling.steering import ScorePredictor, Steering
from relest.sampling.usage_log import UsageLog

USE = np.array([0.35, 0.3, 0.2, 0.1, 0.05])
RISK = 0.3
"""So large that a pool of five can be passed wrongly at all."""


def errs(draws, total):
    return np.array(
        [draws.first_shown_at_most(total - 1e-12, RISK) is not None, draws.shows_above(total + 1e-12, RISK)]
    )


@pytest.mark.parametrize("share", [0.2, 0.5])
def test_independent_draws_as_of_a_log_or_of_varying_outcomes(share):
    plan, wrong = independent_draws(np.zeros(10, int), 0), 0
    for values in product((0.0, 1.0), repeat=10):
        wrong += errs(Estimates(plan, np.array(values), 0), share) * np.prod(np.where(values, share, 1 - share))
    assert 0 < wrong[0] <= RISK and wrong[1] <= RISK


def test_two_releases():
    worst = np.zeros(2)
    orders = [np.array(order) for order in permutations(range(5))]
    for values in map(np.array, product((-1.0, 0.0, 1.0), repeat=3)):
        values, wrong = np.append(values, [0, 1]), 0
        for order in orders:
            plan = successive_draws(order, USE, -1)
            wrong += errs(Estimates(plan, values[order[:4]], -1), USE @ values) * np.prod(plan.settled / plan.scale)
        worst = np.maximum(worst, wrong)
    assert worst[0] > 0 and worst.max() <= RISK


class Fixed:
    def __init__(self, chances):
        self.chances = lambda: np.array(chances)


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("chances", [[0.01, 0.9, 0.01, 0.9, 0], [0.9, 0.01, 0.9, 0.01, 1], [0.3] * 5])
def test_steered_draws_are_unbiased_in_range_and_keep_the_risk(chances, replace, monkeypatch):
    failed = np.array([0.0, 1, 0, 1, 0])
    total, wrong, mean = USE @ failed, 0, 0
    sizes = USE * np.sqrt(np.multiply(chances, np.subtract(1, chances)) + total / 5)
    for order in map(np.array, product(range(5), repeat=4) if replace else permutations(range(5), 4)):
        monkeypatch.setattr(Steering, "_pick", lambda *_, order=order: order)
        plan = Steering(USE, Fixed(chances), total, None, replace=replace).plan(order[:0], failed[:0])
        chance = np.prod(sizes[order] / (sizes.sum() - (not replace) * (np.cumsum(sizes[order]) - sizes[order])))
        each = plan.offset + plan.scale * failed[order]
        assert (plan.bottom - 1e-12 <= each).all() and (each <= plan.top + 1e-12).all()
        mean += chance * (each + np.append(0, np.cumsum(plan.settled * failed[order]))[:-1])
        wrong += chance * errs(Estimates(plan, failed[order], 0), total)
    assert mean == pytest.approx([total] * 4) and wrong.max() <= RISK


@pytest.mark.parametrize("replace", [False, True])
def test_tests_are_drawn_in_proportion_to_use_and_size(replace):
    chances, rng = np.array([0.01, 0.5, 0.01, 0.5, 0.2]), np.random.default_rng(1)
    first = [
        Steering(USE, Fixed(chances), 0.05, rng, replace=replace).plan(USE[:0], USE[:0]).tests[0] for _ in range(2000)
    ]
    sizes = USE * np.sqrt(chances * (1 - chances) + 0.01)
    low, high = binom.interval(0.9999, 2000, sizes / sizes.sum())
    assert ((low <= np.bincount(first)) & (np.bincount(first) <= high)).all()


@given(st.lists(st.floats(allow_nan=False), min_size=5, max_size=5), st.lists(st.booleans(), min_size=5, max_size=5))
def test_any_scores_give_chances(scores, failed):
    predictor = ScorePredictor(np.array([scores, scores[::-1]]).T, USE, 0.05)
    predictor.learn(np.arange(5), np.array(failed))
    assert ((predictor.chances() > 0) & (predictor.chances() < 1)).all()


def test_a_replay_takes_each_unmet_event_once_and_a_test_of_its_group():
    log = UsageLog(np.array([3, 0, 400]), np.array([2, 0, 1, 2, 0]), met=np.array([0, 7]))
    events, tests = log.replay(np.random.default_rng(1))
    assert sorted(events) == sorted(set(range(403)) - {0, 7})
    assert (log.group[tests] == np.where(events < 3, 0, 2)).all() and 150 < (tests == 0).sum() < 250
