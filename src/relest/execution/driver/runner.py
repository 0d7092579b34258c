"""The runners whose tests the driver starts, each in a clean copy of the pool's inputs, and relest judges."""

from abc import abstractmethod
from collections.abc import Sequence
from multiprocessing.pool import ThreadPool

from relest.execution.driver.launch import Launch
from relest.execution.driver.session import Batch, connect
from relest.execution.model import Limits
from relest.execution.result import OnResult, Result, Status
from relest.execution.runner import Runner
from relest.execution.symptoms import never_started
from relest.execution.timeouts import HangBudget


class DriverRunner(Runner):
    """A subclass says only how its program is started."""

    usual_seconds = Limits().seconds
    isolates_tests = True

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
        hangs = HangBudget(harness.limits, len(positions))
        with connect(batch, self.launch) as driver:
            for index, run in enumerate(driver.run_all()):
                correct = reference[index] if reference else run
                if run.status is Status.PASSED and self._is_wrong(run, positions[index], correct):
                    run.status = Status.FAILED
                on_result(positions[index], run.excerpt(excerpt_bytes) if keep_output else run)
                hangs.charge(run)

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
