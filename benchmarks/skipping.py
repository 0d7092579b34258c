"""Every faulty version of grep and make, with tests that cannot reach a fault skipped."""

import tempfile
from multiprocessing.pool import ThreadPool
from pathlib import Path

from benchmarks.measurement import Measurement, seconds
from benchmarks.shell_baseline import cores, run_scripts, write_script
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.progress import Progress
from relest.subjects.pipeline.outcomes import measure_outcomes
from relest.subjects.pipeline.prepared import Prepared, prepare
from relest.subjects.pipeline.probing import run_probes


def measure() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as temporary, ThreadPool(cores()) as threads:
        scratch = Path(temporary)
        subjects = [
            prepare(load_subject(name, scratch), scratch / name, ExecutionSettings()) for name in ("make", "grep")
        ]
        built = [(one, version, version.build(one.workspace)) for one in subjects for version in one.versions]
        scripts = [write_script(program, one.harness.pool, one.workspace.folder / "shell") for one, _, program in built]
        probing = seconds(lambda: threads.map(_probe, subjects, 1))
        running = seconds(lambda: threads.map(lambda job: measure_outcomes(*job, Progress("benchmark"), ""), built, 1))
        baseline = seconds(lambda: run_scripts(scripts))
    item = "36 versions of grep and make, against a shell script"
    return [
        Measurement(item, running, baseline, "s", ""),
        Measurement("The same, with the probes' builds and run", running + probing, baseline, "s", "5 or more"),
    ]


def _probe(prepared: Prepared) -> None:
    run_probes(prepared.harness, prepared.workspace, prepared.injected)
