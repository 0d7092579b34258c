"""Projects whose tests live in a runner."""

import json
import shutil
import subprocess
import sys
import textwrap

import pytest
from support.sir_objects import write_files


def _node_writes_junit():
    check = ["node", "-e", "process.exit(require('node:test/reporters').junit ? 0 : 1)"]
    return bool(shutil.which("node")) and subprocess.run(check, capture_output=True).returncode == 0


needs_node = pytest.mark.skipif(not _node_writes_junit(), reason="there is no Node with a JUnit reporter")


def write_project(folder, files):
    return write_files(folder, {name: textwrap.dedent(text) for name, text in ({"pytest.ini": ""} | files).items()})


def answer(cli, *words, command="assess"):
    status, printed, errors = cli(command, *words, "--json")
    assert status in (0, 1), errors
    return json.loads(printed) | {"errors": errors, "status": status}


def whole_suite(cli, project, *words, python=sys.executable):
    return answer(cli, "--pytest", project, "--python", python, "--budget", 1000, *words)


def statuses(found):
    """By the tests' own names."""
    return {test.partition("::")[2]: status for test, status in found["statuses"].items()}


def of_the_sample(found):
    """An answer in JSON, without what it says of the input beyond the sample."""
    found = json.loads(found) if isinstance(found, str) else found
    return {key: value for key, value in found.items() if key not in ("exact", "ceiling", "failures_from")}
