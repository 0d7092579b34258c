"""Tests that a runner runs, round by round: a project's pytest suite, a subject's, or a command's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import cache

from relest.assessment.live_tests import Record
from relest.assessment.outcome import Outcome
from relest.assessment.targets.live import LiveProgram
from relest.assessment.targets.snapshot import Snapshot
from relest.execution.result import OnVerdict, RunnerVerdict, Status
from relest.execution.runners.command import CommandRunner
from relest.execution.runners.pytest.suite import PytestSuite
from relest.execution.symptoms import indented
from relest.guards.sample import CRASHES_THAT_REFUSE
from relest.guards.starting import DidNotRun
from relest.subjects.pools.pytest_pool import open_suite


class LiveSuite(ABC):
    """A `LiveTests` with few guards, since a runner vouches for each test by name."""

    has_own_order = True

    def __init__(self, tests: Sequence[str]) -> None:
        self.tests = tests
        self.really_ran = False
        self._verdicts: dict[str, RunnerVerdict] = {}
        self._errors: set[str] = set()
        self._positions = {test: position for position, test in enumerate(tests)}

    @abstractmethod
    def run(self, positions: Sequence[int], record: Record) -> None: ...

    def begin(self, saved: Mapping[int, bool], record: Record) -> None:
        self.really_ran = bool(saved)

    def conclude(self, record: Record) -> None:
        """One error in every test, as from a fixture that they share, says nothing of the program."""
        if not self.really_ran and len(self._verdicts) >= min(CRASHES_THAT_REFUSE, max(len(self.tests), 2)):
            test, verdict = next(iter(self._verdicts.items()))
            raise DidNotRun(
                f"The {len(self._verdicts):,} tests tried all end in the same error, so no figure can come of them. "
                f"Mend it, and run again. Of {test} the runner says:\n{indented(verdict.output)}"
            )

    def _recording(self, record: Record) -> OnVerdict:
        def take(test: str, verdict: RunnerVerdict) -> None:
            self._verdicts[test] = verdict
            if verdict.status is Status.ERROR:
                self._errors.add(_gist(verdict.output))
            self.really_ran |= verdict.status is not Status.ERROR or len(self._errors) > 1
            record(self._positions[test], Outcome(verdict.failed, verdict=verdict))

        return take


class LivePytest(LiveSuite):
    def __init__(self, tests: Sequence[str], start: Callable[[], PytestSuite], snapshot: Snapshot | None = None):
        """`start` gives the suite, collected. It is called on first need."""
        super().__init__(tests)
        self._suite, self._snapshot = cache(start), snapshot

    def run(self, positions: Sequence[int], record: Record) -> None:
        tests = [self.tests[position] for position in positions]
        self._suite().run(tests, self._recording(record), last=len(tests) == len(self.tests))

    def conclude(self, record: Record) -> None:
        if self._verdicts:
            self._suite().finish(self._recording(record))
        if self._snapshot:
            self._snapshot.refuse_changed_code()
        super().conclude(record)


class LiveCommand(LiveSuite):
    def __init__(self, tests: Sequence[str], runner: CommandRunner) -> None:
        super().__init__(tests)
        self._runner = runner

    def run(self, positions: Sequence[int], record: Record) -> None:
        self._runner.run([self.tests[position] for position in sorted(positions)], self._recording(record))


def _gist(output: str) -> str:
    """pytest marks an exception's lines with E; other runners begin with it."""
    lines = output.strip().splitlines()
    return "\n".join([line for line in lines if line.startswith("E ")] or lines[:1])


def live_subject_suite(live: LiveProgram, stack: ExitStack) -> LivePytest:
    """The subject's suite, on its program under test. Its workers live until `stack` closes."""
    subject, pool, settings = live.runner.subject, live.runner.pool, live.runner.settings

    def start() -> PytestSuite:
        suite = stack.enter_context(open_suite(subject, live.program, settings, live.jobs))
        if (collection := suite.collect(pool.collected)).errors:
            raise suite.collection_error(collection.describe_errors())
        return suite

    return LivePytest(pool.names, start)
