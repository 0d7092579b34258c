"""Run the pool on one version, skipping tests that cannot reach its faults and auditing the skips."""

import hashlib
import json
import math
import os
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from relest.arrays import Integers
from relest.execution.driver.addresses import addresses_are_fixed
from relest.execution.model import Program
from relest.execution.timeouts import TooManyTimeouts
from relest.files.atomic import write_json
from relest.files.trees import remove_tree
from relest.guards.starting import DidNotRun
from relest.progress import Progress, notice
from relest.seeds import stream
from relest.subjects.build.commands import BuildError
from relest.subjects.faults.merge import MergeConflict
from relest.subjects.faults.versions import Version
from relest.subjects.pipeline.guarding import require_change
from relest.subjects.pipeline.prepared import Prepared
from relest.subjects.running.audit import audit_sample

AUDITED_SHARE = 0.01
AUDITED_AT_LEAST = 50


@dataclass(frozen=True)
class Outcomes:
    """What one version did on the tests that are kept."""

    version: str
    failing: list[int] = field(default_factory=list)
    """Positions in the pool."""
    problem: str | None = None
    """Why the version could not be run, if it could not."""
    skipped: int = 0
    audited: int = 0
    audit_failed: bool = False
    rerun: int = 0
    unstable: list[int] = field(default_factory=list)
    """Those of the tests that were run again whose outcome changed."""
    fixed_addresses: bool = True


def run_version(prepared: Prepared, version: Version, progress: Progress, title: str) -> Outcomes:
    """Build the version and measure it. `title` is what progress reports call it."""
    try:
        program = version.build(prepared.workspace)
    except MergeConflict as conflict:
        return Outcomes(version.name, problem=str(conflict))
    except BuildError as error:
        return Outcomes(version.name, problem=f"it does not compile: {error}")
    try:
        require_change(prepared.workspace, version, program)
        return measure_outcomes(prepared, version, program, progress, title)
    except (TooManyTimeouts, DidNotRun) as error:
        return Outcomes(version.name, problem=str(error))
    finally:
        remove_tree(program.folder)


def run_once(prepared: Prepared, version: Version, folder: Path, progress: Progress, title: str) -> Outcomes:
    """As `run_version`, through a record in `folder` that survives an interruption."""
    path = record_path(folder, version)
    if path.is_file():
        return Outcomes(**json.loads(path.read_text(encoding="utf-8"))["outcomes"])
    outcomes = run_version(prepared, version, progress, title)
    write_json(path, {"format": 1, "outcomes": asdict(outcomes)})
    return outcomes


def record_path(folder: Path, version: Version) -> Path:
    return folder / f"{hashlib.sha256(os.fsencode(version.name)).hexdigest()[:16]}.json"


def measure_outcomes(
    prepared: Prepared, version: Version, program: Program, progress: Progress, title: str
) -> Outcomes:
    harness, correct = prepared.harness, prepared.baseline.runs

    def failing_among(positions: Integers) -> Integers:
        def report(done: int) -> None:
            progress.report(lambda: f"{title}, test {done:,} of {len(positions):,}")

        if len(positions) == 0:
            return positions
        reference = [correct[position] for position in positions]
        return positions[harness.failures(program, positions.tolist(), reference, report)]

    kept = np.array(prepared.baseline.kept)
    # Until a test comes to changed code, it runs as on the correct version; these never come to any.
    unreached = kept[~prepared.reaching(version)[kept]]
    audited = _skips_to_audit(unreached, prepared.subject.name, version.name)
    skipped = np.setdiff1d(unreached, audited)
    failing = failing_among(np.setdiff1d(kept, skipped))
    if audit_failed := bool(np.isin(audited, failing).any()):
        notice(
            f"{prepared.subject.name}: {title} fails a test that seemed not to reach its changed code, "
            "so every test runs on it."
        )
        failing, skipped = np.union1d(failing, failing_among(skipped)), skipped[:0]
    runner = harness.open(program)
    sample = audit_sample(runner, version.name, np.setdiff1d(np.setdiff1d(kept, skipped), failing), failing)
    try:
        again = harness.plain.failures(program, sample, [correct[position] for position in sample])
        unstable = sorted(np.array(sample, dtype=np.int64)[again != np.isin(sample, failing)].tolist())
        is_doubtful = bool(unstable)
    except TooManyTimeouts:
        notice(f"{prepared.subject.name}: {title} hangs too often to be run again, so it may be unstable.")
        sample, unstable, is_doubtful = [], [], True
    if is_doubtful and runner.takes_shortcuts:
        notice(
            f"{prepared.subject.name}: {title} may give a test another outcome in a process of its own, "
            "so all its tests run again plainly."
        )
        return measure_outcomes(_without_shortcuts(prepared), version, program, progress, title)
    return Outcomes(
        version.name,
        failing.tolist(),
        skipped=len(skipped),
        audited=len(audited),
        audit_failed=audit_failed,
        rerun=len(sample),
        unstable=unstable,
        fixed_addresses=addresses_are_fixed(),
    )


def _without_shortcuts(prepared: Prepared) -> Prepared:
    """A plain run is compared with a plain run of the correct version, wherever that can judge it."""
    plain, baseline = prepared.harness.plain, prepared.baseline
    runs = list(baseline.runs)
    if plain.needs_reference:
        for position, run in zip(baseline.kept, plain.run(prepared.workspace.correct, baseline.kept), strict=True):
            runs[position] = run if run.exited else runs[position]
    return replace(prepared, harness=plain, baseline=replace(baseline, runs=runs))


def _skips_to_audit(unreached: Integers, subject: str, version: str) -> Integers:
    size = min(max(AUDITED_AT_LEAST, math.ceil(AUDITED_SHARE * len(unreached))), len(unreached))
    return stream("audit", subject, version).choice(unreached, size, replace=False)
