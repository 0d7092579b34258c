"""Put the versions' outcomes together as a fault matrix, with the assessed program's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.execution.driver.addresses import addresses_are_fixed
from relest.progress import Progress, notice
from relest.subjects.faults.assessed import draw_faults, fixed_faults
from relest.subjects.faults.versions import Version, combined
from relest.subjects.pipeline.outcomes import Outcomes, run_version
from relest.subjects.pipeline.prepared import Prepared
from relest.subjects.pipeline.provenance import describe_build
from relest.subjects.pipeline.published import Comparison, compare_with_published
from relest.subjects.pools.load import describe_pool
from relest.subjects.tables.hints import Hints
from relest.subjects.tables.results import Exclusion, Facts, Site
from relest.subjects.tables.table import SubjectTable, make_table, union


@dataclass(frozen=True)
class Matrix:
    table: SubjectTable
    facts: Facts
    excluded: list[Exclusion]
    sites: dict[str, Site]
    hints: Hints
    comparison: Comparison | None


@dataclass(frozen=True)
class AssessedProgram:
    faults: list[str]
    failed: Flags
    combination: str = "combined"
    note: str | None = None


def versions_to_run(prepared: Prepared) -> list[Version]:
    """Each single fault and earlier fault, after the assessed program if its faults are known beforehand."""
    fixed = fixed_faults(prepared.subject, prepared.versions) or []
    return [
        *([combined(prepared.subject, fixed)] if len(fixed) > 1 else []),
        *prepared.versions,
        *prepared.earlier_versions,
    ]


def assemble(prepared: Prepared, finished: Sequence[Outcomes]) -> Matrix:
    """The matrix, from the outcomes of `versions_to_run`."""
    subject, pool, kept = prepared.subject, prepared.harness.pool, prepared.baseline.kept
    outcomes = {one.version: one for one in finished}
    singles = [outcomes[version.name] for version in prepared.versions]
    faults = {one.version: np.isin(kept, one.failing) for one in singles if not one.problem}
    left_out = [Exclusion("version", one.version, one.problem) for one in singles if one.problem]
    if left_out and not faults:
        raise InputError(
            f"{subject.origin}: no faulty version can be run. Mend them, starting with "
            f"{left_out[0].name}: {left_out[0].reason}"
        )
    assessment = _assess(prepared, faults, outcomes)
    earlier = [outcomes[version.name] for version in prepared.earlier_versions]
    left_out += [Exclusion("version", one.version, one.problem) for one in earlier if one.problem]
    _tell(subject.name, faults, left_out, assessment)
    _tell_of_unstable(subject.name, outcomes.values(), pool.names)
    names = [pool.names[position] for position in kept]
    comparison = compare_with_published(prepared, faults)
    facts = replace(
        describe_build(prepared.workspace),
        frames=pool.frames,
        assessed_faults=assessment.faults,
        combination=assessment.combination,
        combination_note=assessment.note,
        line_coverage=prepared.probes.line_coverage,
        coverage_kind=prepared.probes.coverage_kind,
        **_published_facts(comparison),
        notes=[*pool.notes, *prepared.workspace.port.notes],
        skipped_runs=sum(one.skipped for one in outcomes.values()),
        audited_runs=sum(one.audited for one in outcomes.values()),
        failed_audits=sorted(one.version for one in outcomes.values() if one.audit_failed),
        fixed_addresses=addresses_are_fixed() and all(one.fixed_addresses for one in outcomes.values()),
        repeated_runs=sum(one.rerun for one in outcomes.values()),
        unstable_versions=sorted(one.version for one in outcomes.values() if one.unstable),
    )
    return Matrix(
        make_table(subject.name, names, describe_pool(pool, prepared.labels(), kept), faults, assessment.failed),
        facts,
        [*prepared.baseline.excluded, *left_out],
        {fault.name: Site(fault.operator, fault.file, fault.line) for fault in prepared.injected},
        Hints(
            None if prepared.probes.statements is None else prepared.probes.statements[kept],
            {one.version: np.isin(kept, one.failing) for one in earlier if not one.problem},
        ),
        comparison,
    )


def _assess(prepared: Prepared, faults: Mapping[str, Flags], outcomes: dict[str, Outcomes]) -> AssessedProgram:
    """Choose the assessed faults, and run them together unless `outcomes` has that program already."""
    subject, kept = prepared.subject, prepared.baseline.kept
    chosen, note = fixed_faults(subject, prepared.versions), None
    if chosen is None:
        rates = {name: float(failed.mean()) for name, failed in faults.items()}
        chosen, note = draw_faults(subject, prepared.versions, lambda version: rates.get(version.name, 0))
    for name in subject.spec.assessed.faults or ():
        if name not in faults:
            raise InputError(
                f"{subject.origin}, at assessed.faults: {name} cannot be run. Mend it or choose another; "
                f"{outcomes[name].problem}"
            )
    chosen = [version for version in chosen if version.name in faults]
    names = [version.name for version in chosen]
    if not chosen:
        return AssessedProgram([], np.array([run.failed for run in prepared.baseline.runs])[kept], note=note)
    program = combined(subject, chosen)
    if program.name not in outcomes:
        outcomes[program.name] = run_version(prepared, program, Progress(subject.name), "the assessed program")
    if problem := outcomes[program.name].problem:
        failed = union([faults[name] for name in names], len(kept))
        note = f"its faults make no one program, so a test fails if any of them fails it ({problem})"
        return AssessedProgram(names, failed, "union", note)
    return AssessedProgram(names, np.isin(kept, outcomes[program.name].failing), note=note)


def _published_facts(comparison: Comparison | None) -> dict[str, Any]:
    if comparison is None:
        return {}
    return {
        "published_cells": comparison.cells,
        "published_cells_differing": comparison.differing_cells,
        "published_failures": comparison.failures,
        "published_failures_found": comparison.failures_found,
        "published_failures_not_compared": comparison.failures_not_compared,
        "published_columns": comparison.columns if comparison.by_outcomes else None,
    }


def _tell(name: str, faults: Mapping[str, Flags], left_out: list[Exclusion], assessment: AssessedProgram) -> None:
    for version in left_out:
        notice(f"{name}: version {version.name} is left out: {version.reason.splitlines()[0]}")
    if undetected := [fault for fault, failed in faults.items() if not failed.any()]:
        notice(f"{name}: no test detects {', '.join(undetected)}.")
    if assessment.note:
        notice(f"{name}, the assessed program: {assessment.note}.")


def _tell_of_unstable(name: str, outcomes: Iterable[Outcomes], tests: Sequence[str]) -> None:
    for one in outcomes:
        if one.unstable:
            notice(
                f"{name}: version {one.version} is unstable: of {one.rerun} tests that ran again, {len(one.unstable)} "
                f"changed their outcome, such as test {tests[one.unstable[0]]}. The matrix holds its first run."
            )
