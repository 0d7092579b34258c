import shutil
import sys
from pathlib import Path

import pytest
from support.pipeline import measure
from support.programs import write_subject
from support.scripts import assess, write_script

from relest import InputError

IMPORT = "import not_installed\n"
REJECTS = '[ "$1" = 37 ] || { echo "error: $1 is invalid" >&2; exit 1; }\necho fine\n'


def changed(script, name="main.sh"):
    return {f"source/{name}": script, f"new/{name}": f"{script}\n# changed\n"}


def saved_outcomes():
    return sum(path.read_text().count('"failed":') for path in Path(".relest").glob("*"))


BROKEN = {
    "an import": (IMPORT, "main.py", "No module named 'not_installed'"),
    "exceptions that differ": ("import sys\nraise KeyError(3 * sys.argv[1])\n", "main.py", "KeyError"),
    "a missing command": ("no-such-helper $1\n", "main.sh", "no-such-helper: not found"),
    "a swallowed status": ("no-such-helper $1 | cat\n", "main.sh", "no-such-helper: not found"),
    "a quoted argument": ('echo "line 1: no input $1.txt" >&2; exit 3\n', "main.sh", "no input"),
    "a time in the message": ('echo "$(date +%T.%N) no licence" >&2; exit 1\n', "main.sh", "no licence"),
    "an error with status 0": ('echo "Error: no database for $1"\n', "main.sh", "no database"),
    "a signal": ("kill -SEGV $$\n", "main.sh", "dies of signal 11"),
    "output, then an import": (f"import sys\nprint(2 * int(sys.argv[1]))\n{IMPORT}", "main.py", "No module named"),
    "output, then a command": ("echo $(($1 * 9)); no-such-helper\n", "main.sh", "not found"),
    "output, then an error": ('echo $(($1 * 9)); echo "fatal: no licence" >&2; exit 1\n', "main.sh", "no licence"),
    "an echo, then any words": ('echo "in: $1"; echo "database is locked" >&2; exit 1\n', "main.sh", "locked"),
    "an echo, and status 0": ('echo "in: $1"; no-such-helper; echo done\n', "main.sh", "not found"),
    "JSON": ("""printf '{"size": %d, "error": "no key"}' $(($1 * 9)); exit 1""", "main.sh", "no key"),
    "JSON with status 0": ("""printf '{"input": %d, "error": "no key"}' $1""", "main.sh", "no key"),
}


@pytest.mark.parametrize(("script", "name", "message"), BROKEN.values(), ids=BROKEN)
def test_a_reference_that_never_works_gives_no_figure(cli, tmp_path, script, name, message):
    subject = write_script(tmp_path / "s", changed(script, name), tests=range(1, 5), executable=name)
    status, answer, err = assess(cli, subject, 2, "--target", 0.1)
    assert (status, answer, saved_outcomes()) == (2, None, 0)
    assert message in err


def test_every_command_has_the_guard(cli, tmp_path):
    subject = write_script(tmp_path / "s", changed(IMPORT, "main.py"), tests=[1, 2], executable="main.py")
    status, out, _ = cli("check", subject)
    assert status == 1 and "No module named" in out
    status, _, err = assess(cli, subject, 2, "--target", 0.5, command="certify")
    assert status == 2 and "No module named" in err
    with pytest.raises(InputError, match="No module named"):
        measure(subject, tmp_path)


def test_outcomes_that_were_saved_without_the_guard_do_not_count(cli, tmp_path, monkeypatch):
    subject = write_script(tmp_path / "s", changed("no-such-helper\n"))
    with monkeypatch.context() as unguarded:
        unguarded.setattr("relest.assessment.targets.live_subject.LiveSubject.guard", None)
        unguarded.setattr("relest.assessment.targets.live_subject.unfit_reference", lambda *_: None)
        assert assess(cli, subject, 10, "--target", 0.99)[0] == 0
    assert assess(cli, subject, 10, "--target", 0.99)[0] == 2
    assert saved_outcomes() == 10


def test_a_c_program_without_its_library(cli, tmp_path):
    build = "echo 'int f;' | cc -shared -xc - -o libgone.so && cc clamp.c -Wl,--no-as-needed -L. -lgone -o clamp"
    keys = {"build": {"command": build}, "program": {"executable": "clamp"}, "oracle": "exit_status"}
    status, _, err = assess(cli, write_subject(tmp_path / "s", **keys), 3)
    assert status == 2 and "libgone.so" in err


@pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")
def test_a_java_program_with_the_wrong_main_class(cli, tmp_path):
    program = {"classpath": ".", "main_class": "Absent"}
    subject = write_script(tmp_path / "s", changed("", "notes.txt"), tests=[1], program=program)
    status, _, err = assess(cli, subject, 1)
    assert status == 2 and "Could not find or load main class" in err


SOUND = {
    "quiet": "",
    "warns": "echo 'warning: cannot set the locale' >&2\n",
    "counts errors": "echo '0 errors'\n",
    "always ends with status 1": "echo $1; exit 1\n",
    "rejects nearly all": REJECTS,
    "rejects all, for two reasons": '[ $1 = 37 ] && echo "too big" >&2 || echo "too small" >&2; exit 1\n',
    "works, with a harmless error": 'echo "error: no locale" >&2; echo $(($1 * 99))\n',
    "warns, and ends with status 1": 'echo "warning: old option" >&2; echo $1; exit 1\n',
    "JSON without an error": """printf '{"input": %d, "error": null, "errors": []}' $1; exit 1""",
    "reports on the module that it is given": 'echo "No module named $1" >&2; exit $(($1 % 2))\n',
}


@pytest.mark.parametrize("script", SOUND.values(), ids=SOUND)
def test_a_sound_reference_is_not_refused(cli, tmp_path, script):
    status, answer, _ = assess(cli, write_script(tmp_path / "s", changed(script), tests=range(60)), 5)
    assert (status, answer["reliability"]) == (0, 1)


@pytest.mark.parametrize("files", [changed(REJECTS), {"source/main.sh": REJECTS}], ids=["changed", "itself"])
def test_a_sample_of_rejections_under_exit_status(cli, tmp_path, files):
    subject = write_script(tmp_path / "s", files, tests=range(200), oracle="exit_status")
    status, answer, _ = assess(cli, subject, 8)
    assert (status, answer["failures"], saved_outcomes()) == (0, 8, 8)


@pytest.mark.parametrize(
    "files",
    [
        changed('echo "no test $1 here" >&2; exit 4\n'),
        {"source/main.sh": "no-such-helper\n"},
        {"source/main.sh": "cat settings.ini\n"},
    ],
)
def test_a_broken_set_up_under_exit_status(cli, tmp_path, files):
    status, _, err = assess(cli, write_script(tmp_path / "s", files, tests=range(40), oracle="exit_status"), 6)
    assert (status, saved_outcomes()) == (2, 0)
    assert "and prints:" in err


@pytest.mark.parametrize(("source", "new", "reliability"), [("no-such-helper", ":", 1), (":", "no-such-helper", 0)])
def test_a_change_that_mends_or_breaks_the_start_gets_its_figure(cli, tmp_path, source, new, reliability):
    subject = write_script(tmp_path / "s", {"source/main.sh": source, "new/main.sh": new}, oracle="exit_status")
    status, answer, err = assess(cli, subject, 10)
    assert (status, answer["reliability"], "not found" in err) == (0, reliability, not reliability)


@pytest.mark.parametrize(
    ("script", "expected", "status"),
    [("no-such-helper", "", 2), ("echo broken >&2; exit 1", "", 2), (":", "", 0), ("echo no; exit 1", "no", 0)],
)
def test_expected_outputs(cli, tmp_path, script, expected, status):
    files = {"source/main.sh": script} | {f"out/{number}.txt": expected for number in range(1, 11)}
    ended, answer, _ = assess(cli, write_script(tmp_path / "s", files, oracle={"expected": "out"}), 3)
    assert (ended, answer and answer["reliability"]) == (status, None if status else 1)


def test_tests_on_which_the_reference_cannot_start_are_no_passes(cli, tmp_path):
    script = "[ $1 -gt 4 ] || no-such-helper\n"
    files = changed(script) | {"faults/one/main.sh": "exit 1"}
    subject = write_script(tmp_path / "s", files, faults={"folders": "faults"})
    answer = assess(cli, subject, 10)[1]
    assert (answer["reliability"], sorted(answer["unjudged"])) == (pytest.approx(0.6), ["1", "2", "3", "4"])
    assert measure(subject, tmp_path).excluded == dict.fromkeys("1234", "the correct version cannot start")


def test_help_does_not_vouch_for_the_other_tests(cli, tmp_path):
    files = changed('[ $1 = --help ] && echo Adds. || { echo "no database" >&2; exit 1; }')
    status, _, err = assess(cli, write_script(tmp_path / "s", files, tests=[*range(6), "--help"]), 7)
    assert status == 2 and "no database" in err
    assert assess(cli, write_script(tmp_path / "few", files, tests=[1, "--help"]), 2)[0] == 0


@pytest.mark.parametrize("with_change", [True, False])
def test_the_guards_spend_nothing_of_the_program_under_test(cli, tmp_path, with_change):
    counting = f"echo run >> {tmp_path}/runs\n"
    files = {"source/other.sh": "", "source/main.sh": "" if with_change else counting}
    files |= {"new/main.sh": counting} if with_change else {}
    subject = write_script(tmp_path / "s", files, tests=range(50), oracle="exit_status")
    assert assess(cli, subject, 7, "--no-sandbox")[0] == 0
    assert (tmp_path / "runs").read_text().count("run") == 7


def test_a_sample_of_failed_assertions_is_a_result(cli, tmp_path):
    files = {"source/main.py": "import sys\nassert sys.argv[1] == '37'\n"}
    subject = write_script(tmp_path / "s", files, range(200), "main.py", oracle="exit_status")
    status, answer, err = assess(cli, subject, 6)
    assert (status, answer["failures"], "AssertionError" in err) == (0, 6, True)


def test_a_pytest_suite_whose_tests_all_end_in_one_error(cli, tmp_path):
    fixture = "import pytest\n@pytest.fixture\ndef db():\n    raise RuntimeError('no database')\n"
    (tmp_path / "project").mkdir()
    (tmp_path / "project/test_db.py").write_text(f"{fixture}def test_a(db): pass\ndef test_b(db): pass\n")
    status, _, err = cli("assess", "--pytest", "project", "--python", sys.executable, "--budget", 2)
    assert (status, "RuntimeError: no database" in err, saved_outcomes()) == (2, True, 0)


def test_the_study_does_not_compare_the_source_with_itself(tmp_path):
    with pytest.raises(InputError, match="compare the source with itself"):
        measure(write_script(tmp_path / "s", changed("echo $1")), tmp_path)
