"""One program's outcomes: each comes from the journal if it is there, and else from the target."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from relest.assessment.saved.journal import Journal
from relest.assessment.targets.target import Target
from relest.errors import InputError
from relest.execution.result import Result, Status
from relest.execution.timeouts import TooManyTimeouts
from relest.guards.snapshot import CodeChanged


class Awaiting(Exception):
    """These tests must be run by hand before the assessment can go on."""

    def __init__(self, tests: list[str]) -> None:
        self.tests = tests


class Trials:
    def __init__(self, target: Target, journal: Journal, *, varying: bool = False, by_hand: bool = False) -> None:
        self.target, self.journal, self.varying, self._by_hand = target, journal, varying, by_hand
        self.drawn: dict[str, int] = {}
        """The tests in the order in which they were drawn, with their positions in the pool."""
        self.failing: set[str] = set()
        self.before_recording: Callable[[], None] = lambda: None
        self.after_recording: Callable[[], None] = lambda: None
        self._runs = Counter[int]()

    @property
    def really_ran(self) -> bool:
        return self.target.live is None or self.target.live.really_ran

    @contextmanager
    def running(self, whole: Journal) -> Iterator[None]:
        """Under the guards. `whole` is the journal that has the file."""
        target, outcomes = self.target, self.journal.outcomes
        try:
            if target.live:
                target.live.begin(
                    {at: outcomes[test] for at, test in enumerate(target.tests) if test in outcomes}, self.record
                )
            yield
            if target.live:
                target.live.conclude(self.record)
        except CodeChanged:
            whole.void()
            raise
        except TooManyTimeouts as error:
            raise InputError(f"{target.name}: the program hangs. {error}") from None

    def record(self, position: int, result: Result, runs: dict[int, int] | None = None) -> None:
        self.before_recording()
        self.journal.record(self.target.tests[position], result, run=runs[position] if runs else 1)
        self.after_recording()

    def run_round(self, positions: list[int]) -> list[bool]:
        """Where outcomes vary, each mention of a test is a run of its own."""
        tests, runs = [self.target.tests[position] for position in positions], []
        self.drawn.update(zip(tests, positions, strict=True))
        # A runner takes a test once a call, so a test's runs go into successive waves.
        waves: list[dict[int, int]] = []
        in_round = Counter[int]()
        for position, test in zip(positions, tests, strict=True):
            self._runs[position] += 1
            runs.append(self._runs[position] if self.varying else 1)
            if self.journal.outcome(test, runs[-1]) is None:
                waves += [{}] * (in_round[position] == len(waves))
                waves[in_round[position]][position] = runs[-1]
                in_round[position] += self.varying
        for wave in waves:
            self._obtain(wave)
        failed = [bool(self.journal.outcome(test, run)) for test, run in zip(tests, runs, strict=True)]
        self.failing.update(test for test, outcome in zip(tests, failed, strict=True) if outcome)
        return failed

    def _obtain(self, runs: dict[int, int]) -> None:
        target = self.target
        if target.live and not self._by_hand:
            target.live.run(list(runs), partial(self.record, runs=runs))
        elif target.replayed is not None:
            for position in runs:
                self.record(position, Result(Status.of(target.replayed[position])))
        else:
            raise Awaiting([target.tests[position] for position in runs])
