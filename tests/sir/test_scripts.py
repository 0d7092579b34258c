"""What a scripted test sees, and what of it is compared."""

import os
import shutil
import subprocess

import pytest
from support.sir_objects import write_release

from relest.errors import UnavailableError
from relest.execution.driver import namespace
from relest.execution.driver.surroundings import read_log
from relest.execution.result import Status
from relest.execution.sandbox import sandbox_works
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.sir.pools import stimpl_pool
from relest.subjects.build.workspace import prepare_workspace
from relest.subjects.pools.load import load_pool
from relest.subjects.running.baseline import UNSTABLE, measure_baseline
from relest.subjects.running.harness import SubjectHarness

needs_tcsh = pytest.mark.skipif(not shutil.which("tcsh"), reason="tcsh is not installed")

TOY = r"""#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <sys/stat.h>
int main(int count, char **words) {
    struct stat first, second;
    const char *order = count > 1 ? words[1] : "";
    if (!strcmp(order, "crash")) abort();
    if (!strcmp(order, "139")) return 139;
    if (!strcmp(order, "pid")) printf("pid %d\n", (int)getpid());
    else if (!strcmp(order, "save")) fputs("saved\n", fopen(words[2], "w"));
    else if (!strcmp(order, "mode")) puts(getenv("MODE") ? getenv("MODE") : "none");
    else if (!strcmp(order, "has")) puts(access(words[2], R_OK) ? "no" : "yes");
    else if (!strcmp(order, "newer") && !stat(words[2], &first) && !stat(words[3], &second))
        puts(first.st_mtime > second.st_mtime ? "yes" : "no");
    else while (*++words) printf("<%s>", *words);
    return 0;
}
"""
SCRIPTS = {
    "keep.sh": "cp $experiment_root/toy/inputs/made $experiment_root/toy/outputs/$1\n",
    "first.sh": "#!/usr/local/gone/sh\r\n$experiment_root/toy/testplans.alt/testscripts/second.sh\r\n",
    "second.sh": "# It has no first line.\n: > /nfs/elsewhere/toy/inputs/ready\n",
    "mode.sh": "setenv MODE $word\n",
    "enter.sh": "cp -r -p ../inputs/project ./here\nif (-d here) cd here\n",
    "leave.sh": "cd ..\nrm -r here\n",
    "lost.sh": "cd nowhere\n",
    "fail.sh": "echo no such luck; exit 1\n",
    "restore.sh": "rm -r ../inputs; cp -r ../inputs.alt ../inputs; cp ../inputs/spare ../outputs\n",
    "clean": b"\x7fELF\x01\x02\0 built for a SPARC",
    # It writes a string that it has not ended.
    "clean.c": "#include <stdio.h>\nmain(count, words) char **words; {\n"
    "char *text = memset(malloc(24), 120, 24); malloc(1);\n"
    'return fputs(text, fopen(words[1], "w")) < 0; }\n',
}
# A line of the pool, and what is compared; or why the test is left out.
COMPARED = {
    "-P[save ../inputs/made] -O[own] -X[keep.sh own]": "saved\n",
    "-P[save made] -F[made|moved]": "\n==> outputs/moved, 6 bytes <==\nsaved\n",
    "-P[x] -F[absent*|moved] -F[absent|moved]": "<x>",
    "-P[pid] -O[out] -X[clean ../outputs/out]": "x" * 24,
    "-P[has ../inputs/ready] -S[first.sh]": "yes\n",
    "-P[has ../inputs/ready]": "no\n",
    "-P[mode] -s[mode.sh word=on]": "on\n",
    '-P["\\" ../inputs/old]': "<\\><../inputs/old>",
    '-P["\\" ../inputs/o*d ../inputs/none* {a,b}]': "<\\><../inputs/old><a><b>",
    "-P[newer ../inputs/new ../inputs/old]": "yes\n",
    "-P[newer ../inputs/old ../inputs/new]": "no\n",
    "-P[has ${experiment_root}/toy/scripts/here/file] -s[enter.sh] -x[leave.sh]": "yes\n",
    "-P[x] -X[restore.sh]": "<x>\n==> outputs/spare, 1 bytes <==\n!",
    "-P[x > made] -F[made|t14]": "<x>",
    "-P[139] -F[a|b]": "",
    "-P[later] -B": "<later>",
    "-P[save ../outputs/direct]": "\n==> outputs/direct, 6 bytes <==\nsaved\n",
}
LEFT_OUT = {
    "-P[crash] -F[a|b]": "the correct version dies of a signal",
    "-P[crash | cat]": "the correct version dies of a signal",
    "-P[pid]": UNSTABLE,
    "-P[x] -X[fail.sh]": "the script fail.sh fails (no such luck)",
    "-P[x] -S[absent.sh]": "the script absent.sh fails",
    "-P[x] -s[lost.sh]": "the script lost.sh fails (nowhere: No such file",
    "-P[x] -I[absent]": "the program never starts",
    "-P[../inputs/none*]": "the program never starts",
}


def write_toy(folder, pool, scripts=SCRIPTS):
    files = {f"testplans.alt/testscripts/{name}": text for name, text in scripts.items()}
    files |= {"inputs/new": "", "inputs/old": "", "inputs/project/file": "", "inputs.alt/spare": "!"}
    write_release(folder, TOY, ["F_1"], "\n".join(pool), files)
    os.utime(folder / "inputs/old", (10**8, 10**8))
    return folder


def open_toy(folder, scratch, **settings):
    subject = load_subject(folder, scratch)
    return SubjectHarness.of(subject, load_pool(subject, scratch / "pool"), ExecutionSettings(**settings))


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scripts")
    return prepare_workspace(load_subject(write_toy(folder / "toy", ["-P[]"]), folder), folder / "work").correct


@needs_tcsh
def test_outputs_are_compared_after_the_scripts_and_broken_tests_are_left_out(tmp_path, program):
    runner = open_toy(write_toy(tmp_path / "toy", [*COMPARED, *LEFT_OUT]), tmp_path)
    runs = runner.run(program, range(len(COMPARED)), excerpt_bytes=2**20)
    assert {line: run.stdout.decode() for line, run in zip(COMPARED, runs, strict=True)} == COMPARED
    baseline = measure_baseline(runner, program)
    assert baseline.kept == list(range(len(COMPARED)))
    for expected, exclusion in zip(LEFT_OUT.values(), baseline.excluded, strict=True):
        assert exclusion.reason.startswith(expected)


def test_without_tcsh_sh_stands_in_where_it_can(tmp_path, program, monkeypatch):
    which = shutil.which
    monkeypatch.setattr(shutil, "which", lambda name, **more: None if "csh" in name else which(name, **more))
    runner = open_toy(write_toy(tmp_path / "toy", ["-P[mode] -s[mode.sh word=on]"]), tmp_path)
    assert runner.run(program, [0], excerpt_bytes=2**20)[0].stdout == b"on\n"
    assert "There is no `tcsh`" in runner.pool.notes[-1]
    with pytest.raises(UnavailableError, match=r"test 2 was written for csh.*apt install tcsh"):
        open_toy(write_toy(tmp_path / "toy", ["-P[x]", "-s[enter.sh]"]), tmp_path)


@pytest.mark.parametrize("sandbox", [True, False])
def test_scripts_see_no_other_process(tmp_path, program, sandbox):
    if not (sandbox_works() if sandbox else namespace.own_processes()):
        pytest.skip("this system gives no process namespace")
    sees_us = f"test -d /proc/{os.getpid()} && grep -q python /proc/{os.getpid()}/cmdline"
    assert subprocess.run(sees_us, shell=True, check=False).returncode == 0
    look = {"look.sh": f"{sees_us}; echo $? > $1\n"}
    runner = open_toy(write_toy(tmp_path / "toy", ["-X[look.sh ../outputs/t1]"], look), tmp_path, sandbox=sandbox)
    assert runner.run(program, [0], excerpt_bytes=2**20)[0].stdout == b"1\n"


def test_a_system_without_namespaces_gets_a_warning(monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, 1))
    assert namespace.own_processes.__wrapped__() == ()
    assert "kill processes by name" in capsys.readouterr().err


@pytest.mark.skipif(not sandbox_works(), reason="bubblewrap does not work here")
def test_large_inputs_are_copied_only_where_a_test_names_them(tmp_path, program, monkeypatch):
    monkeypatch.setattr(stimpl_pool, "LARGE_INPUTS_BYTES", 0)
    monkeypatch.setattr(stimpl_pool, "LARGE_PART_BYTES", 5000)
    scripts = {"spoil.sh": "rm -r ../inputs/project\n", "peek.sh": "cp ../inputs/p*/file ../outputs\n"}
    folder = write_toy(tmp_path / "toy", ["-P[has ../inputs/new] -X[peek.sh]", "-S[spoil.sh]"], scripts)
    runner = open_toy(folder, tmp_path)
    untouched, tests = runner.pool.surroundings.untouched, runner.pool.tests
    assert (list(untouched(tests[:1])), untouched(tests)) == (["inputs/project"], {})
    [alone], [spoiling, after] = runner.run(program, [0], excerpt_bytes=2**20), runner.run(program, [1, 0])
    assert b"outputs/file" in alone.stdout
    assert (after, after.status, spoiling.problem) == (alone, Status.PASSED, None)
    assert (folder / "inputs/project/file").exists()


@pytest.mark.parametrize(
    ("notes", "fatal"),
    [
        ("signal 11", 11),
        ("signal 13", None),
        ("signal 9", 9),
        ("background,signal 9", None),
        ("background,signal 6", 6),
    ],
)
def test_a_signal_from_a_pipe_or_a_script_is_no_crash(notes, fatal):
    log = "".join(f"@relest {note}\n" for note in ["started", *notes.split(","), "ran", "finished"])
    assert (read_log(log.encode()).fatal_signal, read_log(log.encode()).problem) == (fatal, None)


def test_a_copy_that_has_lost_its_time_stamps_is_noted(tmp_path):
    folder = write_toy(tmp_path / "toy", ["-S[copy.sh]"], {"copy.sh": "cp -r -p ../inputs/project .\n"})
    assert "time stamps" not in " ".join(open_toy(folder, tmp_path).pool.notes)
    os.utime(folder / "inputs/old")
    assert "time stamps" in " ".join(open_toy(folder, tmp_path).pool.notes)
