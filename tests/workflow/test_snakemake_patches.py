"""The workarounds for Snakemake."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from relest.workflow.snakemake_patches import lift_default_rate_limit, patch_snakemake

SNAKEFILE = """
from snakemake.script import PythonScript
from relest.workflow.snakemake_patches import lift_default_rate_limit, patch_snakemake

patch_snakemake()

onstart:
    lift_default_rate_limit(workflow.scheduler)

onsuccess:
    from snakemake.benchmark import BENCHMARK_INTERVAL_SHORT
    patched = PythonScript._execute_cmd.__module__.startswith("relest")
    print(workflow.scheduler.job_rate_limiter is not None, BENCHMARK_INTERVAL_SHORT, patched)

rule greet:
    output: "greeting"
    script: "greet.py"
"""


def run_snakemake(folder, python, *options):
    """Returns whether jobs had a rate limit, the seconds between memory samples, and whether a method was patched."""
    (folder / "Snakefile").write_text(SNAKEFILE)
    (folder / "greet.py").write_text("open(snakemake.output[0], 'w').close()\n")
    command = [python, "-m", "snakemake", "--cores", "1", "--scheduler", "greedy", *options]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def python_in(folder):
    folder.symlink_to(sys.prefix)
    return folder / Path(sys.executable).relative_to(sys.prefix)


@pytest.mark.parametrize(
    ("place", "options", "expected"),
    [
        ("plain", ["--max-jobs-per-timespan", "5/1s"], ["True", "2", "False"]),
        ("a user's python", [], ["False", "2", "True"]),
    ],
)
def test_only_what_needs_it_is_changed(tmp_path, place, options, expected):
    assert run_snakemake(tmp_path, python_in(tmp_path / place), *options) == expected


def test_a_snakemake_without_those_parts_is_left_alone(monkeypatch):
    bare, benchmark, scheduler = type("Bare", (), {}), SimpleNamespace(), SimpleNamespace()
    monkeypatch.setattr(sys, "executable", "/a user's/python")
    monkeypatch.setitem(sys.modules, "snakemake", SimpleNamespace(benchmark=benchmark))
    monkeypatch.setitem(sys.modules, "snakemake.script", SimpleNamespace(PythonScript=bare))
    before = set(vars(bare))
    patch_snakemake()
    lift_default_rate_limit(scheduler)
    assert set(vars(bare)) == before and not vars(benchmark) and not vars(scheduler)
