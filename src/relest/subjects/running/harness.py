"""A subject's pool, ready to be run on its versions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from relest.arrays import Flags
from relest.execution.model import Oracle, Program
from relest.execution.pool import Pool
from relest.execution.result import Result
from relest.execution.runner import Harness
from relest.execution.settings import ExecutionSettings
from relest.subjects.description.model import Subject


@dataclass(frozen=True, kw_only=True)
class SubjectHarness(Harness):
    subject: Subject

    @classmethod
    def of(cls, subject: Subject, pool: Pool, settings: ExecutionSettings) -> Self:
        oracle, limits = subject.spec.oracle, subject.spec.limits
        if "seconds" not in limits.model_fields_set:
            limits = limits.model_copy(update={"seconds": subject.runner.usual_seconds})
        compared: Oracle = oracle
        if oracle.kind != "reference":
            compared = Oracle(stdout=oracle.kind == "expected", exit_status=oracle.kind == "exit_status")
        return cls(
            subject=subject,
            pool=pool,
            name=subject.name,
            origin=subject.origin,
            judged_by=oracle.kind,
            compared=compared,
            limits=limits,
            settings=settings,
            is_archived=subject.is_archived,
        )

    def tracing(self, trace_bytes: int) -> Self:
        """For an instrumented build, whose runs are compared with others and not judged."""
        return replace(self, judged_by="reference", compared=self.subject.spec.oracle, trace_bytes=trace_bytes)

    def failures(
        self,
        program: Program,
        positions: Sequence[int],
        reference: Sequence[Result],
        progress: Callable[[int], None] | None = None,
    ) -> Flags:
        return np.array([run.failed for run in self.run(program, positions, reference, progress=progress)], dtype=bool)
