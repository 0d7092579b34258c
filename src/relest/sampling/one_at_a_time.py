"""Whole techniques and allocations that are written for one replication, in plain NumPy.

docs/adding-a-technique.md gives both contracts. Nothing that they return is trusted before it is checked.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from types import ModuleType
from typing import Any

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.errors import InputError
from relest.sampling.allocations.ais import AdaptiveImportance
from relest.sampling.allocations.base import Allocation, Evidence
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError, RunTests, Sample
from relest.sampling.user_code import load_file, mistake_in

_RESULT_KEYS = ("weights", "heaviest", "estimate", "variance")


class BadRequest(InputError):
    """A technique asked for tests that its contract does not allow."""


@dataclass(frozen=True)
class OneAtATime:
    """A technique from a module's `run(population, budget, run_tests, rng, **options)`."""

    module: ModuleType
    path: str
    options: Mapping[str, Any]

    @property
    def with_replacement(self) -> bool:
        return bool(getattr(self.module, "WITH_REPLACEMENT", False))

    def run(
        self, population: Population, run_tests: RunTests, budget: int, replications: int, rng: np.random.Generator
    ) -> Sample:
        population = _read_only(population)
        rows = [self._replication(population, run_tests, budget, rng) for _ in range(replications)]
        most = max(len(row.tests) for row in rows)

        def padded(name: str, mode: Any) -> Any:
            """A replication that spent less is filled up with repeats of its last test that count for nothing."""
            return np.array([np.pad(getattr(row, name), (0, most - len(row.tests)), mode) for row in rows])

        return Sample(
            failure_probability=np.array([row.estimate for row in rows]),
            variance=np.array([row.variance for row in rows]),
            tests=padded("tests", "edge"),
            failed=padded("failed", "constant"),
            stakes=padded("stakes", "constant"),
            heaviest_stake=np.array([row.heaviest for row in rows]),
            interval_variance=np.array([row.variance * row.has_variance for row in rows]),
        )

    def _replication(
        self, population: Population, run_tests: RunTests, budget: int, rng: np.random.Generator
    ) -> "_Replication":
        tester = _Tester(self.path, run_tests, population.size, budget, self.with_replacement)
        try:
            result = self.module.run(population, budget, tester.run_tests, rng, **self.options)
        except Exception as error:
            if tester.stopped_by is None and not isinstance(error, BudgetError):
                raise mistake_in(self.path, "`run` stops", error) from None
            raise tester.stopped_by or error from None
        if tester.stopped_by:
            raise tester.stopped_by
        tests, failed = np.array(tester.tests, dtype=np.int64), np.array(tester.failed, dtype=bool)
        given = self._checked(result, len(tests))
        weights, probability = given["weights"], population.probability[tests]
        y = probability * failed
        # A weight need not be one over a chance of its own, so the stake takes no credit for a small pool.
        stakes = probability * np.abs(weights)
        variance = given.get("variance", np.square(weights * y).sum())
        estimate = given.get("estimate", (weights * y).sum())
        heaviest = max(float(given.get("heaviest", 1.0)), stakes.max())
        return _Replication(float(estimate), float(variance), tests, failed, stakes, heaviest, "variance" in given)

    def _checked(self, result: object, count: int) -> dict[str, Floats]:
        problem = f"a dict with `weights`, and perhaps {', '.join(f'`{key}`' for key in _RESULT_KEYS[1:])}"
        if isinstance(result, Mapping) and "weights" in result and set(result) <= set(_RESULT_KEYS):
            try:
                given = {key: np.asarray(value, dtype=float) for key, value in result.items()}
            except (TypeError, ValueError):
                given = {"weights": np.array(np.nan)}
            numbers = [value for key, value in given.items() if key != "weights"]
            if not all(np.isfinite(value).all() for value in given.values()) or any(one.ndim for one in numbers):
                problem = "finite numbers: an array for `weights`, and one number for each other key"
            elif not count or given["weights"].shape != (count,):
                problem = f"one weight for each of the {count} tests that it ran, and it must run at least one"
            elif min(given.get("heaviest", 0), given.get("variance", 0)) < 0:
                problem = "no negative `heaviest` or `variance`"
            else:
                return given
        raise InputError(f"{self.path}: `run` must return {problem}.")


@dataclass(frozen=True)
class _Replication:
    estimate: float
    variance: float
    tests: Integers
    failed: Flags
    stakes: Floats
    heaviest: float
    has_variance: bool


class _Tester:
    """Runs tests for one replication, as far as the budget goes."""

    def __init__(self, path: str, run_tests: RunTests, size: int, budget: int, with_replacement: bool) -> None:
        self._path, self._run, self._size, self._budget, self._repeats = path, run_tests, size, budget, with_replacement
        self.tests: list[int] = []
        self.failed: list[bool] = []
        self._distinct: set[int] = set()
        self.stopped_by: Exception | None = None
        """What ended the testing. It stands even if the technique catches it."""

    def run_tests(self, given: Any) -> Flags:
        try:
            if self.stopped_by:
                raise self.stopped_by
            tests = np.atleast_1d(given)
            if not tests.size:
                return np.zeros(0, dtype=bool)
            self._check(tests)
            failed = self._run(tests[None])[0]
        except Exception as error:
            self.stopped_by = error
            raise
        self.tests += tests.tolist()
        self.failed += failed.tolist()
        return failed.copy()

    def _check(self, tests: Integers) -> None:
        if tests.ndim != 1 or tests.dtype.kind not in "iu" or tests.min() < 0 or tests.max() >= self._size:
            problem = f"tests that are no positions in the pool. Pass whole numbers from 0 to {self._size - 1}"
        elif (count := len(self.tests) + len(tests)) > self._budget:
            problem = f"{count} tests on a budget of {self._budget}. Keep within the budget"
        else:
            self._distinct.update(tests.tolist())
            if self._repeats or len(self._distinct) == count:
                return
            problem = "a test twice. Draw distinct tests, or set WITH_REPLACEMENT = True in the file"
        raise BadRequest(f"{self._path}: `run` asks for {problem}.")


def _read_only(population: Population) -> Population:
    views: dict[str, Any] = {}
    for field in fields(population):
        if isinstance(values := getattr(population, field.name), np.ndarray):
            views[field.name] = values.view()
            views[field.name].flags.writeable = False
    return replace(population, **views)


def allocation_from(path: str) -> type[Allocation]:
    """From a file's `shares(domains, evidence, size)`, and its `rounds(domains, budget)` if it has one."""
    module = load_file(path, "shares")

    def call(function: str, *arguments: Any) -> Any:
        try:
            return np.asarray(getattr(module, function)(*arguments), dtype=float)
        except Exception as error:
            raise mistake_in(path, f"`{function}` stops", error) from None

    class FromFile(AdaptiveImportance):
        def rounds(self) -> list[int]:
            if not hasattr(module, "rounds"):
                return super().rounds()
            sizes = call("rounds", self.domains, self.budget)
            if sizes.ndim != 1 or (sizes % 1 != 0).any() or (sizes < 0).any() or sizes.sum() != self.budget:
                raise InputError(f"{path}: `rounds` must return whole numbers that sum to the budget, {self.budget}.")
            return [int(size) for size in sizes if size]

        def shares(self, evidence: Evidence, size: int) -> Floats:
            rows = []
            for row in range(len(evidence.tests)):
                own = Evidence(*(getattr(evidence, field.name)[row].copy() for field in fields(evidence)))
                rows.append(call("shares", self.domains, own, size))
                if rows[-1].shape != (len(self.domains),) or not (np.isfinite(rows[-1]) & (rows[-1] >= 0)).all():
                    raise InputError(
                        f"{path}: `shares` must return a finite weight of 0 or more for each of the "
                        f"{len(self.domains)} domains, not {rows[-1]}. No test has run before the first round."
                    )
            return np.array(rows)

    return FromFile
