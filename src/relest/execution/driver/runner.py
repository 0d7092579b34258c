"""The runners whose tests the driver starts, each in a clean copy of the pool's inputs, and relest judges."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from multiprocessing.pool import ThreadPool

from relest.execution.driver.launch import Launch
from relest.execution.driver.session import Batch, Connection, connect
from relest.execution.model import Limits
from relest.execution.result import OnResult, Result, Status
from relest.execution.runner import Runner
from relest.execution.symptoms import never_started
from relest.execution.timeouts import TimeLimits

_TESTS_A_MESSAGE = 256


class DriverRunner(Runner):
    """A subclass says only how its program is started."""

    usual_seconds = Limits().seconds
    isolates_tests = True
    shortest_seconds = 0.02
    """The least time that a test is given, however quick the correct version was."""

    @abstractmethod
    def launch(self, top: str) -> Launch:
        """`top` is where tests see their scratch folder."""

    def run(
        self,
        positions: Sequence[int],
        on_result: OnResult,
        *,
        reference: Sequence[Result] | None = None,
        excerpt_bytes: int = 0,
        last: bool = False,
    ) -> None:
        if reference is not None and len(reference) != len(positions):
            raise ValueError(f"{len(reference)} reference results were given for {len(positions)} tests")
        jobs = min(self.harness.jobs, len(positions))

        def run_shard(job: int) -> None:
            self._run_batch(positions[job::jobs], on_result, reference and reference[job::jobs], excerpt_bytes)

        if jobs == 1:
            run_shard(0)
        elif jobs:
            # These threads do not hold up an interruption, and the tests end with this process.
            with ThreadPool(jobs) as threads:
                threads.map(run_shard, range(jobs))

    def _run_batch(
        self, positions: Sequence[int], on_result: OnResult, reference: Sequence[Result] | None, excerpt_bytes: int
    ) -> None:
        harness = self.harness
        keep_output = excerpt_bytes > 0 or harness.judged_by == "expected"
        batch = Batch(self.program, harness, [self.pool.tests[position] for position in positions], keep_output)

        def judged(index: int, run: Result) -> Result:
            correct = reference[index] if reference else run
            if run.status is Status.PASSED and self._is_wrong(run, positions[index], correct):
                run.status = Status.FAILED
            return run.excerpt(excerpt_bytes) if keep_output else run

        limits = TimeLimits(harness.limits, reference, self.shortest_seconds)
        with connect(batch, self.launch) as driver:
            _Run(driver, limits, len(positions), judged, lambda index, run: on_result(positions[index], run)).run_all()

    def _is_wrong(self, run: Result, position: int, correct: Result) -> bool:
        if self.harness.needs_reference:
            return not (correct.exited and run.digest == correct.digest)
        if self.pool.expected is None:
            return run.exit_status != 0
        expected = trimmed(self.pool.expected[position])
        # A program that does not start prints nothing too.
        return trimmed(run.stdout) != expected or (not expected and never_started(run))


def trimmed(output: bytes) -> bytes:
    """Editors and spreadsheets change line ends, and the blanks at a text's two ends."""
    return output.replace(b"\r\n", b"\n").strip()


class _Run:
    """One batch. A time-out counts only once a rerun confirms it."""

    def __init__(
        self,
        driver: Connection,
        time_limits: TimeLimits,
        count: int,
        judged: Callable[[int, Result], Result],
        on_result: OnResult,
    ) -> None:
        self._driver, self._limits, self._count = driver, time_limits, count
        self._judged, self._on_result = judged, on_result
        self._provisional: dict[int, Result] = {}
        self._finished = 0
        self._next = 0

    def run_all(self) -> None:
        size = 1
        while self._next < self._count:
            indices = range(self._next, min(self._count, self._next + size))
            allowed = {index: self._limits.first_run(index) for index in indices}
            size = min(_TESTS_A_MESSAGE, 4 * size)
            for index, run in self._driver.run(allowed):
                self._next = index + 1
                if run.status is Status.HUNG:
                    # The driver drops the rest of the message, so send few while time-outs are frequent.
                    size = 4
                    self._confirm(index, allowed[index], self._limits.rerun(index))
                else:
                    self._accept(index, self._judged(index, run))
        for index, run in self._provisional.items():
            self._accept(index, run)

    def _confirm(self, index: int, first_limit: float, limit: float) -> None:
        [(_, run)] = self._driver.run({index: limit})
        run = self._judged(index, run)
        timed_out = run.status is Status.HUNG
        if timed_out and limit < self._limits.full:
            self._provisional[index] = run
        else:
            self._accept(index, run)
        if timed_out:
            left = range(self._next, self._count)
            self._limits.charge(first_limit + limit, finished=self._finished, left=left)
        elif self._limits.misled(index, run, first_limit):
            doubted, self._provisional = self._provisional, {}
            for earlier in doubted:
                self._confirm(earlier, 0.0, self._limits.full)

    def _accept(self, index: int, run: Result) -> None:
        if run.status is not Status.HUNG:
            self._finished += 1
            if index == 0:
                self._limits.note_cold_start(run)
        self._on_result(index, run)
