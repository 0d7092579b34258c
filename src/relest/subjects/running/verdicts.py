"""Run a subject's tests on one of its versions, and judge each run by the subject's oracle."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relest.arrays import Flags
from relest.execution.driver.runner import run_tests
from relest.execution.model import Ending, Observation, Oracle, Program
from relest.execution.settings import ExecutionSettings
from relest.execution.symptoms import never_started
from relest.subjects.description.model import Pool, Subject
from relest.subjects.running.pytest_versions import run_pytest

# Outputs are held in memory only until their batch is judged.
TESTS_WITH_OUTPUT_AT_ONCE = 200


@dataclass(frozen=True)
class Verdict:
    run: Observation
    failed: bool


@dataclass(frozen=True)
class PoolRunner:
    """A subject's pool, ready to be run. Tests are given by their positions in the pool.

    `run` says what a program did, `judge` adds whether that is a failure, and `failures` says only that.
    `reference` holds the correct version's runs of the same tests.
    """

    subject: Subject
    pool: Pool
    settings: ExecutionSettings
    may_reuse: bool = True
    """Whether tests may share a process. Only where an audit follows."""

    @property
    def needs_reference(self) -> bool:
        return self.subject.spec.oracle.kind == "reference"

    def run(
        self,
        program: Program,
        positions: Sequence[int],
        *,
        reference: Sequence[Observation] | None = None,
        keep_output: bool = False,
        excerpt_bytes: int = 0,
        progress: Callable[[int], None] | None = None,
        on_result: Callable[[int, Observation], None] | None = None,
    ) -> list[Observation]:
        if self.pool.collected:
            return run_pytest(
                self.subject, self.pool, self.settings, program, positions, reference, progress, on_result
            )
        return run_tests(
            program if self.may_reuse else replace(program, may_reuse=False),
            [self.pool.tests[position] for position in positions],
            inputs=self.pool.inputs,
            surroundings=self.pool.surroundings,
            oracle=self._compared(),
            limits=self.subject.spec.limits,
            settings=self.settings,
            keep_output=keep_output,
            excerpt_bytes=excerpt_bytes,
            expected=reference,
            progress=progress,
            on_result=on_result,
        )

    def judge(
        self,
        program: Program,
        positions: Sequence[int],
        reference: Sequence[Observation] | None = None,
        *,
        excerpt_bytes: int = 0,
        progress: Callable[[int], None] | None = None,
        on_verdict: Callable[[int, Verdict], None] | None = None,
    ) -> list[Verdict]:
        """`on_verdict` is told each test's position and verdict as soon as that is known.

        Under the oracle `reference`, a program that is given no `reference` is taken for the correct version.
        """
        with_output = self.pool.expected is not None
        step = TESTS_WITH_OUTPUT_AT_ONCE if with_output else max(len(positions), 1)
        verdicts: dict[int, Verdict] = {}

        def judge_batch(start: int) -> None:
            def take(index: int, run: Observation) -> None:
                index += start
                failed = self._fails(run, positions[index], reference[index] if reference else run)
                verdicts[index] = Verdict(run.excerpt(excerpt_bytes) if with_output else run, failed)
                if on_verdict:
                    on_verdict(positions[index], verdicts[index])

            self.run(
                program,
                positions[start : start + step],
                reference=reference and reference[start : start + step],
                keep_output=with_output,
                excerpt_bytes=0 if with_output else excerpt_bytes,
                progress=(lambda done: progress(start + done)) if progress else None,
                on_result=take,
            )

        for start in range(0, len(positions), step):
            judge_batch(start)
        return [verdicts[index] for index in range(len(positions))]

    def failures(
        self,
        program: Program,
        positions: Sequence[int],
        reference: Sequence[Observation] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> Flags:
        assert reference is not None or not self.needs_reference
        if self.needs_reference and reference:
            # Most of a study's runs come through here, and need no verdict before the batch ends.
            runs = self.run(program, positions, reference=reference, progress=progress)
            return np.array(list(map(_differs, runs, reference)), dtype=bool)
        verdicts = self.judge(program, positions, reference, progress=progress)
        return np.array([verdict.failed for verdict in verdicts], dtype=bool)

    def _compared(self) -> Oracle:
        oracle = self.subject.spec.oracle
        if self.needs_reference:
            return Oracle(**oracle.model_dump(include=set(Oracle.model_fields)))
        return Oracle(stdout=oracle.kind == "expected", exit_status=oracle.kind == "exit_status")

    def _fails(self, run: Observation, position: int, correct: Observation) -> bool:
        if self.needs_reference:
            return _differs(run, correct)
        if run.ending is not Ending.EXITED:
            return True
        if self.pool.expected is None:
            return run.status != 0
        expected = _trimmed(self.pool.expected[position])
        # A program that does not start prints nothing too.
        return _trimmed(run.stdout) != expected or (not expected and never_started(run))


def _differs(run: Observation, correct: Observation) -> bool:
    return run.ending is not Ending.EXITED or run != correct


def _trimmed(output: bytes) -> bytes:
    """Editors and spreadsheets change line ends, and the blanks at a text's two ends."""
    return output.replace(b"\r\n", b"\n").strip()
