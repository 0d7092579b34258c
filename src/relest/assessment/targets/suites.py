"""Targets that need no description: a project's pytest suite, or a pool of ids with a runner's command."""

import os
import uuid
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from relest.assessment.live_suites import LiveCommand, LivePytest
from relest.assessment.targets.snapshot import Snapshot, describe_environment
from relest.assessment.targets.target import Target, digest_of
from relest.errors import InputError
from relest.execution.runners.command import CommandRunner
from relest.execution.runners.pytest.project import project_root
from relest.execution.runners.pytest.suite import PytestProject, PytestSuite
from relest.files.trees import file_digest
from relest.progress import notice
from relest.subjects.pools.pytest_pool import labels_from_partition, pool_of

SHELLS_OWN = ("_", "OLDPWD", "PWD", "SHLVL", "COLUMNS", "LINES")


def pytest_target(
    folder: Path,
    scratch: Path,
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
    project = PytestProject(root, tests.relative_to(root), python)
    suite = stack.enter_context(PytestSuite(project, scratch, jobs=jobs, seconds=seconds))
    notice(f"the tests run in {root}, with your rights and no sandbox, under {suite.interpreter.executable}.")
    collection = suite.collect()
    pool = pool_of(suite, collection, root.name)
    _tell_of_copies(suite)
    labels = labels_from_partition(partition, pool) if partition else pool.labels or []
    described = {"domain": [label.domain for label in labels], "class": [label.test_class for label in labels]}
    environment = describe_environment(suite.interpreter, suite.imported, root)
    environment += [file_digest(Path(collection.settings_file))] if collection.settings_file else []
    settings = [seconds, *(os.environ.get(name) for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTHONHASHSEED"))]
    return Target(
        root.name or "project",
        pool.names,
        described,
        digest_of([snapshot.digest, environment, settings]),
        live=LivePytest(pool.names, lambda: suite, snapshot),
        left_out=pool.left_out,
        hides_breakage=pool.hides_breakage,
        code_digest=digest_of(snapshot.digest),
        circumstances=digest_of({name: value for name, value in os.environ.items() if name not in SHELLS_OWN}),
    )


def command_target(
    pool: Target, command: str, stack: ExitStack, *, seconds: float, outputs: Collection[Path]
) -> Target:
    """The tests of `pool`, run by `command` in the current folder."""
    root = Path.cwd()
    runner = CommandRunner(command, root, pool.tests, seconds)
    notice(f"the tests run in {root}, with your rights and no sandbox.")
    program = [_snapshot(root, outputs, stack).digest, _named_elsewhere(runner.words, root), runner.words, seconds]
    live = LiveCommand(pool.tests, runner)
    # The command may reach a program that no digest covers, so no two runs count as alike.
    return replace(pool, program_digest=digest_of(program), live=live, circumstances=uuid.uuid4().hex)


def _snapshot(root: Path, outputs: Collection[Path], stack: ExitStack) -> Snapshot:
    snapshot = Snapshot(root, outputs)
    stack.enter_context(snapshot.noting_what_is_made())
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


def _tell_of_copies(suite: PytestSuite) -> None:
    if in_use := [*suite.installed_builds.values(), *sorted(file.parent for file in suite.equal_copies)]:
        notice(
            f"the tests import an installed copy ({in_use[0]}). Its Python files are the same "
            "as the project's; compiled parts are as they were last built."
        )
    elif passed_over := suite.installed_copies():
        notice(f"the tests import the project's own code, and not the copy at {passed_over[0]}.")
