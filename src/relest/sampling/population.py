"""What a technique may know of a pool: everything but the outcomes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from relest.arrays import Flags, Floats, Integers
from relest.errors import InputError
from relest.sampling.features import Features
from relest.sampling.usage_log import UsageLog
from relest.spelling import DIFFERENCE, both, look_alikes, tell_look_alikes


@dataclass(frozen=True, eq=False)
class Population:
    """A pool of tests with its partition and profile. Every array has an entry a test.

    Make one with `Population.of`. Domains and classes are numbered from 0 in order of appearance,
    and a class lies within one domain.
    """

    tests: Sequence[Any]
    domain: Integers
    test_class: Integers
    boundary: Flags
    probability: Floats
    likelihood: Floats
    domain_names: tuple[str, ...]
    features: Features | None = None
    scores: Floats | None = None
    """A row a test, with one or more numbers that are higher where a failure is likelier."""
    log: UsageLog | None = None
    """Set where `probability` is only counted from a sample of use."""

    @classmethod
    def of(
        cls,
        tests: Sequence[Any],
        *,
        domains: ArrayLike | None = None,
        classes: ArrayLike | None = None,
        boundary: ArrayLike | None = None,
        probability: ArrayLike | None = None,
        likelihood: ArrayLike | None = None,
        features: Any = None,
        scores: ArrayLike | None = None,
        sampled: bool = False,
    ) -> Self:
        """Describe a pool. `probability` may be usage counts; what is left out is the same for all tests.

        `features` is an array of 0 and 1 with a row a test, dense or sparse. The technique `guided` learns from it.
        `scores` has a number or a row of numbers for each test, higher where a failure is likelier.
        With `sampled`, `probability` holds the counts of a usage log, and every bound allows for the log's size.
        """
        size = len(tests)
        if size == 0:
            raise InputError("The pool has no tests. Give at least one.")
        domain, names = _labels("domains", domains, size)
        class_label, class_names = _labels("classes", classes, size)
        weights = _column("probability", probability, size, 1.0, float)
        shares, test_class = _shares("probability", weights), _number(domain * len(class_names) + class_label)[0]
        _check_spelling("domains", names, np.bincount(domain, shares))
        if class_names != names:
            _check_spelling("classes", class_names, np.bincount(class_label, shares))
        return cls(
            tests=tests,
            domain=domain,
            test_class=test_class,
            boundary=_column("boundary", boundary, size, False, bool),
            probability=shares,
            likelihood=_positive(_column("likelihood", likelihood, size, 1.0, float)),
            domain_names=tuple(names),
            features=None if features is None else Features.of(features, size),
            scores=None if scores is None else _scores(scores, size),
            log=UsageLog.from_counts(weights, test_class, domain) if sampled else None,
        )

    def with_profile(self, probability: Floats, log: UsageLog | None = None) -> Self:
        return replace(self, probability=_shares("probability", probability), log=log)

    def with_scores(self, scores: ArrayLike | None) -> Self:
        return replace(self, scores=None if scores is None else _scores(scores, self.size))

    def with_likelihood(self, likelihood: Floats) -> Self:
        return replace(self, likelihood=_positive(likelihood))

    def with_features(self, features: Features | None) -> Self:
        return replace(self, features=features)

    def as_one_domain(self) -> Self:
        return replace(self, domain=np.zeros_like(self.domain), domain_names=("all",))

    def subset(self, tests: Integers) -> Self:
        """These tests alone, which stand in `tests` by their numbers in the whole pool."""
        domain, numbers = _number(self.domain[tests])
        return replace(
            self,
            tests=tests.tolist(),
            domain=domain,
            test_class=_number(self.test_class[tests])[0],
            boundary=self.boundary[tests],
            probability=self.probability[tests],
            likelihood=self.likelihood[tests],
            domain_names=tuple(self.domain_names[number] for number in numbers),
            features=self.features and self.features.subset(tests),
            scores=None if self.scores is None else self.scores[tests],
            log=None,
        )

    @property
    def size(self) -> int:
        return len(self.domain)

    @cached_property
    def domain_probability(self) -> Floats:
        return np.asarray(np.bincount(self.domain, self.probability, len(self.domain_names)), float)

    @cached_property
    def relative_likelihood(self) -> Floats:
        """The likelihood, scaled to a mean of 1 under the profile."""
        return self.likelihood / (self.likelihood * self.probability).sum()

    @cached_property
    def by_domain_and_class(self) -> tuple[Integers, Integers]:
        """The tests in that order, and their classes numbered along it."""
        order = np.lexsort((self.test_class, self.domain))
        return order, np.cumsum(np.diff(self.test_class[order], prepend=-1) != 0) - 1


def _column(name: str, given: ArrayLike | None, size: int, default: object, kind: type) -> Any:
    if given is None:
        return np.full(size, default)
    try:
        values: Any = np.asarray(given, dtype=kind)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}. Give one {kind.__name__} a test.") from None
    if values.shape != (size,):
        raise InputError(f"{name} has {values.size} values for {size} tests. Give one value a test.")
    return values


def _labels(name: str, given: ArrayLike | None, size: int) -> tuple[Integers, list[str]]:
    """Numbered like `_number`, but with no array of strings, which pads each to the length of the longest."""
    if given is None:
        return np.zeros(size, np.int64), ["all"]
    labels = _column(
        name, given, size, None, str if isinstance(given, np.ndarray) and given.dtype != object else object
    )
    numbers: dict[str, int] = {}
    texts = (label.decode() if isinstance(label, bytes) else str(label) for label in labels.tolist())
    return np.fromiter((numbers.setdefault(text, len(numbers)) for text in texts), np.int64, size), list(numbers)


def _scores(given: ArrayLike, size: int) -> Floats:
    try:
        scores = np.asarray(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"scores: {error}. Give a number, or a row of numbers, for each test.") from None
    if scores.ndim not in (1, 2) or len(scores) != size or not scores.size:
        raise InputError(f"scores has the shape {scores.shape} for {size} tests. Give a number or a row for each test.")
    scores = scores.reshape(size, -1)
    if (wrong := np.flatnonzero(np.isnan(scores).any(axis=1))).size:
        raise InputError(f"A score of test number {wrong[0] + 1} is no number. Give it one, such as the median.")
    return scores


def _number(labels: Any) -> tuple[Integers, Any]:
    """Number labels in order of appearance, so that renaming one changes no result."""
    names, first, codes = np.unique(labels, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return np.argsort(order)[codes], names[order]


def _check_spelling(kind: str, names: list[str], use: Any) -> None:
    """A second spelling is harmless, unless the look-up that gave the probabilities missed it."""
    groups = look_alikes(names)
    is_used = dict(zip(names, use > 0, strict=True))
    for group in groups:
        unused, *_, used = sorted(group, key=is_used.__getitem__)
        if is_used[used] and not is_used[unused]:
            raise InputError(
                f"The {kind} {both(used, unused)} differ {DIFFERENCE}, and the second has no probability. "
                "Spell them alike and give its tests their use, or rename one."
            )
    tell_look_alikes(kind, groups)


def _check_weights(name: str, values: Floats) -> None:
    wrong = np.flatnonzero(~np.isfinite(values) | (values < 0))
    if wrong.size:
        raise InputError(
            f"{name} of test number {wrong[0] + 1} is {values[wrong[0]]}. Give a number that is 0 or more."
        )


def _shares(name: str, weights: Floats) -> Floats:
    _check_weights(name, weights)
    if not weights.any():
        raise InputError(f"{name} is 0 for every test. Give at least one test a positive value.")
    return weights / weights.sum()


def _positive(likelihood: Floats) -> Floats:
    """Lift zeros to a hundredth of the mean: a test that cannot be drawn would bias the estimate."""
    _check_weights("likelihood", likelihood)
    if not likelihood.any():
        return np.ones_like(likelihood, dtype=float)
    return np.where(likelihood > 0, likelihood, likelihood.mean() / 100)
