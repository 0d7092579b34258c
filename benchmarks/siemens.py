"""From the command to the fault matrices of real Siemens programs, against SIR's way of running them.

RELEST_SIEMENS names a folder that holds the programs, unpacked. Their tests run only in a sandbox.
"""

import ctypes
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from pathlib import Path

import numpy as np

from benchmarks.measurement import Measurement, seconds
from benchmarks.objects import source_folders
from benchmarks.shell_baseline import cores
from benchmarks.workflow import run_workflow
from relest.arrays import Floats
from relest.execution.driver.toolchain import native_tools
from relest.execution.sandbox import sandbox_command, use_sandbox
from relest.subjects.build.default_c import compiler_command

VARIABLE = "RELEST_SIEMENS"
SCRIPTED_ONE_IN = 8
"""The script takes only so few of each program's versions, and its times are scaled up by the number of runs."""
PR_SET_CHILD_SUBREAPER = 36


def measure() -> Iterator[Measurement]:
    if VARIABLE not in os.environ:
        print(f"The topic `siemens` is skipped: set {VARIABLE} to a folder of Siemens programs.", file=sys.stderr)
        return
    top = Path(os.environ[VARIABLE]).resolve()
    objects = [path.parents[1] for path in sorted(top.glob("*/testplans.alt/universe"))]
    if not objects:
        raise SystemExit(f"{VARIABLE}: no folder in {top} has testplans.alt/universe. Unpack the programs there.")
    use_sandbox("required")
    native_tools()  # Compiled once for all studies, so it counts as installation.
    tests = {folder: len(_universe(folder)) for folder in objects}
    runs = sum(tests[folder] * len(source_folders(folder)) for folder in objects)
    scripted = [(folder, source) for folder in objects for source in source_folders(folder)[::SCRIPTED_ONE_IN]]
    scripted.sort(key=lambda version: -tests[version[0]])
    scale = runs / sum(tests[folder] for folder, _ in scripted)
    config = {"subjects": list(map(str, objects)), "execution": {"sandbox": "required"}}
    matrices = [f"results/subjects/{folder.name}/fault_matrix.csv" for folder in objects]
    with tempfile.TemporaryDirectory() as temporary, ThreadPool(cores()) as threads:
        scratch = Path(temporary)
        commands = [_script(*version, scratch / str(number)) for number, version in enumerate(scripted)]
        ours = _wall_and_cpu(lambda: run_workflow(scratch / "study", config, *matrices))
        baseline = scale * _wall_and_cpu(lambda: threads.map(_run, commands, chunksize=1))
    title = f"{', '.join(folder.name for folder in objects)}: {runs:,} runs, on {cores()} core(s)"
    yield Measurement(title, ours[0], baseline[0], "s", "3 or more")
    yield Measurement("The same, CPU", ours[1], baseline[1], "s", "3 or more")


def _wall_and_cpu(work: Callable[[], object]) -> Floats:
    """bubblewrap does not wait for its child, whose CPU time therefore counts only if we adopt it."""
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    before, wall = os.times(), seconds(work)
    with suppress(ChildProcessError):
        while True:
            os.wait()
    return np.array([wall, sum(os.times()[:4]) - sum(before[:4])])


def _universe(folder: Path) -> list[bytes]:
    return (folder / "testplans.alt/universe").read_bytes().splitlines()


def _script(folder: Path, source: Path, outputs: Path) -> list[str]:
    """The command that compiles a version, and writes each test's output to a file."""
    outputs.mkdir()
    inputs = folder / "inputs" if (folder / "inputs").is_dir() else folder
    main = min((path.name for path in source.glob("*.c")), key=len)  # Any other is a stray variant of it.
    build = shlex.join([*compiler_command("c89", ""), "-o", "/relest/out/program", f"/relest/source/{main}", "-lm"])
    start = f"{build} || exit; cd /relest/inputs; ulimit -c 0"
    lines = [b"/relest/out/program %b > /relest/out/t%d" % (test, at) for at, test in enumerate(_universe(folder), 1)]
    (outputs / "run.sh").write_bytes(b"\n".join([start.encode(), *lines, b"exit 0"]))
    sandbox = sandbox_command({"source": source, "inputs": inputs}, [])
    return [*sandbox, "--dir", "/relest/tmp", "--bind", str(outputs), "/relest/out", "sh", "/relest/out/run.sh"]


def _run(command: list[str]) -> None:
    quiet = subprocess.DEVNULL
    subprocess.run(command, env={"PATH": os.defpath}, stdin=quiet, stderr=quiet, check=True)
