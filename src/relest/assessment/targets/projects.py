"""Targets that need no description: a project's pytest suite, or a pool of ids with a runner's command."""

import os
import shlex
import uuid
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from relest.assessment.targets.live import LiveTests
from relest.assessment.targets.partition import labels_from_partition
from relest.assessment.targets.target import Target, digest_of
from relest.errors import InputError
from relest.execution.model import Limits, Program
from relest.execution.pool import Pool, pool_of_ids
from relest.execution.runner import Harness
from relest.execution.runners.pytest.project import project_root
from relest.execution.updates import without_update_options
from relest.files.trees import file_digest
from relest.guards.snapshot import Snapshot
from relest.progress import notice

SHELLS_OWN = ("_", "OLDPWD", "PWD", "SHLVL", "COLUMNS", "LINES")


def pytest_target(
    folder: Path,
    stack: ExitStack,
    *,
    python: str | None,
    partition: Path | None,
    jobs: int,
    seconds: float,
    outputs: Collection[Path],
) -> Target:
    """Collect the suite. Its first worker lives on until `stack` closes. `outputs` are the files that relest writes."""
    if not os.path.exists(folder):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError(f"--pytest: there is no {folder}. Give the folder in which `pytest` runs the tests.")
    root = project_root(tests := folder.resolve())
    snapshot = _snapshot(root, outputs, stack)
    program = Program(
        root.name, root, None, (python,) if python else (), runner="pytest", suite=str(tests.relative_to(root))
    )
    harness = _harness(Pool([], []), snapshot, seconds, jobs)
    runner = stack.enter_context(harness.open(program))
    pool = runner.list_tests()
    labels = labels_from_partition(partition, pool) if partition else pool.labels or []
    described = {"domain": [label.domain for label in labels], "class": [label.test_class for label in labels]}
    settings = [seconds, *(os.environ.get(name) for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTHONHASHSEED"))]
    return Target(
        root.name or "project",
        pool.names,
        described,
        digest_of([snapshot.digest, runner.environment(), settings]),
        live=LiveTests(replace(harness, pool=pool), lambda: runner, snapshot),
        left_out=pool.left_out,
        hides_breakage=pool.hides_breakage,
        code_digest=digest_of(snapshot.digest),
        circumstances=digest_of({name: value for name, value in os.environ.items() if name not in SHELLS_OWN}),
    )


def command_target(
    pool: Target,
    command: str,
    stack: ExitStack,
    *,
    seconds: float,
    outputs: Collection[Path],
    each: Pool | None = None,
    jobs: int = 1,
) -> Target:
    """The tests of `pool`, run by `command` in the current folder: in batches, or one by one as `each` has them."""
    root = Path.cwd()
    snapshot = _snapshot(root, outputs, stack)
    harness = _harness(each or pool_of_ids(pool.tests), snapshot, seconds, jobs)
    kind, suite = ("each", command) if each else ("command", _comparing(command))
    runner = stack.enter_context(harness.open(Program(root.name, root, runner=kind, suite=suite)))
    notice(f"the tests run in {root}, with your rights and no sandbox.")
    words = shlex.split(command)
    program = [snapshot.digest, _named_elsewhere(words, root), words, seconds]
    live = LiveTests(harness, lambda: runner, snapshot)
    # The command may reach a program that no digest covers, so no two runs count as alike.
    return replace(pool, program_digest=digest_of(program), live=live, circumstances=uuid.uuid4().hex)


def _comparing(command: str) -> str:
    try:
        words = shlex.split(command)
    except ValueError:  # The runner says what is wrong with it.
        return command
    if (kept := without_update_options(words)) == words:
        return command
    dropped = shlex.join(word for word in words if word not in kept) or "an option"
    notice(f"the command runs without {dropped}, which would update snapshots in place of comparing them.")
    return shlex.join(kept)


def _harness(pool: Pool, snapshot: Snapshot, seconds: float, jobs: int = 1) -> Harness:
    limits = Limits().model_copy(update={"seconds": seconds})
    return Harness(
        pool=pool,
        name=snapshot.root.name,
        origin=snapshot.root,
        judged_by="exit_status",
        limits=limits,
        jobs=jobs,
        undo_changes=snapshot.undo_changes,
        witness=snapshot.backup.witness if snapshot.backup else None,
    )


def _snapshot(root: Path, outputs: Collection[Path], stack: ExitStack) -> Snapshot:
    snapshot = Snapshot(root, outputs)
    stack.enter_context(snapshot.protecting())
    return snapshot


def _named_elsewhere(words: Sequence[str], root: Path) -> list[str]:
    """Digests of the files and folders outside `root` that the command names, such as a build folder."""
    paths = [Path(word).resolve() for word in (word.rpartition("=")[2] for word in words) if os.path.exists(word)]  # noqa: PTH110
    apart = [path for path in paths if not (path.is_relative_to(root) or root.is_relative_to(path))]
    return [
        Snapshot(path, ()).digest if path.is_dir() else file_digest(path)
        for path in apart
        if path.is_dir() or path.is_file()
    ]
