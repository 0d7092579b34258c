"""What every runner promises. Each gets a program whose tests are named for what they do."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from relest.errors import InputError
from relest.execution import runners
from relest.execution.model import Limits, Program, TestCase
from relest.execution.pool import Pool, pool_of_ids
from relest.execution.result import Status
from relest.execution.runner import Harness, runner_names
from relest.guards.sample import SampleGuard

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples" / "runners"
DEEDS = ["good1", "wrong", "crash", "good2", "hang", "flood", "good3", "missing"]
C = r"""#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(int argc, char **argv) {
    if (argv[1][0] == 'c') abort();
    if (argv[1][0] == 'h') pause();
    while (argv[1][0] == 'f') puts("and on and on and on");
    return argv[1][0] != 'g';
}"""
JAVA = """public class Deeds { public static void main(String[] words) throws Exception {
    char deed = words[0].charAt(0);
    if (deed == 'c') Runtime.getRuntime().halt(134);
    if (deed == 'h') Thread.sleep(1000000);
    while (deed == 'f') System.out.println("and on ".repeat(1000));
    if (deed != 'g') System.exit(1);
}}"""
NODE = """const deed = process.argv[2][0];
if (deed == 'c') process.abort();
if (deed == 'h') setInterval(() => {}, 1000);
while (deed == 'f') require('fs').writeSync(1, 'and on '.repeat(1000));
process.exitCode = deed == 'g' ? 0 : 1;"""
PYTHON = """import os, sys, time
def passes(deed):
    if deed == "crash": os.abort()
    if deed == "hang": time.sleep(1000)
    while deed == "flood": print("and on " * 1000)
    return deed.startswith("good")
"""
REPORTING = """
cases = [f'<testcase name="{t}">{"" if passes(t) else "<failure/>"}</testcase>' for t in sys.argv[2:] if t != "missing"]
open(sys.argv[1], "w").write(f"<testsuite>{''.join(cases)}</testsuite>")
"""


def by_arguments():
    return Pool(DEEDS, [TestCase((deed,), stdin="absent" if deed == "missing" else None) for deed in DEEDS])


def native(folder):
    (folder / "deeds.c").write_text(C)
    subprocess.run(["cc", "deeds.c", "-o", "deeds"], cwd=folder, check=True)
    (folder / "broken").write_text("#!/no/such/shell\n")
    program = Program("deeds", folder, "deeds")
    return program, by_arguments(), replace(program, executable="broken")


def java(folder):
    (folder / "Deeds.java").write_text(JAVA)
    subprocess.run(["javac", "Deeds.java"], cwd=folder, check=True)
    program = Program("deeds", folder, classpath=".", main_class="Deeds", runner="java")
    return program, by_arguments(), replace(program, main_class="Absent")


def node(folder):
    (folder / "deeds.js").write_text(NODE)
    program = Program("deeds", folder, "deeds.js", runner="node")
    return program, by_arguments(), replace(program, executable="absent.js")


def pytest_suite(folder):
    tests = [f"def test_{deed}(): assert passes('{deed}')\n" for deed in DEEDS]
    (folder / "test_it.py").write_text(PYTHON + "".join(tests))
    (folder / "broken.py").write_text("import absent")
    program = Program("deeds", folder, interpreter=(sys.executable,), runner="pytest", suite="test_it.py")
    with Harness(pool=Pool([], [])).open(program) as runner:
        pool = runner.list_tests()
    (folder / "test_it.py").write_text(PYTHON + "".join(tests[:-1]))
    pool = replace(pool, names=[f"test_it.py::test_{deed}" for deed in DEEDS])
    return program, pool, replace(program, suite="broken.py")


def command(folder):
    (folder / "run.py").write_text(PYTHON + REPORTING)
    program = Program("deeds", folder, runner="command", suite=f"{sys.executable} -S run.py {{report}} {{ids}}")
    return program, pool_of_ids(DEEDS), replace(program, suite=program.suite.replace("run.py", "absent.py"))


def each(folder):
    (folder / "check.py").write_text(PYTHON + "sys.exit(not passes(sys.argv[1]))")
    (broken := folder / "elsewhere").mkdir()
    tests = [TestCase((sys.executable, "-S", "check.py", deed)) for deed in DEEDS]
    program = Program("deeds", folder, runner="each")
    return program, Pool(DEEDS, tests), replace(program, folder=broken)


KINDS = {"each": each, "native": native, "java": java, "pytest": pytest_suite, "command": command, "node": node}


def test_every_runner_is_held_to_the_contract():
    assert set(runner_names()) <= set(KINDS)


@pytest.fixture(scope="module", params=KINDS)
def kind(request, tmp_path_factory):
    if request.param in ("java", "node") and not shutil.which(request.param):
        pytest.skip(f"there is no {request.param}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runners, "__path__", [*runners.__path__, str(EXAMPLES)])
        program, pool, broken = KINDS[request.param](tmp_path_factory.mktemp("deeds"))
        limits = Limits(seconds=1, output_mb=1)
        yield Harness(pool=pool, judged_by="exit_status", limits=limits), program, broken


@pytest.fixture(scope="module")
def results(kind):
    harness, program, _ = kind
    return dict(zip(DEEDS, harness.run(program, range(len(DEEDS))), strict=True))


def test_a_pass_is_one_whatever_ran_before_it(results):
    assert [results[deed].status for deed in ("good1", "good2", "good3")] == [Status.PASSED] * 3


@pytest.mark.parametrize(
    ("deed", "statuses"),
    [
        ("wrong", {Status.FAILED}),
        ("crash", {Status.CRASHED, Status.FAILED}),  # A JVM ends with an exit status.
        ("hang", {Status.HUNG}),
        ("flood", {Status.FLOODED, Status.HUNG, Status.CRASHED}),
        ("missing", {Status.MISSING, Status.FAILED}),
    ],
)
def test_nothing_else_is_a_pass(results, deed, statuses):
    assert results[deed].status in statuses


def test_a_runner_goes_on_from_round_to_round(kind):
    harness, program, _ = kind
    told = []
    with harness.open(program) as runner:
        for positions in ([3, 1], [0]):
            runner.run(positions, lambda position, result: told.append((position, result.failed)))
        runner.finish(lambda position, result: told.append((position, result.failed)))
    assert sorted(told) == [(0, False), (1, True), (3, False)]


def test_a_program_that_does_not_start_gets_no_figure(kind):
    harness, _, broken = kind
    with pytest.raises(InputError), harness.open(broken) as runner:
        guard = SampleGuard(harness, broken)
        runner.run(range(len(DEEDS) - 1), guard.add, excerpt_bytes=4000)
        guard.conclude()
