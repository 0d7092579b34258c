import shutil
import subprocess
from pathlib import Path

import pytest
from support.running import run_tests

from relest.execution.model import Limits, Oracle, Program, TestCase
from relest.execution.result import Status
from relest.execution.settings import ExecutionSettings

pytestmark = pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")


@pytest.fixture(scope="module")
def moody(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    subprocess.run(
        ["javac", "-J-XX:TieredStopAtLevel=1", "-d", folder, Path(__file__).with_name("Moody.java")], check=True
    )
    return Program("moody", folder, classpath=".", main_class="Moody", runner="java")


def test_no_state_is_carried_between_tests_in_one_jvm(moody):
    expected = [
        *[("count", "1", 0)] * 2,
        ("set", "", 0),
        ("get", "null 0.5", 0),
        ("echo café", "café", 0),
        *[("exit", "", 7)] * 2,
        ("throw", "", 1),
        ("cat", "input", 0),
        *[("thread", "Thread-0", 0)] * 2,
        ("hook", "hook", 0),
        ("count", "1", 0),
    ]
    tests = [TestCase(tuple(words.split()), stdin="in", files={"in": b"input"}) for words, _, _ in expected]
    fast, plain = (
        run_tests(moody, tests, oracle=Oracle(stderr=True), settings=ExecutionSettings(fast=fast), keep_output=True)
        for fast in (True, False)
    )
    assert [(run.stdout.decode(), run.exit_status) for run in fast] == [entry[1:] for entry in expected]
    assert fast == plain


def test_tests_share_a_jvm_until_one_hangs(moody):
    tests = [TestCase((word,)) for word in ("process", "exit", "process", "spin", "process")]
    first, _, second, hang, third = run_tests(moody, tests, limits=Limits(seconds=1), keep_output=True)
    assert hang.status is Status.HUNG
    assert first.stdout == second.stdout != third.stdout


@pytest.fixture(scope="module")
def unusual_mains(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mains")
    body = '{ System.out.print("ran"); '
    (folder / "Mains.java").write_text(
        f"class Instance {{ public void main(String[] words) {body}}} }}"
        f"class Bare {{ static void main() {body}}} }}"
        f"class Counting {{ public static int main(String[] words) {body} return 0; }} }}"
        f"class Hidden {{ public static void main(String[] words) {body}}} }}"
    )
    subprocess.run(["javac", "-J-XX:TieredStopAtLevel=1", "Mains.java"], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("main_class", ["Instance", "Bare", "Counting", "Hidden", "Absent"])
def test_a_main_method_does_what_plain_java_makes_of_it(unusual_mains, main_class):
    """From JDK 25 on the first two run; before, the launcher refuses them."""
    plain = subprocess.run(["java", main_class], cwd=unusual_mains, capture_output=True, check=False)
    program = Program("unusual", unusual_mains, classpath=".", main_class=main_class, runner="java")
    [run] = run_tests(program, [TestCase()], keep_output=True)
    assert (run.exit_status, run.stdout) == (plain.returncode, plain.stdout)
    assert run.stderr.splitlines()[:1] == plain.stderr.splitlines()[:1]
