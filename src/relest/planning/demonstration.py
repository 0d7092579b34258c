"""How many tests show that a failure rate is below a limit: the three models of Zhao, Wang and Sun."""

from math import ceil, e, log, log1p

from relest.errors import InputError
from relest.planning.checks import check_fraction, check_positive

_MOST_TESTS = 2**53
# Where the exact answer is a whole number, rounding error must not add a test.
_SLACK = 1e-12


def demonstration_tests(failure_rate: float, confidence: float, prior: tuple[float, float] | None = None) -> int:
    """The fewest tests in a row that must pass to show a failure rate of at most `failure_rate`.

    The tests are drawn by the operational profile. Without `prior` this is the classical rule,
    (1 − θ₀)ᴺ ≤ α (Zhao, Wang and Sun, Eq. 2). With a Beta(a, b) prior on the failure rate it is their
    Eq. 1, read as P(θ ≤ θ₀) ≥ 1 − α under Beta(a, b + N), which the prior alone may meet.

    >>> demonstration_tests(0.001, 0.99)
    4603
    >>> demonstration_tests(0.001, 0.99, prior=(0.66, 18.32))
    3751
    """
    check_fraction("failure rate", failure_rate, 0.001)
    check_fraction("confidence", confidence, 0.99)
    if prior is not None:
        return _beta_tests(failure_rate, confidence, *prior)
    tests = log1p(-confidence) / log1p(-failure_rate)
    if tests > _MOST_TESTS:
        raise _out_of_reach()
    return max(1, ceil(tests - min(tests * _SLACK, 1e-6)))


def _beta_tests(failure_rate: float, confidence: float, a: float, b: float) -> int:
    from scipy.special import betaincc

    check_positive("prior's A", a)
    check_positive("prior's B", b)

    def enough(tests: int) -> bool:
        return bool(betaincc(a, b + tests, failure_rate) <= (1 - confidence) * (1 + _SLACK))

    too_few, tests = -1, 1
    while not enough(tests):
        too_few, tests = tests, 2 * tests
        if tests > _MOST_TESTS:
            raise _out_of_reach()
    while tests - too_few > 1:
        middle = (too_few + tests) // 2
        too_few, tests = (too_few, middle) if enough(middle) else (middle, tests)
    return tests


def _out_of_reach() -> InputError:
    return InputError(f"That takes more than {_MOST_TESTS:.0e} tests. Give a higher failure rate.")


def pac_tests(failure_rate: float, confidence: float, dimension: int) -> int:
    """The PAC model's bound for a program of this pseudo-dimension, as printed under the paper's Table 4."""
    return ceil(32 / failure_rate * (2 * dimension * log(16 * e / failure_rate) + log(8 / confidence)))
