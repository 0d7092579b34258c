import doctest
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import chisquare

import relest
from relest.planning import demonstration, designs, effort, representativeness
from relest.planning.effort_trial import Goal, try_procedure
from relest.sampling.allocations.fully_sequential import FullySequential
from relest.sampling.allocations.two_stage import TwoStage
from relest.sampling.settings import RoundSettings

PILOT = ([1 / 2, 1 / 3, 1 / 10, 1 / 15], [10] * 4, [2, 1, 0, 3], 0.05)
BY_KIND, BY_SPREAD = [0.5, 0.333, 0.1, 0.067], [0.3, 0.4, 0.2, 0.1]


@pytest.mark.parametrize("module", [demonstration, effort, representativeness])
def test_the_documented_examples(module):
    failures, tried = doctest.testmod(module)
    assert tried and not failures


@pytest.mark.parametrize(
    ("prior", "tests"),
    [(None, 4603), ((1, 1), 4602), ((1.37, 116.75), 5288), ((2.2, 37.77), 6965), ((1.04, 41.73), 4652)],
)
def test_tests_to_demonstrate(prior, tests):
    assert relest.demonstration_tests(0.001, 0.99, prior) == tests


@given(st.floats(1e-5, 0.5), st.floats(0.5, 0.999), st.floats(0.1, 5), st.floats(0.1, 200))
def test_the_beta_model_gives_the_fewest_tests_that_suffice(rate, confidence, a, b):
    tests = relest.demonstration_tests(rate, confidence, (a, b))
    assert stats.beta.cdf(rate, a, b + tests) >= confidence - 1e-9
    assert tests == 0 or stats.beta.cdf(rate, a, b + tests - 1) < confidence + 1e-9


def test_pac_as_printed():
    assert [demonstration.pac_tests(0.001, 0.99, size) for size in (9, 32, 39)] == pytest.approx(
        [6.2187e6, 2.1940e7, 2.6725e7], rel=2e-5
    )


def test_li_and_luos_case_study():
    plan = relest.minimal_tests(*PILOT, 0.95)
    assert (plan.tests, round(plan.unrounded, 1), sum(plan.allocation.values())) == (212, 211.7, 212)
    assert "no failure in '3'" in plan.warnings[0]
    assert relest.minimal_tests(*PILOT, 0.99).tests == 366
    assert relest.minimal_tests(*PILOT, 0.99, quantile=2.58).tests == 367


def test_the_other_forms_of_the_plan_follow_cochran():
    profile, deviations = np.array(PILOT[0]), np.sqrt([16 / 90, 9 / 90, 0, 21 / 90])
    target, costs = (0.05 / stats.norm.ppf(0.975)) ** 2, np.array([1, 4, 1, 9])

    def size(**options):
        return relest.minimal_tests(*PILOT, 0.95, **options).unrounded

    assert size(allocation="neyman") == pytest.approx((profile @ deviations) ** 2 / target)
    weighted = profile * deviations
    assert size(allocation="cost", costs=costs) == pytest.approx(
        weighted @ costs**0.5 * (weighted @ costs**-0.5) / target
    )
    assert size(pool_size=1000) == pytest.approx(size() / (1 + size() / 1000))
    assert size(relative=True) == pytest.approx(size() / (profile @ [0.2, 0.1, 0, 0.3]) ** 2)


def test_the_procedure_keeps_its_promise_only_with_a_telling_pilot():
    profile, goal, rng = np.array([0.6, 0.4]), Goal(0.01, 0.95, "proportional"), np.random.default_rng(1)
    assert try_procedure(profile, np.array([0.3, 0.1]), goal, 500, 0, 4000, rng).limit_met == pytest.approx(
        0.95, abs=0.012
    )
    assert try_procedure(profile, np.array([0.03, 0.02]), goal, 10, 0, 4000, rng).limit_met < 0.5


@pytest.mark.parametrize(
    ("profile", "tests", "chi2", "p_value"),
    [
        (BY_KIND, [2, 1, 1, 1], 2.186, 0.535),
        (BY_KIND, [6, 3, 1, 1], 0.268, 0.966),
        (BY_SPREAD, [1, 6, 4, 0], 4.758, 0.190),
    ],
)
def test_brown_and_lipows_examples(profile, tests, chi2, p_value):
    found = relest.evaluate(profile, tests, [0] * 4)
    assert (found.chi2, found.representativeness) == pytest.approx((chi2, p_value), abs=6e-4)
    assert found.chi2 == pytest.approx(stats.chisquare(tests, sum(tests) * np.array(profile)).statistic)


def test_an_untested_subset_is_reported_with_its_bound():
    found = relest.evaluate(BY_SPREAD, [1, 6, 4, 0], [0, 0, 1, 0])
    assert (found.operational_reliability, found.pessimistic_reliability) == pytest.approx((0.95, 0.85))
    assert "No test covers '4'" in found.warnings[0]


@given(st.lists(st.integers(0, 6), min_size=3, max_size=3).filter(any), st.integers(1, 6))
def test_the_best_additions_are_optimal(tests, count):
    profile, tests = np.array([0.55, 0.3, 0.15]), np.array(tests)
    options = (added for added in product(range(count + 1), repeat=3) if sum(added) == count)
    least = min(representativeness.chi2_terms(profile, tests + added).sum() for added in options)
    assert representativeness.best_order(profile, tests, count)[1][-1] == pytest.approx(least, abs=1e-9)


def test_the_papers_rule_can_add_to_an_overtested_subset_for_ever():
    stuck = relest.plan_additions([0.1, 0.9], [5, 1], 0.9, rule="largest-term")
    assert (stuck.tests, stuck.reason) == (0, "Adding up to 10,000 tests does not bring representativeness to 0.9.")
    fewest = next(n for n in range(99) if chisquare([5, 1 + n], [0.1 * (6 + n), 0.9 * (6 + n)]).pvalue >= 0.9)
    assert relest.plan_additions([0.1, 0.9], [5, 1], 0.9).allocation == {"1": 0, "2": fewest}


@pytest.mark.parametrize(
    ("reliability", "first", "optimal", "balanced", "appendix", "fully", "two_stage", "real"),
    [
        ((0.9, 0.3), 0.3, 337.5, 444, 370.0, 340, 368, 442),
        ((0.1, 0.8), 0.9, 192.2, 298, 210.7, 193, 499, 975),
    ],
)
def test_alanazis_designs(reliability, first, optimal, balanced, appendix, fully, two_stage, real):
    case = np.array([first, 1 - first]), np.array(reliability), 500
    fixed = [
        form(*case) * 1e6 for form in (designs.optimal_variance, designs.balanced_variance, designs.appendix_variance)
    ]
    assert fixed == pytest.approx([optimal, balanced, appendix], abs=0.06)

    def run(design, smoothing, replications):
        return designs.simulate(
            design, *case, RoundSettings(smoothing=smoothing), replications, np.random.default_rng(1)
        )

    assert run(FullySequential, 0.5, 1000).formula * 1e6 == pytest.approx(fully, rel=0.01)
    assert run(FullySequential, 0, 1000).mse * 1e6 > 10 * optimal
    staged = run(TwoStage, 0, 20_000)
    assert (staged.formula * 1e6, staged.mse * 1e6) == pytest.approx((two_stage, real), rel=0.07)
