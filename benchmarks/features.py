"""What a subject's features cost, and loading a million tests' features from each kind of file."""

import os
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from unittest.mock import patch

import coverage
import numpy as np

from benchmarks.measurement import Measurement
from relest.execution.pool import Pool
from relest.execution.result import Result
from relest.execution.runner import Harness
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.seeds import stream
from relest.subjects.build.workspace import Workspace, prepare_workspace
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.features.arrays import write_features
from relest.subjects.features.model import FeatureTable, from_rows
from relest.subjects.pools.load import load_pool
from relest.subjects.running.harness import SubjectHarness

SUBJECTS = ("scheduler", "broker", "nanoxml", "grep", "make")
SIZE, FEATURES, EACH = 1_000_000, 5000, 20
TEST = "tests/test_part{}.py::test_works[{}]"
# The child's own high-water mark: the kernel's account of a child also counts the parent that it was forked from.
LOAD = f"""
import pathlib, re, sys
from relest.subjects.features.given import read_features
read_features(pathlib.Path(sys.argv[1]), [{TEST!r}.format(test % 300, test) for test in range({SIZE})][::-1])
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


def measure() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as temporary:
        for name in SUBJECTS:
            folder = Path(temporary, name)
            subject = load_subject(name, folder / "unpacked")
            yield _coverage_cost(name, load_pool(subject, folder / "pool"), prepare_workspace(subject, folder))
        yield from _loading(Path(temporary))


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def _coverage_cost(name: str, pool: Pool, workspace: Workspace) -> Measurement:
    charged, run = 0.0, Harness.run

    def run_and_charge(*arguments: Any, **options: Any) -> list[Result]:
        """Tests are children of a server that nobody waits for, so the kernel's sums leave them out."""
        nonlocal charged
        results = run(*arguments, **options)
        charged += sum(result.seconds for result in results)
        return results

    start = _cpu_seconds()
    harness = SubjectHarness.of(workspace.subject, pool, ExecutionSettings())
    run_and_charge(harness, workspace.correct, range(len(pool.tests)))
    between = _cpu_seconds() + charged
    with patch.object(Harness, "run", run_and_charge):
        CoverageRun(workspace, pool, ExecutionSettings()).coverage()
    item = f"{name}'s coverage, with its build, against a plain run of its {len(pool.tests):,} tests; CPU"
    return Measurement(item, _cpu_seconds() + charged - between, between - start, "s", "")


def _loading(folder: Path) -> Iterator[Measurement]:
    tests = [TEST.format(test % 300, test) for test in range(SIZE)]
    columns = stream("features").integers(FEATURES, size=(SIZE, EACH), dtype=np.int32)
    for write in (_own, _long, _wide, _dense, _coverage_data):
        form, start = write(folder / "given", tests, columns), _cpu_seconds()
        loaded = subprocess.run([sys.executable, "-c", LOAD, folder / "given"], capture_output=True, check=True)
        item = f"A million tests from {form} ({(folder / 'given').stat().st_size / 1e6:,.0f} MB), CPU"
        yield Measurement(item, _cpu_seconds() - start, None, "s", "")
        yield Measurement("Its memory", int(loaded.stdout) / 1024, None, "MB", "2,000 MB")
        (folder / "given").unlink()


def _own(path: Path, tests: list[str], columns: np.ndarray) -> str:
    matrix = from_rows(np.arange(SIZE + 1) * EACH, columns.flatten(), FEATURES)
    write_features(path, tests, FeatureTable.of_kind("given", matrix, list(map(str, range(FEATURES)))))
    return "features.npz, with 20 of 5,000 features each"


def _long(path: Path, tests: list[str], columns: np.ndarray) -> str:
    with path.open("w") as file:
        file.write("test,feature\n")
        for test, row in zip(tests, columns, strict=True):
            file.write("".join(f"{test},{column}\n" for column in row.tolist()))
    return "a long table of 20 million rows"


def _flags(columns: np.ndarray, width: int) -> np.ndarray:
    cells = np.zeros((len(columns), width), dtype=bool)
    np.put_along_axis(cells, columns % width, True, axis=1)
    return cells


def _wide(path: Path, tests: list[str], columns: np.ndarray) -> str:
    cells = np.full((SIZE, 200), ord(","), np.uint8)
    cells[:, 1::2] = _flags(columns, 100).view(np.uint8) + ord("0")
    with path.open("w") as file:
        print("test", *(f"f{column}" for column in range(100)), sep=",", file=file)
        file.writelines(f"{test}{row.tobytes().decode()}\n" for test, row in zip(tests, cells, strict=True))
    return "a table of 100 columns"


def _dense(path: Path, tests: list[str], columns: np.ndarray) -> str:
    with path.open("wb") as file:
        np.save(file, _flags(columns, 500))
    return "a dense array of 500 columns"


def _coverage_data(path: Path, tests: list[str], columns: np.ndarray) -> str:
    data = coverage.CoverageData(str(path))
    data.add_lines({"app.py": [1]})
    data.close()
    lines = np.packbits(_flags(columns, 500), axis=1, bitorder="little")
    # coverage.py itself would take a transaction for each test.
    with closing(sqlite3.connect(path)) as database, database:
        database.executemany("insert into context values (?, ?)", enumerate((f"{test}|run" for test in tests), 2))
        database.executemany("insert into line_bits values (1, ?, ?)", enumerate(map(bytes, lines), 2))
    return "coverage.py's data, with 20 lines each"
