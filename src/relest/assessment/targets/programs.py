"""A subject's program as a target."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from relest.assessment.targets.live_subject import LiveSubject
from relest.assessment.targets.target import Target, digest_of
from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.files.trees import tree_digest
from relest.loading.load import load_subject, named_paths
from relest.progress import notice
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Subject
from relest.subjects.partitions.labels import given_labels, label_tests
from relest.subjects.pools.load import describe_pool, load_pool
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.sources.toolchain import toolchain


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
    harness = replace(SubjectHarness.of(subject, pool, settings), jobs=jobs).plain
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
        table_file=named_paths(subject).get("pool.table"),
        code_digest=code,
        left_out=pool.left_out,
        hides_breakage=pool.hides_breakage,
    )


def _program_digest(subject: Subject, faults: Sequence[str]) -> str:
    sections = {"source", "setup", "build", "program", "faults", "assessed", "under_test", "oracle", "limits"}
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
