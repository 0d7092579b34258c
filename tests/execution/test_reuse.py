"""Many tests in one process: none may see a trace of another, or differ from a run in a process of its own."""

import platform
import subprocess
from pathlib import Path

import pytest
from support.running import run_tests, shares_processes

from relest.execution.driver.addresses import addresses_are_fixed
from relest.execution.model import Limits, Program, TestCase
from relest.execution.result import Status
from relest.execution.settings import ExecutionSettings

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="processes are reused only on x86-64")

UNDONE = ("memory", "stack", "heap", "free", "library", "close", "unflushed", "wild")
GIVEN_UP = ("write", "folder", "limit", "protect", "descriptors", "spare", "crash", "abort", "recurse", "hang")
WHO_RUNS = r"""
#include <stdio.h>
int main(int argc, char **argv) {
    int process;
    fscanf(stdin, "%d", &process);
    printf("%d", process);
    if (argc > 1) *(volatile int *)0 = 1;
}
"""


def build(folder, source):
    (folder / "main.c").write_text(source)
    subprocess.run(["cc", "-w", "-fno-stack-protector", "main.c", "-o", "main", "-lm"], cwd=folder, check=True)
    return Program("main", folder, "main")


@pytest.fixture(scope="module")
def leaky(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaky")
    (folder / "inputs").mkdir()
    (folder / "inputs" / "words").write_text("some words\n")
    return build(folder, Path(__file__).with_name("leaky.c").read_text())


@pytest.fixture(scope="module")
def who_runs(tmp_path_factory):
    return build(tmp_path_factory.mktemp("who"), WHO_RUNS)


def processes(program, crashes, **options):
    tests = [TestCase(("crash",) * crash, stdin="/proc/self/stat") for crash in crashes]
    runs = run_tests(program, tests, keep_output=True, **options)
    assert [run.status is Status.CRASHED for run in runs] == list(crashes)
    return [run.stdout for run in runs if run.stdout]


@pytest.mark.parametrize("sandbox", [True, False])
@pytest.mark.parametrize("kind", UNDONE + GIVEN_UP)
def test_a_test_leaves_no_trace(leaky, kind, sandbox, monkeypatch):
    if not addresses_are_fixed():
        pytest.skip("the program prints addresses, which cannot be fixed here")
    assert shares_processes(leaky)
    tests = [TestCase((word,), stdin="words") for word in ("nothing", kind, "nothing")]

    def run():
        settings, limits = ExecutionSettings(sandbox=sandbox), Limits(seconds=0.05 if kind == "hang" else 5)
        runs = run_tests(
            leaky, tests, inputs=leaky.folder / "inputs", settings=settings, limits=limits, keep_output=True
        )
        return [(run.status, run.exit_status, run.stdout, run.stderr) for run in runs]

    before, _, after = reused = run()
    assert before == after
    assert before[:2] == (Status.PASSED, 2)
    monkeypatch.setattr("relest.execution.runners.native._PROCESS_SYMBOLS", (b"main",))  # Now each test is a fork.
    assert reused == run()


def test_tests_share_a_process_unless_that_is_forbidden(who_runs):
    assert len(set(processes(who_runs, [False] * 20))) == 1
    assert len(set(processes(who_runs, [False] * 20, settings=ExecutionSettings(fast=False)))) == 20


def test_reuse_goes_on_after_a_rare_crash_and_stops_after_frequent_ones(who_runs):
    assert len(set(processes(who_runs, [*[False] * 10, True, *[False] * 10]))) == 2
    assert len(set(processes(who_runs, [*[True] * 10, *[False] * 10]))) == 10


def test_a_program_that_asks_for_its_process_number_is_forked(tmp_path):
    assert not shares_processes(build(tmp_path, "#include <unistd.h>\nint main(void) { return getpid() & 1; }"))
