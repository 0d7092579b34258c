"""From the command to the fault matrices, against a plain shell script that builds and runs the same versions."""

import csv
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measurement import Measurement, seconds
from benchmarks.objects import siemens_sized_objects, source_folders, tiny_object
from benchmarks.shell_baseline import cores, run_scripts
from benchmarks.workflow import run_workflow
from relest.execution.driver.toolchain import native_tools

SCRIPTED_ONE_IN = 3
"""The script takes only every third version, and its time is scaled up by the number of runs."""
TURNS = 3


def measure() -> Iterator[Measurement]:
    native_tools()  # Compiled once for all studies, so it counts as installation.
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        with _on_one_core():
            yield compare("20 versions of a tiny program × 4,000 tests", [tiny_object(scratch)], scratch / "small")
        yield compare("Siemens' size: 139 programs, 410,285 runs", siemens_sized_objects(scratch), scratch / "large")


def compare(title: str, objects: Sequence[Path], scratch: Path) -> Measurement:
    matrices = {folder: f"results/subjects/{folder.name}/fault_matrix.csv" for folder in objects}
    tests = {folder: len(_universe(folder)) for folder in objects}
    scripted = [
        (folder, source, scratch / "outputs" / folder.name / source.name)
        for folder in sorted(objects, key=lambda folder: -tests[folder])
        for source in source_folders(folder)[::SCRIPTED_ONE_IN]
    ]
    scripts = [_write_script(*version) for version in scripted]
    all_runs = sum(tests[folder] * len(source_folders(folder)) for folder in objects)
    scale = all_runs / sum(tests[folder] for folder, *_ in scripted)
    # The two take turns, as a shared machine's speed drifts within a minute.
    ours = baseline = 0.0
    for turn in range(TURNS):
        study = scratch / f"study-{turn}"
        ours += run_workflow(study, {"subjects": list(map(str, objects))}, *matrices.values()) / TURNS
        for _, _, outputs in scripted:
            for output in outputs.glob("t*"):
                output.unlink()
        baseline += seconds(lambda: run_scripts(scripts)) * scale / TURNS
    for folder, source, outputs in scripted:
        if source.name.startswith("v"):
            _check(study / matrices[folder], outputs)
    return Measurement(f"{title}, on {cores()} core(s)", ours, baseline, "s", "2 or more")


def _universe(folder: Path) -> list[str]:
    return (folder / "testplans.alt/universe").read_text().splitlines()


def _write_script(folder: Path, source: Path, outputs: Path) -> Path:
    outputs.mkdir(parents=True)
    lines = [f"cc -w -o {outputs}/program {source}/program.c", f"cd {folder}/inputs", "ulimit -c 0"]
    lines += [f"{outputs}/program {test} > {outputs}/t{number}" for number, test in enumerate(_universe(folder), 1)]
    (outputs / "run.sh").write_text("\n".join(lines))
    return outputs / "run.sh"


def _check(matrix: Path, outputs: Path) -> None:
    """A quick matrix is worth nothing unless the script's outputs bear it out."""
    for row in csv.DictReader(matrix.read_text().splitlines()):
        own, correct = (folder / f"t{row['test']}" for folder in (outputs, outputs.with_name("source.orig")))
        if (own.read_bytes() != correct.read_bytes()) != (row[outputs.name] == "1"):
            raise SystemExit(f"{matrix}: the script disagrees on test {row['test']} of {outputs.name}")


@contextmanager
def _on_one_core() -> Iterator[None]:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
