"""The workflow's jobs for a program subject: prepare it, run a shard of its versions, finish.

Where faults are injected, three jobs prepare it: one builds, and then the baseline and the probes run side by side.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from relest.config.subjects import SubjectEntry
from relest.execution.settings import ExecutionSettings
from relest.files.atomic import write_json
from relest.files.trees import remove_tree
from relest.loading.load import load_subject
from relest.progress import Progress
from relest.subjects.description.model import Subject
from relest.subjects.pipeline.evidence import write_evidence
from relest.subjects.pipeline.matrix import assemble, versions_to_run
from relest.subjects.pipeline.outcomes import Outcomes, record_path, run_once
from relest.subjects.pipeline.prepared import Built, Prepared, build, prepare_built
from relest.subjects.pipeline.probing import ProbeRun
from relest.subjects.pipeline.shards import shard_of
from relest.subjects.tables.hints import HINTS_FILE, write_hints
from relest.subjects.tables.results import write_results
from relest.workflow.handover import hand_over, take_over, unpickled

FINISHED = "finished"
"""Beside the prepared subject: a record for each finished version of a shard that is not yet complete."""


def prepare_subject(entry: Mapping[str, Any], execution: Mapping[str, Any], target: Path, **download: Any) -> None:
    remove_tree(target.parent / FINISHED)
    hand_over(target, prepare_built(_build(entry, execution, target.parent, **download)))


def build_subject(entry: Mapping[str, Any], execution: Mapping[str, Any], target: Path, **download: Any) -> None:
    hand_over(target, _build(entry, execution, target.parent, **download))


def run_baseline(built_file: Path, target: Path) -> None:
    remove_tree(target.parent / FINISHED)
    hand_over(target, prepare_built(take_over(built_file, Built), probed_apart=True))


def probe_subject(built_file: Path, target: Path) -> None:
    hand_over(target, take_over(built_file, Built).probe())


def run_shard(prepared_file: Path, shard: int, shards: int, target: Path, probes_file: Path | None = None) -> None:
    """Run the versions of shard number `shard`, counted from 1."""
    prepared = _load(prepared_file, probes_file)
    versions = shard_of(prepared, versions_to_run(prepared), shard, shards)
    folder, progress = prepared_file.parent / FINISHED, Progress(prepared.subject.name)
    finished = []
    for number, version in enumerate(versions, 1):
        name = version.name if version in prepared.versions + prepared.earlier_versions else "the assessed program"
        title = f"{name} (version {number} of {len(versions)} in job {shard} of {shards})"
        progress.report(title)
        finished.append(run_once(prepared, version, folder, progress, title))
    write_json(target, {"format": 1, "outcomes": [asdict(outcomes) for outcomes in finished]})
    for version in versions:
        record_path(folder, version).unlink()


def finish_subject(
    prepared_file: Path,
    shards: Sequence[Path],
    folder: Path,
    probes_file: Path | None = None,
    entry: Mapping[str, Any] | None = None,
) -> None:
    """`entry` gives the subject as it is now: the keys that only this step reads may have changed since the runs."""
    records = [record for path in shards for record in json.loads(path.read_bytes())["outcomes"]]
    prepared = _load(prepared_file, probes_file)
    if entry:
        subject = _subject(entry, prepared_file.parent)
        harness, workspace = replace(prepared.harness, subject=subject), replace(prepared.workspace, subject=subject)
        prepared = replace(prepared, harness=harness, workspace=workspace)
    matrix = assemble(prepared, [Outcomes(**record) for record in records])
    write_evidence(folder, prepared, list(matrix.table.faults), matrix.comparison)
    write_results(folder, matrix.table, matrix.facts, matrix.excluded, matrix.sites)
    write_hints(folder / HINTS_FILE, matrix.table.population.tests, matrix.hints)


def _build(entry: Mapping[str, Any], execution: Mapping[str, Any], folder: Path, **download: Any) -> Built:
    """`download` may give the `cache` and the `mirror`."""
    return build(_subject(entry, folder), folder.absolute(), ExecutionSettings(**execution), **download)


def _subject(entry: Mapping[str, Any], folder: Path) -> Subject:
    return load_subject(SubjectEntry(**entry), folder.absolute() / "unpacked")


def _load(prepared_file: Path, probes_file: Path | None) -> Prepared:
    prepared = take_over(prepared_file, Prepared)
    probes: ProbeRun | None = unpickled(probes_file) if probes_file else None
    return replace(prepared, probes=probes.findings(prepared.baseline)) if probes else prepared
