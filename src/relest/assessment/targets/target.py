"""What `relest assess` is pointed at: a program to run, or a table to replay or to work through by hand."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from relest.arrays import Flags, Floats
from relest.assessment.targets.by_hand import read_pool_of_rows
from relest.assessment.targets.profile import read_profile
from relest.config.sampling import BOUNDARY_WEIGHT
from relest.errors import InputError
from relest.execution.pool import Pool
from relest.execution.result import shortened
from relest.sampling.features import Features
from relest.sampling.likelihood import boundary_likelihood
from relest.sampling.population import Population
from relest.sampling.usage_log import UsageLog
from relest.subjects.description.location import SubjectLocation
from relest.subjects.tables.input_rows import InputRows
from relest.subjects.tables.table import make_table, read_located
from relest.wording import counted, listed

if TYPE_CHECKING:
    from relest.assessment.targets.live import LiveTests
    from relest.subjects.coverage.measure import CoverageRun

MOST_INPUT = 2000


@dataclass(frozen=True)
class Target:
    name: str
    tests: Sequence[str]
    described: dict[str, Any]
    """The columns that describe the tests, as in a table subject."""
    program_digest: str
    pool_digest: str = ""
    replayed: Flags | None = None
    live: "LiveTests | None" = None
    left_out: str = ""
    """In words, the tests of a suite that are not in the pool."""
    hides_breakage: bool = False
    """Whether they may be missing because a module of the program cannot be imported."""
    circumstances: str = ""
    """What else the outcomes may depend on. If it differs, a finished assessment is not reused unasked."""
    setup: Mapping[str, str] = field(default_factory=dict)
    """The versions of the tools that build and run a program, and whether its tests run in the sandbox."""
    faults: Mapping[str, Flags] = field(default_factory=dict)
    """A table's outcomes for each fault."""
    pool: Pool | None = None
    """A program's tests."""
    coverage: "CoverageRun | None" = None
    """Set where the user has allowed an instrumented run of the pool."""
    as_read: Population | None = None
    """A table's own population. Making it again would repeat its notices."""
    pool_file: Path | None = None
    """The table of a pool that is run by hand."""
    table_file: Path | None = None
    """A table that may have columns of scores."""
    rows: InputRows | None = None
    """Set where each test is a row of inputs."""
    failures_from: str = ""
    """In words, what was read as failures, such as a table's columns."""
    doubt: str = ""
    """Why tests may be missing, so that no target can be demonstrated."""
    code_digest: str = ""
    """Of the program's own files, where `program_digest` also covers what is installed."""

    sees_program: bool = True
    """False where tests run by hand or by a command, so that the program may change unseen."""

    @property
    def own_seed(self) -> int:
        """A mended program must not be certified on the very tests that it was mended for."""
        return int((self.code_digest or self.program_digest)[:8], 16) if self.live else 1

    def input_of(self, position: int) -> str:
        """A test's row or command line, where it has one."""
        if self.rows:
            return " ".join(shortened(self.rows.as_json(position), MOST_INPUT).split("\n"))
        return self.described["command"][position] if "command" in self.described else ""

    def population(self, profile: Path | None, sampled: bool | None = False) -> Population:
        population = self.as_read or make_table(self.name, self.tests, self.described, {}).population
        if "likelihood" not in self.described:
            population = population.with_likelihood(boundary_likelihood(population, BOUNDARY_WEIGHT))
        if profile:
            return population.with_profile(*read_profile(profile, {"test": self.tests, **self.described}, sampled))
        return population.with_profile(population.probability, self._own_log(population)) if sampled else population

    def _own_log(self, population: Population) -> UsageLog:
        """A table's column of counts may be a sample too."""
        counts = np.asarray(self.described.get("probability", ()), dtype=float)
        if not counts.size or (counts % 1).any() or counts.sum() < 2:
            raise InputError(
                f"--profile-is sample needs the events, and {self.name} has no counts. Give the log as --profile."
            )
        return UsageLog(counts.astype(np.int64), np.arange(population.size), self.tests)

    def identity(self, population: Population) -> dict[str, str]:
        """Digests of what must not change while an assessment is under way."""
        layout = (population.domain.tolist(), population.test_class.tolist(), self.described.get("command"))
        weights = [_rounded(population.probability), _rounded(population.likelihood)]
        identity = {
            "program": self.program_digest,
            "pool": digest_of([list(self.tests), layout, self.pool_digest]),
            "profile": digest_of(weights),
        }
        if population.features is not None:
            identity["features"] = _features_digest(population.features)
        if population.scores is not None:
            identity["scores"] = hashlib.sha256(population.scores.astype("<f8").tobytes()).hexdigest()[:32]
        return identity


def table_target(
    located: SubjectLocation, *, by_hand: bool, faults: Sequence[str] = (), profiled: bool = False
) -> Target:
    if by_hand:
        if faults:
            raise InputError(f"Tests run by hand take no outcomes from {located.path}. Remove --faults.")
        tests, described, rows = read_pool_of_rows(located.path, located.entry.rows)
        return Target(
            located.name,
            tests,
            described,
            "by hand",
            # Rows that are known by their numbers alone must stay as they are.
            pool_digest=rows.digest if rows and tests is rows.tests else "",
            rows=rows,
            pool_file=located.path,
            sees_program=False,
        )
    subject = read_located(located, faults=faults, profiled=profiled)
    outcomes = digest_of(subject.failed.tolist())
    skipped = [one.name for one in subject.excluded if one.kind == "test"]
    return Target(
        subject.name,
        subject.population.tests,
        subject.described,
        outcomes,
        replayed=subject.failed,
        left_out=f"{counted(len(skipped), 'skipped test')} ({listed(skipped, most=4)})" if skipped else "",
        faults=subject.faults,
        as_read=subject.population,
        failures_from=subject.failures_from,
        doubt=subject.doubt,
        table_file=located.path,
    )


def _rounded(weights: Floats) -> list[str]:
    distinct, places = np.unique(weights, return_inverse=True)
    return np.array([f"{weight:.10g}" for weight in distinct.tolist()], dtype=object)[places].tolist()


def _features_digest(features: Features) -> str:
    """Without their names, which steer nothing."""
    matrix = features.matrix
    digest = hashlib.sha256(matrix.indptr.astype("<i8").data)
    digest.update(np.ascontiguousarray(matrix.indices, dtype="<i4").data)
    return digest_of([matrix.shape[1], digest.hexdigest()])


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=bytes.hex).encode()).hexdigest()[:32]
