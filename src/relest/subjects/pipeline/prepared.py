"""All that the runs of a subject's versions share. The first jobs make it, and the others read it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.execution.pool import Label
from relest.execution.result import Result
from relest.execution.settings import ExecutionSettings
from relest.guards.starting import DidNotRun
from relest.progress import notice
from relest.subjects.build.workspace import Workspace, prepare_workspace
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.coverage.traces import NoCoverage
from relest.subjects.description.model import Subject
from relest.subjects.faults.fault_list import Fault, read_fault_list, write_fault_list
from relest.subjects.faults.versions import Version, change_under_test, faulty_versions, pick
from relest.subjects.pipeline.guarding import guard_subject
from relest.subjects.pipeline.probing import ProbeFindings, ProbeRun, run_probes
from relest.subjects.pools.load import load_pool
from relest.subjects.running.baseline import Baseline, measure_baseline
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.tables.hints import STATEMENTS
from relest.subjects.tables.table import RESERVED

DRAWN_FAULTS, DRAWN_EARLIER = "faults.yaml", "earlier.yaml"


@dataclass(frozen=True)
class Built:
    """A subject with its pool and its correct version, before the pool has run."""

    harness: SubjectHarness
    workspace: Workspace
    injected: list[Fault] | None
    earlier: list[Fault] | None
    """Each is None while its faults are still to be drawn, which takes the baseline."""

    def probe(self) -> ProbeRun | None:
        if self.injected is None or self.earlier is None:
            return None
        return run_probes(self.harness, self.workspace, self.injected + self.earlier)


@dataclass(frozen=True)
class Prepared:
    harness: SubjectHarness
    workspace: Workspace
    injected: list[Fault]
    baseline: Baseline
    probes: ProbeFindings
    coverage: CoverageRun
    earlier: list[Fault] = field(default_factory=list)

    @property
    def subject(self) -> Subject:
        return self.harness.subject

    @cached_property
    def versions(self) -> list[Version]:
        return faulty_versions(self.subject, self.injected)

    @cached_property
    def earlier_versions(self) -> list[Version]:
        return faulty_versions(self.subject, self.earlier) if self.earlier else []

    def reaching(self, version: Version) -> Flags:
        """By position in the pool: whether the test may come to code that the version changes."""
        if not (self.harness.settings.fast and version.injected and self.probes.reach):
            return np.ones(len(self.baseline.runs), dtype=bool)
        return np.logical_or.reduce([self.probes.reach[fault.name] for fault in version.injected])

    def labels(self) -> list[Label]:
        from relest.subjects.partitions.labels import label_tests  # The jobs that run versions need no clustering.

        return label_tests(self.subject, self.harness.pool, self.coverage)


def prepare(
    subject: Subject,
    folder: Path,
    settings: ExecutionSettings,
    *,
    cache: Path | str | None = None,
    mirror: str | None = None,
) -> Prepared:
    """Build the correct version in `folder`, run the pool on it twice, and see which tests reach the faults."""
    return prepare_built(build(subject, folder, settings, cache=cache, mirror=mirror))


def build(
    subject: Subject,
    folder: Path,
    settings: ExecutionSettings,
    *,
    cache: Path | str | None = None,
    mirror: str | None = None,
) -> Built:
    pool = load_pool(subject, folder / "pool", settings, cache=cache, mirror=mirror)
    harness = SubjectHarness.of(subject, pool, settings)
    workspace = prepare_workspace(subject, folder, cache=cache, mirror=mirror)
    for note in (*harness.pool.notes, *workspace.port.notes):
        notice(f"{subject.name}: {note}")
    injected = listed_faults(subject)
    # A wrong name shows before the pool has run twice.
    versions = [] if injected is None else checked_versions(subject, injected)
    earlier = _listed_earlier(subject)
    _guard(harness, workspace, versions)
    if injected is not None and earlier is not None:
        _check_earlier(subject, injected, earlier)
    return Built(harness, workspace, injected, earlier)


def prepare_built(built: Built, *, probed_apart: bool = False) -> Prepared:
    """With `probed_apart`, the probes' findings are left out if `Built.probe` can give them."""
    harness, workspace, injected, earlier = built.harness, built.workspace, built.injected, built.earlier
    subject, probe = harness.subject, cache(built.probe)
    coverage = CoverageRun(workspace, harness.pool, harness.settings)

    def instrumented_runs() -> Sequence[Result]:
        if not probed_apart:
            return run.runs if (run := probe()) else ()
        # The probes run at the same time as the first run, so they might agree with a test that prints the time.
        with suppress(NoCoverage):  # The job that needs the coverage will say why.
            return coverage.coverage().runs if harness.needs_reference else ()
        return ()

    baseline = measure_baseline(harness, workspace.correct, instrumented_runs)
    if not baseline.allows_shortcuts:
        harness = harness.plain
    if injected is None or earlier is None:
        probed_apart = False
        injected, earlier = _draw_faults(harness, workspace, baseline, injected)
        checked_versions(subject, injected)
        _check_earlier(subject, injected, earlier)
    for reason, count in Counter(test.reason for test in baseline.excluded).items():
        notice(f"{subject.name}: {count:,} of {len(baseline.runs):,} tests are left out: {reason}.")
    probes = ProbeFindings({})
    if not probed_apart:
        probes = (probe() or run_probes(harness, workspace, injected + earlier)).findings(baseline)
    _measure_if_clustered(harness, coverage)
    return Prepared(harness, workspace, injected, baseline, probes, coverage, earlier)


def _measure_if_clustered(harness: SubjectHarness, coverage: CoverageRun) -> None:
    """Both the clusters and the features will then need it, and they are made by different jobs."""
    from relest.subjects.partitions.labels import is_clustered

    if is_clustered(harness.subject, harness.pool):
        with suppress(NoCoverage):  # Those jobs will say why.
            coverage.blocks()


def _guard(harness: SubjectHarness, workspace: Workspace, versions: list[Version]) -> None:
    subject, change = harness.subject, change_under_test(harness.subject)
    guard_subject(harness, workspace, [*versions, change] if change else versions)
    if harness.needs_reference and not subject.spec.faults.given:
        raise DidNotRun(
            f"{subject.origin}: the study would compare the source with itself. Add `faults`"
            + (", as only `assess` and `certify` run `under_test`." if change else ", or choose another `oracle`.")
            + (" Or judge by expected outputs: `oracle: expected`." if subject.spec.pool.table else "")
        )


def listed_faults(subject: Subject) -> list[Fault] | None:
    """The subject's injected faults; None where it asks for some and has no list yet."""
    if subject.spec.faults.inject is None:
        return []
    listed = subject.folder / subject.spec.faults.inject.fault_list
    return read_fault_list(listed) if listed.exists() else None


def _listed_earlier(subject: Subject) -> list[Fault] | None:
    if subject.spec.earlier_faults is None:
        return []
    listed = subject.folder / subject.spec.earlier_faults.fault_list
    return read_fault_list(listed) if listed.exists() else None


def _check_earlier(subject: Subject, injected: list[Fault], earlier: list[Fault]) -> None:
    """An earlier fault that the assessed program holds too would let `history` read the truth."""
    taken = {fault.name for fault in injected}
    for fault in earlier:
        place = f"{subject.origin}, at earlier_faults"
        if fault.name in taken or fault.name.lower() in ("test", STATEMENTS):
            raise InputError(f"{place}: the name '{fault.name}' is taken. Rename that fault in its list.")
        if twin := next((other for other in injected if fault.shares_a_line(other)), None):
            raise InputError(
                f"{place}: {fault.name} is on a line of the subject's own fault {twin.name}. "
                "Make the lists again with `relest inject`."
            )


def _draw_faults(
    harness: SubjectHarness, workspace: Workspace, baseline: Baseline, listed: list[Fault] | None
) -> tuple[list[Fault], list[Fault]]:
    from relest.subjects.faults.screening import screen  # It loads the parsers.

    missing = "list of earlier faults" if listed else "fault list"
    notice(f"{harness.subject.name} has no {missing}, so faults are drawn now. `relest inject` would keep them.")
    faults, earlier = screen(harness, workspace, baseline, listed)
    write_fault_list(workspace.folder / DRAWN_FAULTS, faults)
    if earlier:
        write_fault_list(workspace.folder / DRAWN_EARLIER, earlier)
    return faults, earlier


def checked_versions(subject: Subject, injected: list[Fault]) -> list[Version]:
    """The faulty versions, once their names are known to suit a table and the rest of the description."""
    versions = faulty_versions(subject, injected)
    for name, count in Counter(version.name for version in versions).items():
        if count > 1 or name.strip().lower() in RESERVED:
            raise InputError(
                f"{subject.origin}, at faults: '{name}' cannot name a fault, as another column of the "
                "fault matrix has that name. Rename the fault."
            )
    spec = subject.spec
    pick(subject, versions, spec.assessed.faults or (), "assessed.faults")
    pick(subject, versions, (spec.under_test and spec.under_test.faults) or (), "under_test.faults")
    return versions
