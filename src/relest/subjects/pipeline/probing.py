"""The run of a subject's pool on a build with probes. It needs no baseline, so the two can run side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from relest.arrays import Flags, Integers
from relest.errors import RelestError
from relest.execution.result import Result
from relest.progress import notice
from relest.subjects.build.workspace import Workspace
from relest.subjects.faults.fault_list import Fault
from relest.subjects.running.baseline import Baseline
from relest.subjects.running.harness import SubjectHarness


@dataclass(frozen=True)
class ProbeFindings:
    """What probes in the correct version show. Empty where the language has none."""

    reach: dict[str, Flags]
    """For each injected fault, the tests that come to the code it changes."""
    line_coverage: float | None = None
    coverage_kind: str | None = None
    statements: Integers | None = None
    """How many distinct statements each test runs."""


@dataclass(frozen=True)
class ProbeRun:
    unchecked: ProbeFindings
    runs: Sequence[Result] = field(default_factory=list)
    """What the build with probes did, if the oracle compares runs with the correct version's."""

    def findings(self, baseline: Baseline) -> ProbeFindings:
        """A test whose behaviour the probes change is taken to reach every fault."""
        if not self.runs:
            return self.unchecked
        changed = np.array([probed != plain for probed, plain in zip(self.runs, baseline.runs, strict=True)])
        return replace(self.unchecked, reach={name: tests | changed for name, tests in self.unchecked.reach.items()})


def run_probes(harness: SubjectHarness, workspace: Workspace, faults: list[Fault]) -> ProbeRun:
    from relest.subjects.faults.reach import measure_reach  # It loads the parsers.

    subject = harness.subject
    try:
        reach = measure_reach(subject, workspace, harness.pool, faults, harness.settings)
    except RelestError as error:
        if faults:
            notice(f"{subject.name}: every test runs on every version, as probes cannot be had: {error}")
        return ProbeRun(ProbeFindings({}))
    findings = ProbeFindings(dict(reach.tests), reach.line_coverage, reach.coverage_kind, reach.statements)
    return ProbeRun(findings, reach.runs if harness.needs_reference else [])
