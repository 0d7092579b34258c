"""A pytest suite, in the user's project or in a copy of a version that relest built."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.pool import Pool
from relest.execution.result import OnResult, Result, Status
from relest.execution.runner import Harness, Runner
from relest.execution.runners.pytest.listing import pool_of
from relest.execution.runners.pytest.project import describe_environment, find_interpreter
from relest.execution.runners.pytest.suite import PytestProject, PytestSuite
from relest.execution.runners.pytest.worker import Collection, CollectionError
from relest.execution.sandbox import use_sandbox
from relest.execution.timeouts import TooManyTimeouts
from relest.files.trees import file_digest
from relest.progress import notice
from relest.wording import counted

# A version's test counts as hung once it takes this much longer than on the correct version.
SLOWDOWN = 20
SHORTEST_SECONDS = 5.0


class PytestRunner(Runner):
    """`program.suite` is the folder or file to collect, and `program.interpreter` the Python, if one is named."""

    lists_tests = True

    def __init__(self, program: Program, harness: Harness) -> None:
        super().__init__(program, harness)
        self._stack, self._has_run = ExitStack(), False
        self._python = next(iter(program.interpreter), None)

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self._stack.__exit__(kind, *details)  # type: ignore[arg-type]

    def list_tests(self) -> Pool:
        suite = self._suite
        if not self.program.built_from:
            place, python = self.program.folder, suite.interpreter.executable
            notice(f"the tests run in {place}, with your rights and no sandbox, under {python}.")
        self.pool = pool_of(suite, self._collection, self.harness.name)
        if not self.program.built_from:
            _tell_of_copies(suite)
        return self.pool

    def environment(self) -> list[str]:
        if root := self.program.built_from:
            return describe_environment(find_interpreter(self._python, root, ()), {}, root)
        settings = [file_digest(Path(file)) for file in [self._collection.settings_file] if file]
        return describe_environment(self._suite.interpreter, self._suite.imported, self.program.folder) + settings

    def run(
        self,
        positions: Sequence[int],
        on_result: OnResult,
        *,
        reference: Sequence[Result] | None = None,
        excerpt_bytes: int = 0,
        last: bool = False,
    ) -> None:
        names = self.pool.names
        asked = {names[position]: position for position in positions}
        self._has_run = True
        if last:
            self._run_version(asked, on_result, reference or ())
        elif self._collection.errors:
            raise self._suite.collection_error(self._collection.describe_errors())
        else:
            self._suite.run(list(asked), lambda test, run: on_result(asked[test], run), last=len(asked) == len(names))

    def finish(self, on_result: OnResult) -> None:
        if self._has_run:
            positions = {test: position for position, test in enumerate(self.pool.names)}
            self._suite.finish(lambda test, result: on_result(positions[test], result))

    def rerun_in_order(self, positions: Sequence[int], on_result: OnResult) -> bool:
        known = {test: position for position, test in enumerate(self.pool.names)}
        order = [test.id for test in self._collection.tests if test.id in known]
        asked = {self.pool.names[position] for position in positions}
        tests = order[: 1 + max(number for number, test in enumerate(order) if test in asked)]
        notice(f"the recheck runs {counted(len(tests), 'test')} in pytest's own order, up to the last one chosen.")
        self._suite.run_afresh(tests, lambda test, result: on_result(known[test], result))
        return True

    def _run_version(self, asked: dict[str, int], on_result: OnResult, reference: Sequence[Result]) -> None:
        """One of many versions, whose hangs must be cheap, and which may not even be collected."""
        limits, usual = self.harness.limits, {test: run.seconds for test, run in zip(asked, reference, strict=False)}
        done: set[str] = set()
        hangs: list[float] = []

        def take(test: str, result: Result) -> None:
            if test not in asked:
                return
            done.add(test)
            on_result(asked[test], result)
            if result.status is Status.HUNG:
                hangs.append(result.seconds)
                if sum(hangs) > limits.hang_seconds and len(done) < len(asked):
                    raise TooManyTimeouts(
                        f"It timed out on {len(hangs)} of the {len(done)} tests run, which took it past "
                        f"`limits.hang_seconds` ({limits.hang_seconds:g}). Raise that to measure it."
                    )

        def patience(test: str) -> float:
            if test in asked and test not in usual:
                return limits.seconds
            return min(limits.seconds, max(SHORTEST_SECONDS, SLOWDOWN * usual.get(test, 0)))

        try:
            _ = self._collection
        except CollectionError as error:
            for test in asked:
                take(test, Result(Status.ERROR, str(error)))
        else:
            # A test's outcome can depend on those before it, so every version's whole run has the same tests.
            tests = self.pool.names if 2 * len(asked) > len(self.pool.names) else list(asked)
            self._suite.run(tests, take, last=True, patience=patience)

    @cached_property
    def _collection(self) -> Collection:
        return self._suite.collect(self.pool.listing)

    @cached_property
    def _suite(self) -> PytestSuite:
        program, harness = self.program, self.harness
        root, tests = program.folder, Path(program.suite)
        if not (root / tests).exists():
            raise InputError(f"{harness.origin}, at pool.pytest: the source has no {tests}. Give a path within it.")
        temporary = tempfile.TemporaryDirectory(prefix="relest-", ignore_cleanup_errors=True)
        scratch = Path(self._stack.enter_context(temporary)).resolve()
        if program.built_from:  # Its tests may write to it.
            root = Path(shutil.copytree(root, scratch / "project", symlinks=True))
        sandbox = bool(program.built_from) and use_sandbox(harness.settings.sandbox)
        project = PytestProject(
            root, tests, self._python, program.built_from, sandbox, harness.witness, harness.trace_bytes > 0
        )
        suite = PytestSuite(project, scratch, jobs=harness.jobs, seconds=harness.limits.seconds)
        return self._stack.enter_context(suite)


def _tell_of_copies(suite: PytestSuite) -> None:
    if in_use := [*suite.installed_builds.values(), *sorted(file.parent for file in suite.equal_copies)]:
        notice(
            f"the tests import an installed copy ({in_use[0]}). Its Python files are the same "
            "as the project's; compiled parts are as they were last built."
        )
    elif passed_over := suite.installed_copies():
        notice(f"the tests import the project's own code, and not the copy at {passed_over[0]}.")


RUNNER = PytestRunner
