import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.running import run_tests

from relest.errors import InputError
from relest.execution.model import Limits, Oracle, Program, TestCase
from relest.execution.result import Status
from relest.execution.sandbox import sandbox_works
from relest.execution.settings import ExecutionSettings
from relest.execution.timeouts import TooManyTimeouts

QUICK = Limits(seconds=0.15, output_mb=0.2, memory_mb=64)
MODES = {
    "fast": ExecutionSettings(),
    "plain": ExecutionSettings(fast=False),
    "no sandbox": ExecutionSettings(sandbox=False),
}


@pytest.fixture(scope="module")
def moody(tmp_path_factory):
    folder = tmp_path_factory.mktemp("it's a café")
    subprocess.run(["cc", "-w", "-o", folder / "built", Path(__file__).with_name("moody.c")], check=True)
    return Program("moody", folder, "built")


@pytest.fixture(params=MODES)
def run(request, moody):
    def run_these(*commands, **options):
        tests = [TestCase(tuple(command.split())) if isinstance(command, str) else command for command in commands]
        return run_tests(moody, tests, keep_output=True, **options, settings=MODES[request.param])

    return run_these


def test_every_way_to_end(run):
    endings = {
        "exit 3": (Status.PASSED, 3),
        "crash": (Status.CRASHED, 11),
        "group": (Status.CRASHED, 15),
        **dict.fromkeys(["spin", "sleep", "stop", "mute", "delegate"], (Status.HUNG, 0)),
        **dict.fromkeys(["flood", "fill"], (Status.FLOODED, 0)),
        "eat 500": (Status.PASSED, 1),
        "eat 5": (Status.PASSED, 0),
        "daemon": (Status.PASSED, 0),
    }
    assert [(one.status, one.exit_status) for one in run(*endings, limits=QUICK)] == list(endings.values())


def test_the_surroundings_are_fixed(run, monkeypatch):
    monkeypatch.setenv("MAKEFLAGS", "-j9")
    name, variables, place, descriptors, *counts = run("echo", "env", "where", "descriptors", "count", "count")
    assert name.stdout == b"[moody][echo]"
    assert b"LANG=C\n" in variables.stdout and b"MAKEFLAGS" not in variables.stdout and b"LD_" not in variables.stdout
    assert place.stdout == b"/relest/experiment/moody/inputs\n"
    assert descriptors.stdout == b"0 1 2 "
    assert [count.stdout for count in counts] == [b"1", b"1"]


def test_no_test_sees_what_another_wrote_and_inputs_stay_as_they_are(run, tmp_path):
    (tmp_path / "input").write_text("kept")
    reads = [TestCase(("cat",), stdin=name) for name in ("input", "new")]
    wipe = TestCase(script="rm -rf ../inputs/* ; mkdir input")
    runs = run("write input !", "write new !", *reads, wipe, reads[0], inputs=tmp_path)
    assert [(one.stdout, one.exit_status) for one in runs] == [
        (b"", 0),
        (b"", 0),
        (b"kept", 0),
        (b"", 2),
        (b"", 0),
        (b"kept", 0),
    ]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("input", "kept")]


def test_a_child_that_leaves_its_group_ends_with_the_test(moody):
    [daemon] = run_tests(moody, [TestCase(("daemon", "tell"))], settings=MODES["no sandbox"], keep_output=True)
    with pytest.raises(ProcessLookupError):
        os.kill(int(daemon.stdout), 0)


def test_the_oracle_looks_at_what_it_is_told_to(run):
    def alike(first, second, **oracle):
        one, other = run(first, second, oracle=Oracle(**oracle))
        return one == other

    assert alike("complain a", "complain b") and not alike("complain a", "complain b", stderr=True)
    assert not alike("exit 1", "exit 2") and alike("exit 1", "exit 2", exit_status=False)
    assert alike("write out a", "write out b") and not alike("write out a", "write out b", files=("out",))


def test_a_slow_right_answer_passes(moody):
    [correct] = run_tests(moody, [TestCase(("work", "0"))])
    slow = run_tests(moody, [TestCase(("work", "0")), *[TestCase(("work", "0.2"))] * 2], expected=[correct] * 3)
    assert slow == [correct] * 3


def test_waiting_for_a_core_is_no_time_out(moody):
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    rivals = [subprocess.Popen([moody.folder / "built", "spin"]) for _ in range(5)]
    try:
        [run] = run_tests(moody, [TestCase(("work", "0.1"))], limits=Limits(seconds=0.2))
    finally:
        os.sched_setaffinity(0, cores)
        for rival in rivals:
            rival.kill()
            rival.wait()
    assert run.exited


def test_a_version_that_always_hangs_is_given_up(moody):
    correct = run_tests(moody, [TestCase()]) * 5000
    with pytest.raises(TooManyTimeouts, match="10 of the 10 tests run"):
        run_tests(moody, [TestCase(("spin",))] * 5000, expected=correct, limits=Limits(seconds=0.05))


@pytest.mark.skipif(not sandbox_works(), reason="bubblewrap is not installed, or cannot make namespaces here")
def test_the_sandbox_has_no_network_and_writes_nowhere_else(moody):
    script = f"cut -d: -f1 -s /proc/net/dev | tr -d ' '; echo x > {Path(__file__).with_name('escaped')}"
    [run] = run_tests(moody, [TestCase(script=script)], keep_output=True)
    assert b"lo" in run.stdout.split() and b"eth0" not in run.stdout
    assert run.exit_status != 0 and not Path(__file__).with_name("escaped").exists()


def test_a_script_runs_through_its_interpreter(tmp_path):
    (tmp_path / "tool.py").write_text("import sys; print(sys.argv[1:])")
    program = Program("tool", tmp_path, "tool.py", (sys.executable,))
    runs = run_tests(program, [TestCase(("a b",)), TestCase(script="tool x | tr x y")], keep_output=True)
    assert [run.stdout for run in runs] == [b"['a b']\n", b"['y']\n"]


def test_a_test_that_cannot_be_run_is_named(moody):
    with pytest.raises(InputError, match=r"test 1: .*inside the working folder"):
        run_tests(moody, [TestCase(files={"../outside": b""})])
