"""Timed runs of the workflow, and the times that its jobs record."""

import csv
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from benchmarks.shell_baseline import cores
from relest.resources import workflow_root


def run_workflow(folder: Path, config: Mapping[str, Any], *targets: str, checkout: Path | None = None) -> float:
    """The wall time in seconds. Another `checkout` runs in its own .venv."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(dict(config)))
    python = str(checkout / ".venv" / "bin" / "python") if checkout else sys.executable
    command = [python, "-m", "snakemake", "--configfile", str(folder / "study.yaml")]
    command += ["--directory", str(folder), "--cores", str(cores()), *targets]
    start = time.perf_counter()
    finished = subprocess.run(command, cwd=checkout or workflow_root(), capture_output=True, text=True, check=False)
    if finished.returncode:
        sys.exit(finished.stderr[-3000:])
    return time.perf_counter() - start


def job_records(folder: Path, column: str) -> dict[tuple[str, ...], float]:
    """A column of Snakemake's benchmark files, such as `s` or `max_rss`, by rule and wildcards."""
    times = folder / "logs" / "times"
    records = {}
    for path in times.rglob("*.tsv"):
        [row] = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
        records[path.relative_to(times).with_suffix("").parts] = 0.0 if row[column] == "NA" else float(row[column])
    return records
