"""Runs a batch of tests on one version of a program."""

from collections.abc import Callable, Sequence
from pathlib import Path

from relest.execution.driver.session import Batch, Session, open_session
from relest.execution.driver.surroundings import Surroundings
from relest.execution.model import Ending, Limits, Observation, Oracle, Program, TestCase
from relest.execution.settings import ExecutionSettings
from relest.execution.timeouts import TimeLimits, TooManyTimeouts

__all__ = ["TooManyTimeouts", "run_tests"]

_TESTS_A_MESSAGE = 256


def run_tests(
    program: Program,
    tests: Sequence[TestCase],
    *,
    inputs: Path | None = None,
    surroundings: Surroundings | None = None,
    oracle: Oracle = Oracle(),  # noqa: B008 (the settings are frozen)
    limits: Limits = Limits(),  # noqa: B008
    settings: ExecutionSettings = ExecutionSettings(),  # noqa: B008
    keep_output: bool = False,
    excerpt_bytes: int = 0,
    trace_bytes: int = 0,
    expected: Sequence[Observation] | None = None,
    progress: Callable[[int], None] | None = None,
    on_result: Callable[[int, Observation], None] | None = None,
) -> list[Observation]:
    """Run `tests` one after another, each in a clean copy of `inputs`. Threads may call this at once.

    With `surroundings` they run among a SIR object's folders instead, and `inputs` is not looked at.
    `expected` holds the correct version's observations of the same tests; with it, hangs are cheap.
    With `excerpt_bytes`, outputs are kept, but cut to that size.
    With `trace_bytes`, descriptor 198 of each test is a zeroed file, returned as `Observation.trace`.
    `progress` is told how many tests have run so far. `on_result` gets each index and observation once,
    when it is final: at once, but for time-outs under a short limit, which wait for the last audit.
    Raises TooManyTimeouts for a version whose hangs cost more than `limits.hang_seconds`.
    """
    if expected is not None and len(expected) != len(tests):
        raise ValueError(f"{len(expected)} expected observations were given for {len(tests)} tests")
    if not tests:
        return []
    batch = Batch(
        program,
        tests,
        inputs,
        surroundings,
        oracle,
        limits,
        settings.fast,
        settings.sandbox,
        keep_output or excerpt_bytes > 0,
        trace_bytes,
    )
    time_limits = TimeLimits(limits, expected, java=bool(program.main_class))
    with open_session(batch) as session:
        return _Run(session, time_limits, len(tests), excerpt_bytes, progress, on_result).observe_all()


class _Run:
    def __init__(
        self,
        session: Session,
        time_limits: TimeLimits,
        count: int,
        excerpt_bytes: int,
        progress: Callable[[int], None] | None,
        on_result: Callable[[int, Observation], None] | None,
    ) -> None:
        self._session, self._limits, self._count = session, time_limits, count
        self._excerpt_bytes, self._progress, self._on_result = excerpt_bytes, progress, on_result
        self._final: dict[int, Observation] = {}
        self._provisional: dict[int, Observation] = {}
        self._finished = 0
        self._next = 0

    def observe_all(self) -> list[Observation]:
        size = 1
        while self._next < self._count:
            indices = range(self._next, min(self._count, self._next + size))
            allowed = {index: self._limits.first_run(index) for index in indices}
            size = min(_TESTS_A_MESSAGE, 4 * size)
            for index, observation in self._session.run(allowed):
                self._next = index + 1
                if observation.ending is Ending.TIMED_OUT:
                    # The driver drops the rest of the message, so send few while time-outs are frequent.
                    size = 4
                    self._confirm(index, allowed[index], self._limits.rerun(index))
                else:
                    self._accept(index, observation)
                if self._progress:
                    self._progress(self._next)
        for index, observation in self._provisional.items():
            self._accept(index, observation)
        return [self._final[index] for index in range(self._count)]

    def _confirm(self, index: int, first_limit: float, limit: float) -> None:
        [(_, observation)] = self._session.run({index: limit})
        timed_out = observation.ending is Ending.TIMED_OUT
        if timed_out and limit < self._limits.full:
            self._provisional[index] = observation
        else:
            self._accept(index, observation)
        if timed_out:
            left = range(self._next, self._count)
            self._limits.charge(first_limit + limit, finished=self._finished, left=left)
        elif self._limits.misled(index, observation, first_limit):
            doubted, self._provisional = self._provisional, {}
            for earlier in doubted:
                self._confirm(earlier, 0.0, self._limits.full)

    def _accept(self, index: int, observation: Observation) -> None:
        if self._excerpt_bytes:
            observation = observation.excerpt(self._excerpt_bytes)
        self._final[index] = observation
        if observation.ending is not Ending.TIMED_OUT:
            self._finished += 1
            if index == 0:
                self._limits.note_cold_start(observation)
        if self._on_result:
            self._on_result(index, observation)
