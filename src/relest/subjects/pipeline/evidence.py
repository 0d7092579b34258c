"""The files that let a reader see why our matrix differs from a published one, and where C is undefined."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path

import numpy as np

from relest.execution.pool import command_lines
from relest.execution.result import Result, Status
from relest.execution.timeouts import TooManyTimeouts
from relest.files.atomic import replacing
from relest.files.tables import write_csv
from relest.files.trees import remove_tree
from relest.progress import Progress, notice
from relest.subjects.faults.versions import Version
from relest.subjects.pipeline.prepared import Prepared
from relest.subjects.pipeline.published import Comparison
from relest.subjects.pipeline.sanitizers import NoSanitizers, undefined_behaviour

DIFFERENCES, OUTPUTS, UNDEFINED = "differences.csv", "differences", "undefined_behaviour.csv"
DIFFERENCE_COLUMNS = (
    *("test", "fault", "published_column", "published", "ours", "remark", "undefined_behaviour"),
    *("correct_line", "faulty_line", "correct_output", "faulty_output", "command"),
)
CORRECT = Version("correct", lambda tree: None)
OUTPUTS_A_FAULT = 200
OUTPUT_BYTES = 2**17
LINE_LETTERS = 200
EVERY_VERSION = "the published matrix fails this test on every version"

Findings = Mapping[str, Mapping[int, str]]
"""By version, and by position in the pool."""


def write_evidence(folder: Path, prepared: Prepared, faults: list[str], comparison: Comparison | None) -> None:
    """`faults` are those that could be run."""
    remove_tree(folder / OUTPUTS)
    for name in (DIFFERENCES, UNDEFINED):
        (folder / name).unlink(missing_ok=True)
    kept, names = np.array(prepared.baseline.kept), prepared.harness.pool.names
    differing = {name: kept[cells].tolist() for name, cells in comparison.differing.items()} if comparison else {}
    differing = {name: positions for name, positions in differing.items() if positions}
    findings: Findings = {}
    if mode := prepared.subject.spec.sanitize:
        findings = _sanitize(prepared, differing if mode == "differences" else dict.fromkeys(faults, kept.tolist()))
    if findings:
        rows = ((names[at], version, finding) for version, found in findings.items() for at, finding in found.items())
        write_csv(folder / UNDEFINED, ("test", "version", "finding"), rows)
    if comparison:
        write_csv(folder / DIFFERENCES, DIFFERENCE_COLUMNS, _rows(folder, prepared, comparison, differing, findings))


def _sanitize(prepared: Prepared, wanted: Mapping[str, list[int]]) -> Findings:
    progress, findings = Progress(prepared.subject.name), {}
    every = {CORRECT.name: sorted({position for positions in wanted.values() for position in positions}), **wanted}
    for version in [CORRECT, *prepared.versions]:
        if every.get(version.name):
            progress.report(f"{version.name} with sanitizers")
            try:
                findings[version.name] = undefined_behaviour(prepared, version, every[version.name])
            except NoSanitizers as reason:
                notice(f"{prepared.subject.name}: sanitizers do not check {version.name}, as {reason}")
                if version is CORRECT:
                    break
    return findings


def _rows(
    folder: Path, prepared: Prepared, comparison: Comparison, differing: Mapping[str, list[int]], findings: Findings
) -> Iterator[tuple[object, ...]]:
    pool, progress = prepared.harness.pool, Progress(prepared.subject.name)
    commands, row_of = command_lines(pool), {position: row for row, position in enumerate(prepared.baseline.kept)}
    shown = sorted({position for positions in differing.values() for position in positions[:OUTPUTS_A_FAULT]})
    runs = prepared.harness.run(prepared.workspace.correct, shown, excerpt_bytes=OUTPUT_BYTES)
    correct = dict(zip(shown, runs, strict=True))
    for version in (version for version in prepared.versions if version.name in differing):
        name, ours = version.name, comparison.ours[version.name]
        progress.report(f"the outputs of {name} where the published matrix differs")
        # Where we see a pass, the version's output is the correct one's.
        failing = [position for position in differing[name][:OUTPUTS_A_FAULT] if ours[row_of[position]]]
        faulty = _outputs(prepared, version, failing)
        for position in differing[name]:
            row, test = row_of[position], pool.names[position]
            right, run = correct.get(position), faulty.get(position)
            right_file = _save(folder, test, CORRECT.name, right)
            finding = findings.get(name, {}).get(position)
            inherited = findings.get(CORRECT.name, {}).get(position)
            yield (
                *(test, name, comparison.columns[name], int(not ours[row]), int(ours[row])),
                EVERY_VERSION if comparison.fails_every_version[row] else _remark(bool(ours[row]), run, right),
                finding or (inherited and f"in the correct version: {inherited}"),
                *(_first_differing_lines(right, run) if right and run else (None, None)),
                right_file,
                _save(folder, test, name, run) if ours[row] else right_file,
                commands[position],
            )


def _outputs(prepared: Prepared, version: Version, positions: list[int]) -> dict[int, Result]:
    if not positions:
        return {}
    program, reference = version.build(prepared.workspace), [prepared.baseline.runs[at] for at in positions]
    try:
        runs = prepared.harness.run(program, positions, reference=reference, excerpt_bytes=OUTPUT_BYTES)
    except TooManyTimeouts:
        return {}
    finally:
        remove_tree(program.folder)
    return dict(zip(positions, runs, strict=True))


def _remark(failed: bool, run: Result | None, correct: Result | None) -> str:
    if not failed:
        return "here its output is the correct version's"
    if run is None:
        return "here it fails"
    if run.exited:
        return "here it failed, but passes when run again" if not run.failed else "here its output differs"
    endings = {Status.HUNG: "here it times out", Status.FLOODED: "here its output passes the limit"}
    return endings.get(run.status, f"here it dies of signal {run.exit_status}")


def _printed(run: Result) -> bytes:
    return run.stderr + run.stdout


def _first_differing_lines(correct: Result, faulty: Result) -> tuple[str | None, ...]:
    for lines in zip_longest(_printed(correct).split(b"\n"), _printed(faulty).split(b"\n"), fillvalue=b""):
        if lines[0] != lines[1]:
            return tuple(ascii(line[:LINE_LETTERS])[2:-1] for line in lines)
    return None, None


def _save(folder: Path, test: str, version: str, run: Result | None) -> str | None:
    if run is None:
        return None
    # The names may be the user's.
    name = "/".join(
        [OUTPUTS, *(re.sub(r"[^\w-]", lambda found: f"%{ord(found[0]):X}", part) for part in (test, version))]
    )
    with replacing(folder / f"{name}.txt") as temporary:
        temporary.write_bytes(_printed(run))
    return f"{name}.txt"
