import pytest
from support.pipeline import measure
from support.scripts import assess, write_script

from relest.execution.tracebacks import last_uncaught


def failing_on_three(folder, statement, **keys):
    """A program that prints something, and on tests 1 to 3 of 5 then runs the statement."""
    script = f"import sys\nprint('input', sys.argv[1])\nif sys.argv[1] < '4':\n    {statement}\n"
    files = {"source/main.py": script, "new/main.py": f"{script}# changed\n", "faults/one/main.py": ""}
    return write_script(folder, files, range(1, 6), "main.py", **keys)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("open('rates.json')", "rates.json"),
        ("import not_installed", "not_installed"),
        ("raise ValueError('HOST is not set')", "HOST"),
        ("""print('{"error": "No module named db"}'); sys.exit(1)""", "No module named db"),
    ],
)
def test_crashing_like_the_reference_is_no_pass(cli, tmp_path, statement, message):
    _, answer, err = assess(cli, failing_on_three(tmp_path / "s", statement), 5)
    assert (answer["reliability"], sorted(answer["unjudged"])) == (pytest.approx(0.4), ["1", "2", "3"])
    assert message in err


def test_every_command_knows_of_the_crashes(cli, tmp_path):
    subject = failing_on_three(tmp_path / "s", "open('rates.json')", faults={"folders": "faults"})
    assert not assess(cli, subject, 5, "--target", 0.9, command="certify")[1]["demonstrated"]
    status, out, _ = cli("check", subject)
    assert status == 1 and "rates.json" in out
    reason = "the correct version dies of an uncaught FileNotFoundError"
    assert measure(subject, tmp_path).excluded == dict.fromkeys("123", reason)


@pytest.mark.parametrize("statement", ["raise ValueError('too small')", "sys.exit('too small')"])
def test_rejections_pass_with_a_notice_also_when_resumed(cli, tmp_path, statement):
    subject = failing_on_three(tmp_path / "s", statement)
    for _ in range(2):
        _, answer, err = assess(cli, subject, 5)
        assert answer["reliability"] == 1 and "on 3 of 5 tests" in err and "too small" in err
    assert "too small" in cli("check", subject)[1]


def test_a_status_without_a_message_needs_no_notice(cli, tmp_path):
    _, answer, err = assess(cli, failing_on_three(tmp_path / "s", "sys.exit(1)"), 5)
    assert answer["reliability"] == 1 and "correct version" not in err


def test_saved_passes_that_agreed_with_a_crash_are_withdrawn(cli, tmp_path, monkeypatch):
    subject = failing_on_three(tmp_path / "s", "open('rates.json')")
    with monkeypatch.context() as unguarded:
        unguarded.setattr("relest.assessment.targets.live_subject.unfit_reference", lambda *_: None)
        assert assess(cli, subject, 5)[1]["reliability"] == 1
    monkeypatch.setattr("relest.assessment.targets.live_subject.SAVED_PASSES_REVIEWED", 2)
    assert sorted(assess(cli, subject, 5)[1]["unjudged"]) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("report", "name"),
    [
        ('  File "a.py", line 1\nValueError: a\n\n  File "a.py", line 3, in f\n    g()\nKeyError: 1\n', "KeyError"),
        ('Exception in thread "main" java.io.IOException: a\n\tat A.main(A.java:1)\n', "java.io.IOException"),
        ("a.js:1\nnull.x\n^\n\nTypeError: a\n    at f (a.js:1:1)\n\nNode.js v20.1.0\n", "TypeError"),
        ("a.rb:1:in `read': No such file (Errno::ENOENT)\n", "Errno::ENOENT"),
        ("PHP Fatal error:  Uncaught PDOException: a in a.php:1\n", "PDOException"),
        ("Unhandled exception. System.IO.IOException: a\n", "System.IO.IOException"),
        ("terminate called after throwing an instance of 'std::bad_alloc'\n", "std::bad_alloc"),
        ("thread 'main' panicked at a.rs:1:1:\nno key\n", "panic"),
        ("panic: no key\n\ngoroutine 1 [running]:\n", "panic"),
        ("stopped by java.io.IOException: a\n", None),
        ("TypeError: expected a number\n", None),
    ],
)
def test_reports_of_uncaught_exceptions(report, name):
    found = last_uncaught(report.encode())
    assert (found and found.name) == name
