"""The how-tos on test runners run, and print what their pages show."""

import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from support.places import ROOT
from support.study import rows
from support.suites import needs_node

STEP = re.compile(r"(?ms)^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?")


def follow(page, number, folder, more=""):
    commands, shown = STEP.findall((ROOT / "docs" / page).read_text())[number]
    commands = f"{commands.rstrip()} {more}"
    shutil.copytree(ROOT / "docs/examples", folder / "docs/examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    with socket.create_server(("127.0.0.1", 0)) as free:
        environment["PORT"] = str(free.getsockname()[1])
    finished = subprocess.run(["sh", "-ec", commands], cwd=folder, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr[-3000:]
    return finished.stdout, shown


@pytest.mark.parametrize(
    ("page", "number"),
    [
        ("tutorial-engineer.md", 0),
        pytest.param("other-runners.md", 0, marks=needs_node),
        ("other-runners.md", 1),
        ("ci.md", 0),
        ("rows.md", 0),
    ],
)
def test_a_command_prints_what_its_page_shows(tmp_path, page, number):
    printed, shown = follow(page, number, tmp_path)
    assert printed == shown != ""


def test_the_study_runs_on_a_pytest_suite(tmp_path):
    assert (ROOT / "docs/examples/units/subject.yaml").read_text() in (ROOT / "docs/pytest.md").read_text()
    # From the fault matrix on, the study is the same for every subject, and other tests run it.
    follow("pytest.md", 0, tmp_path, "--until fault_matrix")
    matrix = rows(tmp_path / "units-study/results/subjects/units/fault_matrix.csv")
    late = {f"tests/test_duration.py::test_agrees_with_timedelta[{s}]" for s in range(0, 86400, 697) if s >= 23 * 3600}
    assert {row["test"] for row in matrix if row["midnight"] == "1"} == late
    assert (len(matrix), sum(row["thousand"] == "1" for row in matrix)) == (299, 3)
