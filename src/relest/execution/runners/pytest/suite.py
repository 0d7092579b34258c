"""A pytest suite whose workers stay alive from one round of tests to the next."""

import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Self

from relest.errors import InputError
from relest.execution.model import TRACER
from relest.execution.result import Result, Status
from relest.execution.runners.pytest.imports import OwnModules, refuse_other_code
from relest.execution.runners.pytest.project import STANDALONE, find_interpreter, is_installed
from relest.execution.runners.pytest.worker import (
    PAUSE,
    CollectedTest,
    Collection,
    CollectionError,
    Worker,
    WorkerCommand,
)
from relest.execution.sandbox import TOP, sandbox_command
from relest.execution.updates import UPDATING, without_update_variables

PROJECT_IN_SANDBOX = Path(TOP, "project")

OnNamedResult = Callable[[str, Result], None]


class SessionError(InputError):
    """A shared fixture or a hook failed after the last test, so that no one test can be blamed."""


@dataclass(frozen=True)
class PytestProject:
    root: Path
    tests: Path = Path()
    """The folder or file to collect, relative to the root. For the root itself, pytest's `testpaths` decide."""
    python: str | None = None
    original: Path | None = None
    """The user's folder, if the root is a version that relest built from it."""
    sandbox: bool = False
    witness: Path | None = None
    """Where the workers list the files that they write."""
    traced: bool = False
    """Whether the root holds a tracer of lines, whose findings come back with each result."""

    @property
    def is_copy(self) -> bool:
        """If so, no installed copy may stand in for it, however alike: its other versions would not run."""
        return self.original is not None

    @property
    def place(self) -> Path:
        """What a message names."""
        return (self.original or self.root) / self.tests


class PytestSuite:
    def __init__(self, project: PytestProject, scratch: Path, *, jobs: int = 1, seconds: float):
        self.project, self.seconds = project, seconds
        self._own = OwnModules(project.root)
        self.interpreter = find_interpreter(project.python, project.original or project.root, self._own.top_names)
        self.installed_builds = {} if project.is_copy else self._own.installed_builds(self.interpreter)
        """By name, the project's packages that are imported from where they are installed."""
        self.in_front = self._own.path_in_front(self.interpreter, self.installed_builds.keys())
        self.imported: dict[str, Path] = {}
        self.equal_copies: set[Path] = set()
        """Imported files that lie elsewhere, and are the same as the project's own."""
        self._launch = self._plan_launch(scratch)
        self._workers: list[Worker | None] = [None] * jobs
        self._indices: list[dict[str, int]] = [{} for _ in range(jobs)]
        self._pool: dict[str, CollectedTest] = {}
        self._stopping, self._lock = False, threading.Lock()
        # bubblewrap ends with the thread that started it, so the threads last as long as the workers.
        self._threads = ThreadPool(jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._stopping = True
        for worker in filter(None, self._workers):
            if kind is None:
                worker.finish(self.seconds)
            elif worker.alive:
                worker.interrupt()
        self._threads.close()
        self._threads.join()
        for worker in filter(None, self._workers):
            worker.end()

    def installed_copies(self) -> list[Path]:
        """What the interpreter would import in place of the project's modules, if left to itself."""
        found = (self.interpreter.modules.get(name) for name in self._own.top_names)
        others = [file for file in found if file and not self.interpreter.is_standard(file)]
        return [file for file in others if is_installed(file) or not file.is_relative_to(self.project.root)]

    def hidden_breakage(self, collection: Collection) -> list[str]:
        """The project's modules that failed to import, if tests may have left the pool for that reason."""
        failed = {name: list(map(Path, files)) for name, files in collection.failed_imports.items()}
        broken = self._own.broken_among(failed)
        if collection.skipped_files or any(test.skip for test in collection.tests):
            return broken
        # A conftest.py can have files ignored, which leaves no trace.
        return [name for name in broken if any(file.name == "conftest.py" for file in failed[name])]

    def collect(self, pool: Sequence[CollectedTest] | None = None) -> Collection:
        """Start the first worker. `pool` holds the tests that will be asked for; by default, those collected."""
        collection = self._start(0).collection
        self._pool = {test.id: test for test in (collection.tests if pool is None else pool)}
        self._indices[0] = match_tests(list(self._pool.values()), collection.tests)
        return collection

    def run(
        self,
        tests: Sequence[str],
        on_result: OnNamedResult,
        *,
        last: bool = False,
        patience: Callable[[str], float] | None = None,
    ) -> None:
        """Run these in pytest's order. After the `last` round all fixtures are torn down, as part of its last test.

        `patience` may give a test less time than `seconds`, unless it is the first that its worker runs.
        """
        order = {test: number for number, test in enumerate(self._pool)}
        waiting = iter(sorted(tests, key=order.__getitem__))
        jobs = range(min(len(self._workers), len(tests)))
        shards = self._threads.imap_unordered(lambda job: self._work(job, waiting, on_result, last, patience), jobs)
        for _ in shards:
            pass

    def run_afresh(self, tests: Sequence[str], on_result: OnNamedResult) -> None:
        """Run these, in the order given, in one new worker."""
        for worker in filter(None, self._workers):
            worker.finish(self.seconds)
        self._threads.apply(self._work, (0, iter(tests), on_result, True, None))

    def finish(self, on_result: OnNamedResult) -> None:
        """End the workers. If a shared fixture fails now, the passes that rested on it are taken back."""
        problems = []
        for worker in filter(None, self._workers):
            if problem := worker.finish(self.seconds):
                problems.append(problem)
                for test in worker.passed:
                    on_result(test, Result(Status.ERROR, f"The session failed at its end.\n{problem}"))
        if problems:
            raise SessionError(
                f"{self.project.place}: pytest failed at its end, in a shared fixture or a hook. No one test can "
                f"be blamed, so none of them counts as passed. Mend it, and run again. pytest said:\n{problems[0]}"
            )

    def _work(
        self,
        job: int,
        waiting: Iterator[str],
        on_result: OnNamedResult,
        last: bool,
        patience: Callable[[str], float] | None,
    ) -> None:
        test = self._take(job, waiting, on_result)
        while test is not None and not self._stopping:
            following = self._take(job, waiting, on_result)
            worker, indices = self._living(job), self._indices[job]
            if self._stopping:
                return
            if test in indices:
                seconds = self.seconds if worker.is_cold or not patience else patience(test)
                after = indices.get(following or "", None if last else PAUSE)
                result = worker.run(indices[test], after, max(seconds, 2 * self._pool[test].seconds))
            else:
                result = _not_collected(worker.collection)
            if self._stopping:  # The interruption ended the test, which says nothing of the program.
                return
            if not result.failed:
                worker.passed.append(test)
            with self._lock:
                on_result(test, result)
            test = following

    def _take(self, job: int, waiting: Iterator[str], on_result: OnNamedResult) -> str | None:
        """The next test that this job's worker has collected. Those that it lacks are no passes."""
        worker = self._workers[job] or self._living(job)
        with self._lock:
            for test in waiting:
                if test in self._indices[job]:
                    return test
                on_result(test, _not_collected(worker.collection))
        return None

    def _living(self, job: int) -> Worker:
        worker = self._workers[job]
        if not (worker and worker.alive):
            worker = self._start(job)
            self._indices[job] = match_tests(list(self._pool.values()), worker.collection.tests)
        return worker

    def _start(self, job: int) -> Worker:
        try:
            worker = self._workers[job] = Worker(self._launch, self._check_imports)
        except CollectionError as error:
            raise self.collection_error(str(error)) from None
        return worker

    def collection_error(self, said: str) -> CollectionError:
        return CollectionError(
            f"{self.project.place}: pytest cannot collect the tests with "
            f"{self.interpreter.executable}. Mend that, or name another interpreter.\n{said}"
        )

    def _check_imports(self, modules: Mapping[str, str]) -> None:
        loaded = {name: self._outside_sandbox(Path(file)) for name, file in modules.items()}
        copies = self._own.copies_among(loaded, self.interpreter)
        refuse_other_code(copies, accept_equal=not self.project.is_copy)
        self.imported.update(loaded)
        self.equal_copies.update(copies)

    def _outside_sandbox(self, file: Path) -> Path:
        if self.project.sandbox and file.is_relative_to(PROJECT_IN_SANDBOX):
            file = file.relative_to(PROJECT_IN_SANDBOX)
        elif self.project.sandbox and file.is_relative_to(TOP):
            return "/" / file.relative_to(TOP)
        return self.project.root / file

    def _plan_launch(self, scratch: Path) -> WorkerCommand:
        project, interpreter = self.project, self.interpreter
        python, root = [str(interpreter.executable)], project.root
        # A fixed hash seed keeps the ids of tests that are parametrized over sets the same in every collection.
        environment = {"PYTHONHASHSEED": "0", "COLUMNS": "100", **without_update_variables(os.environ)}
        environment |= {"RELEST_UPDATING": UPDATING, "RELEST_WITNESS": str(project.witness or "")}
        environment["RELEST_TRACER"] = TRACER if project.traced else ""
        environment.pop("PYTHONSAFEPATH", None)
        if project.sandbox:
            root, scratch = PROJECT_IN_SANDBOX, Path(TOP, "tmp")
            needed = [interpreter.executable, STANDALONE, *interpreter.prefixes, *interpreter.path]
            sandbox = sandbox_command({}, [path for path in needed if len(path.parts) > 2 and path.exists()])
            python[:0] = [*sandbox, "--dir", str(scratch), "--bind", str(project.root), str(root), "--chdir", str(root)]
            environment |= {"TMPDIR": "/tmp", "HOME": "/tmp"}
        # Set in the environment, so that the programs which tests start use the same code and interpreter.
        for name, first in (
            ("PYTHONPATH", [root / folder for folder in self.in_front]),
            ("PATH", [interpreter.executable.parent]),
        ):
            environment[name] = os.pathsep.join(filter(None, [*map(str, first), environment.get(name)]))
        arguments = ["-o", f"cache_dir={scratch / 'pytest-cache'}"]
        if project.tests != Path():
            arguments.append(f"./{project.tests}")
        return WorkerCommand(python, arguments, project.root, environment)


def match_tests(pool: Sequence[CollectedTest], collected: Sequence[CollectedTest]) -> dict[str, int]:
    """Where each of the pool's tests is in another collection.

    Parameters such as the time or a random number give other ids each time. If a function has as many cases as
    before, those whose ids are new take the places of those whose ids are gone, in order.
    """
    indices = {test.id: index for index, test in enumerate(collected)}
    matched = {test.id: indices.pop(test.id) for test in pool if test.id in indices}
    gone: dict[str, list[str]] = {}
    new: dict[str, list[int]] = {}
    for test in pool:
        if test.id not in matched:
            gone.setdefault(test.function, []).append(test.id)
    for index in indices.values():
        new.setdefault(collected[index].function, []).append(index)
    for function, tests in gone.items():
        if len(new.get(function, ())) == len(tests):
            matched.update(zip(tests, new[function], strict=True))
    return matched


def _not_collected(collection: Collection) -> Result:
    return Result(Status.MISSING, f"pytest did not collect it this time.\n{collection.describe_errors()}".strip())
