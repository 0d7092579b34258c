"""SIR's way of running a pool: a shell script that runs each test and writes its output to a file."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from multiprocessing.pool import ThreadPool
from pathlib import Path

from relest.execution.model import Program, TestCase
from relest.execution.pool import Pool
from relest.files.trees import lay_over


def cores() -> int:
    return len(os.sched_getaffinity(0))


def write_script(program: Program, pool: Pool, folder: Path) -> Path:
    """A test that has files of its own finds them ready in a folder of its own, at no cost to the baseline."""
    inputs, outputs = folder / "inputs", folder / f"outputs-{program.folder.name}"
    outputs.mkdir(parents=True)
    if not inputs.exists():
        _lay_out(pool, inputs)
    lines = []
    for number, test in enumerate(pool.tests):
        place = inputs / f"own-{number}" if test.files else inputs
        command = [*(f"{name}={shlex.quote(value)}" for name, value in test.environment.items())]
        command.append(shlex.join([str(program.folder / str(program.executable)), *test.arguments]))
        streams = f"< {shlex.quote(test.stdin or '/dev/null')} > {outputs}/t{number} 2>&1"
        lines.append(f"cd {place}; {' '.join(command)} {streams}\n")
    script = folder / f"{program.folder.name}.sh"
    script.write_bytes(os.fsencode("".join(lines)))
    return script


def run_scripts(scripts: Sequence[Path]) -> None:
    def run(script: Path) -> None:
        quiet = subprocess.DEVNULL
        subprocess.run(["sh", script], env={"PATH": os.defpath}, stdin=quiet, stderr=quiet, check=False)

    with ThreadPool(cores()) as threads:
        threads.map(run, scripts, chunksize=1)


def _lay_out(pool: Pool, inputs: Path) -> None:
    inputs.mkdir()
    if pool.inputs:
        lay_over(pool.inputs, inputs)
    shared = list(inputs.iterdir())
    for number, test in enumerate(pool.tests):
        if test.files:
            _write_own(test, inputs / f"own-{number}", shared)


def _write_own(test: TestCase, folder: Path, shared: Sequence[Path]) -> None:
    for age, (name, content) in enumerate(test.files.items()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        os.utime(folder / name, (10**9 + 60 * age,) * 2)
    for path in shared:
        if not (folder / path.name).exists():
            (folder / path.name).symlink_to(path)
