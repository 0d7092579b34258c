"""What an assessment finds."""

from dataclasses import dataclass, field
from typing import Any, Literal

Stop = Literal["demonstrated", "out of reach", "budget spent", "outcomes change", "log too short"]


@dataclass(frozen=True)
class Recheck:
    """How many failures and passes were run again, and the tests whose second outcome differs from the first."""

    failures: int
    passes: int
    failed_then_passed: tuple[Any, ...]
    passed_then_failed: tuple[Any, ...]

    @property
    def disagreements(self) -> tuple[Any, ...]:
        return self.failed_then_passed + self.passed_then_failed


@dataclass(frozen=True)
class Suspect:
    """A feature that goes with failures: of the `tests` that were run and have it, `failures` failed."""

    feature: str
    failures: int
    tests: int
    alike: int
    """How many other features explain these failures just as well."""


@dataclass(frozen=True)
class Assessment:
    """`lower` and `upper` are a two-sided interval at `confidence`, and `lower_bound` is a one-sided bound.

    A technique with replacement may draw a test twice. It then counts twice in `tests_run` and
    `failures`, but runs once, unless outcomes may vary. Otherwise every figure takes them to be repeatable.
    """

    reliability: float
    lower: float
    upper: float
    lower_bound: float
    confidence: float
    tests_run: int
    distinct_tests: int
    failures: int
    failing_tests: tuple[Any, ...]
    technique: str
    seed: int
    guaranteed: bool = False
    """Whether the bound and the interval hold by proof. If not, their coverage was only measured."""
    stopped: Stop = "budget spent"
    """Why no more tests were run. Only `certify` stops early."""
    trace: tuple[tuple[int, float], ...] = field(default=(), repr=False)
    """Pairs of tests run and lower bound. Only `certify` has a bound before its end."""
    recheck: Recheck | None = None
    """What the reruns found, if any were asked for."""
    suspects: tuple[Suspect, ...] = ()
    """The few features that best explain the failures, if the population has features."""
    exact: float | None = None
    """The reliability itself, where the input holds every outcome."""
    ceiling: float = 1.0
    """No target above this is demonstrated: known failures refute it, or only the `normal` bound reaches it."""
    events_needed: int | None = None
    """If the usage log is too short for the target: how many events it needs, should all the others pass."""

    def __post_init__(self) -> None:
        # Adding 0 turns -0.0, which would be printed with its sign, into 0.0.
        for name in ("reliability", "lower", "upper", "lower_bound"):
            object.__setattr__(self, name, getattr(self, name) + 0.0)
        object.__setattr__(self, "trace", tuple((tests, bound + 0.0) for tests, bound in self.trace))

    @property
    def outcomes_change(self) -> bool:
        """Whether a rerun disagreed. If so, nothing is exact, guaranteed or demonstrated."""
        return bool(self.recheck and self.recheck.disagreements)

    def demonstrates(self, target: float) -> bool:
        """Whether reliability is shown to be at least `target`, at `confidence`."""
        return min(self.lower_bound, self.ceiling) >= target and not self.outcomes_change


@dataclass(frozen=True)
class Difference:
    """The new release's reliability less the old one's. The interval and the bound are as in an `Assessment`."""

    difference: float
    lower: float
    upper: float
    lower_bound: float
    confidence: float
    margin: float
    demonstrated: bool
    """Whether the new release is shown to be less than `margin` below the old one."""
    tests_run: int
    """Each ran on both releases."""
    distinct_tests: int
    regressions: tuple[Any, ...]
    """The tests that only the new release failed."""
    fixes: tuple[Any, ...]
    seed: int
    stopped: Stop
    guaranteed: bool = True
    events_needed: int | None = None
    exact: float | None = None
    """The difference itself, where the input holds every outcome."""
