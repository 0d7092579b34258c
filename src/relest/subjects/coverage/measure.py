"""A subject's coverage, measured at most once for all who ask."""

from dataclasses import dataclass

from relest.execution.pool import Pool
from relest.execution.settings import ExecutionSettings
from relest.subjects.build.workspace import Workspace
from relest.subjects.coverage.blocks import can_compile_blocks, measure_blocks
from relest.subjects.coverage.python import is_python, measure_lines
from relest.subjects.coverage.traces import Coverage, NoCoverage
from relest.subjects.running.harness import SubjectHarness


@dataclass
class CoverageRun:
    """One instrumented run of the pool, which takes place when its result is first needed."""

    workspace: Workspace
    pool: Pool
    settings: ExecutionSettings
    _result: Coverage | str | None = None

    def blocks(self) -> Coverage:
        """Basic blocks, which are what tests are clustered by. Raises NoCoverage."""
        if not self._has_blocks():
            raise NoCoverage("it is measured only for C and C++")
        return self.coverage()

    def coverage(self) -> Coverage:
        """Raises NoCoverage."""
        if self._result is None:
            try:
                self._result = self._measure()
            except NoCoverage as reason:
                self._result = str(reason)
        if isinstance(self._result, str):
            raise NoCoverage(self._result)
        return self._result

    def _has_blocks(self) -> bool:
        runner = SubjectHarness.of(self.workspace.subject, self.pool, self.settings).open(self.workspace.correct)
        return runner.runs_machine_code and can_compile_blocks(self.workspace)

    def _measure(self) -> Coverage:
        if is_python(self.workspace.correct):
            return measure_lines(self.workspace, self.pool, self.settings)
        if self.workspace.subject.runner.lists_tests:
            raise NoCoverage("it is not measured for this test framework's suite")
        if self._has_blocks():
            return measure_blocks(self.workspace, self.pool, self.settings)
        if not any(self.workspace.source.rglob("*.java")):
            raise NoCoverage("it is measured only for C, C++, Java and Python")
        from relest.subjects.coverage.java import measure_statements  # It loads the parsers.

        return measure_statements(self.workspace, self.pool, self.settings)
