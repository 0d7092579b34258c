"""What `relest assess` is pointed at: a program to run, or a table to replay or to work through by hand."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from relest.arrays import Flags
from relest.assessment.targets.live import LiveTests
from relest.assessment.targets.live_subject import LiveSubject
from relest.assessment.targets.profile import read_profile
from relest.config.sampling import BOUNDARY_WEIGHT
from relest.errors import InputError
from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.files.trees import tree_digest
from relest.loading.load import load_subject, named_paths
from relest.progress import notice
from relest.sampling.features import Features
from relest.sampling.likelihood import boundary_likelihood
from relest.sampling.population import Population
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Subject
from relest.subjects.partitions.labels import given_labels, label_tests
from relest.subjects.pools.load import describe_pool, load_pool
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.sources.toolchain import toolchain
from relest.subjects.tables.table import make_table, read_located, read_pool
from relest.wording import counted, listed


@dataclass(frozen=True)
class Target:
    name: str
    tests: Sequence[str]
    described: dict[str, Any]
    """The columns that describe the tests, as in a table subject."""
    program_digest: str
    pool_digest: str = ""
    replayed: Flags | None = None
    live: LiveTests | None = None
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
    coverage: CoverageRun | None = None
    """Set where the user has allowed an instrumented run of the pool."""
    as_read: Population | None = None
    """A table's own population. Making it again would repeat its notices."""
    pool_file: Path | None = None
    """The table of a pool that is run by hand."""
    code_digest: str = ""
    """Of the program's own files, where `program_digest` also covers what is installed."""

    @property
    def own_seed(self) -> int:
        """A mended program must not be certified on the very tests that it was mended for."""
        return int((self.code_digest or self.program_digest)[:8], 16) if self.live else 1

    def population(self, profile: Path | None) -> Population:
        population = self.as_read or make_table(self.name, self.tests, self.described, {}).population
        if "likelihood" not in self.described:
            population = population.with_likelihood(boundary_likelihood(population, BOUNDARY_WEIGHT))
        if profile:
            return population.with_profile(read_profile(profile, {"test": self.tests, **self.described}))
        return population

    def identity(self, population: Population) -> dict[str, str]:
        """Digests of what must not change while an assessment is under way."""
        layout = (population.domain.tolist(), population.test_class.tolist(), self.described.get("command"))
        weights = np.char.mod("%.10g", [population.probability, population.likelihood]).tolist()
        identity = {
            "program": self.program_digest,
            "pool": digest_of([list(self.tests), layout, self.pool_digest]),
            "profile": digest_of(weights),
        }
        return (
            identity if population.features is None else identity | {"features": _features_digest(population.features)}
        )


def table_target(
    located: SubjectLocation, *, by_hand: bool, faults: Sequence[str] = (), profiled: bool = False
) -> Target:
    if by_hand:
        if faults:
            raise InputError(f"Tests run by hand take no outcomes from {located.path}. Remove --faults.")
        return Target(located.name, *read_pool(located.path, located.entry.rows), "by hand", pool_file=located.path)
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
    )


def program_target(
    located: SubjectLocation,
    scratch: Path,
    settings: ExecutionSettings,
    stack: ExitStack,
    *,
    jobs: int | None,
    faults: Sequence[str],
    cluster: bool,
) -> Target:
    subject = load_subject(located, scratch / "unpacked")
    pool = load_pool(subject, scratch / "pool", settings)
    for note in pool.notes:
        notice(f"{subject.name}: {note}")
    jobs = jobs or (len(os.sched_getaffinity(0)) if subject.runner.isolates_tests else 1)
    harness = replace(SubjectHarness.of(subject, pool, settings), jobs=jobs, may_reuse=False)
    live = LiveSubject(harness, scratch, stack, faults)
    coverage = CoverageRun(live.workspace, pool, settings) if cluster else None
    labels = label_tests(subject, pool, coverage) if coverage else given_labels(subject, pool)
    described = describe_pool(pool, labels, list(range(len(pool.tests))))
    code = _program_digest(subject, faults)
    environment = harness.open(live.workspace.correct).environment() if subject.runner.lists_tests else []
    return Target(
        subject.name,
        pool.names,
        described,
        digest_of([code, environment]) if environment else code,
        _pool_digest(pool),
        live=live,
        setup=toolchain(subject) | {"the sandbox": "on" if settings.sandbox else "off"},
        pool=pool,
        coverage=coverage,
        code_digest=code,
        left_out=pool.left_out,
        hides_breakage=pool.hides_breakage,
    )


def _program_digest(subject: Subject, faults: Sequence[str]) -> str:
    sections = {"source", "build", "program", "faults", "assessed", "under_test", "oracle", "limits"}
    paths = [path for key, path in named_paths(subject).items() if key.partition(".")[0] in sections]
    if inject := subject.spec.faults.inject:
        paths += filter(Path.exists, [subject.folder / inject.fault_list])
    # Without the defaults, a key that a later release adds leaves the digest as it is.
    description = subject.spec.model_dump(mode="json", include=sections, exclude_defaults=True)
    return digest_of([description, sorted(faults), [tree_digest(path) for path in paths]])


def _pool_digest(pool: Pool) -> str:
    tests = [
        [test.arguments, test.stdin, test.script, test.outputs, dict(test.environment), dict(test.files)]
        for test in pool.tests
    ]
    folders = [tree_digest(folder) for folder in (pool.inputs, pool.scripts) if folder]
    return digest_of([tests, folders, pool.expected])


def _features_digest(features: Features) -> str:
    """Without their names, which steer nothing."""
    matrix = features.matrix
    digest = hashlib.sha256(matrix.indptr.astype("<i8").data)
    digest.update(np.ascontiguousarray(matrix.indices, dtype="<i4").data)
    return digest_of([matrix.shape[1], digest.hexdigest()])


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=bytes.hex).encode()).hexdigest()[:32]
