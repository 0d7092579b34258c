import gzip
import subprocess
import sys

import pytest

from relest.errors import InputError
from relest.execution.reports import junit
from relest.execution.reports.junit import describe_reruns, read_junit


def report(tmp_path, cases, suite='name="s"'):
    path = tmp_path / "report.xml"
    path.write_text(f"<testsuites><testsuite {suite}>{cases}</testsuite></testsuites>")
    return path


def case(inside="", attributes=""):
    return f'<testcase classname="C" name="t" {attributes}>{inside}</testcase>'


def test_a_report_of_pytest_itself(tmp_path):
    (tmp_path / "test_it.py").write_text(
        "import pytest\n"
        "def test_good(): pass\n"
        "def test_bad(): assert 1 == 2\n"
        "def test_error(missing): pass\n"
        "def test_skip(): pytest.skip('not here')\n"
        "@pytest.mark.xfail\n"
        "def test_known(): assert False\n"
    )
    subprocess.run([sys.executable, "-m", "pytest", "--junitxml=r.xml"], cwd=tmp_path, capture_output=True)
    tests = read_junit(tmp_path / "r.xml")
    assert [test.result.status for test in tests] == ["passed", "failed", "failed", "skipped", "skipped"]
    assert tests[1].id == "test_it::test_bad"
    assert "assert 1 == 2" in tests[1].result.output
    assert describe_reruns(tests) is None


@pytest.mark.parametrize(
    ("cases", "suite", "expected"),
    [
        (case("<failure/>") + case(), "s", ("failed", 1, True)),
        (case() + case("<error/>"), "s", ("failed", 1, True)),
        (case() + case(), "s", ("passed", 1, False)),
        (case() + case("<skipped/>"), "s", ("skipped", 1, False)),
        (case() + case(), "pytest", ("failed", 1, True)),
        (case() + case() + case("<failure/>"), "pytest", ("failed", 2, False)),
        (case("<flakyFailure/><flakyError/>"), "s", ("failed", 2, True)),
        (case("<failure/><rerunFailure/>"), "s", ("failed", 1, False)),
        (case(attributes='status="notrun"'), "s", ("skipped", 0, False)),
        (case(attributes='status="fail"'), "s", ("failed", 0, False)),
        (case(attributes='status="run" result="completed"'), "s", ("passed", 0, False)),
        (case(attributes='status="run" result="interrupted"'), "s", ("failed", 0, False)),
        (case(attributes='status="CRASHED"'), "s", ("failed", 0, False)),
        (case(attributes='status="untested"'), "s", ("skipped", 0, False)),
        (case("<ignored/>"), "s", ("skipped", 0, False)),
        (case("<skipped/><error/>"), "s", ("failed", 0, False)),
        (case("<system-out>\x1b[31m&#27;</system-out>"), "s", ("passed", 0, False)),
    ],
)
def test_a_test_counts_once_and_no_failure_becomes_a_pass(tmp_path, cases, suite, expected):
    (test,) = read_junit(report(tmp_path, cases, f'name="{suite}"'))
    flaky = test.result.status == "flaky"
    assert ("failed" if flaky else test.result.status, test.reruns, flaky) == expected
    assert ("counts as failed: C::t" in (describe_reruns([test]) or "")) == flaky


def test_namesakes_in_different_suites_stay_apart(tmp_path):
    nested = f'<testsuite name="a">{case()}</testsuite><testsuite name="b">{case("<failure/>")}</testsuite>'
    tests = read_junit(report(tmp_path, nested))
    assert {test.id: test.result.status for test in tests} == {"s::a::C::t": "passed", "s::b::C::t": "failed"}


def test_a_failure_outside_any_test_is_not_lost(tmp_path):
    assert [test.result.status for test in read_junit(report(tmp_path, case() + "<error/>"))] == ["passed", "failed"]
    with pytest.raises(InputError, match="names no test"):
        read_junit(report(tmp_path, case(), 'errors="1"'))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'<!DOCTYPE t [<!ENTITY a "aa">]><testsuite>&a;</testsuite>', "entities"),
        (b"<testsuite>\n<testcase", "line 2"),
        (b"", "not well-formed"),
        (b"<html/>", "no JUnit report"),
        (b"<testsuite>" * 200 + b"</testsuite>" * 200, "deep"),
        (b" " * 10_001, "more than"),
        (gzip.compress(b" " * 10_001, mtime=0), "more than"),
        (gzip.compress(b"<testsuite/>", mtime=0)[:-6], "cut short"),
    ],
    ids=range(8),
)
def test_what_is_no_report_is_refused(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(junit, "LARGEST_REPORT", 10_000)
    (tmp_path / "r.xml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_junit(tmp_path / "r.xml")


@pytest.mark.parametrize(("name", "statuses"), [("t", ["failed"]), ("spelt otherwise", ["passed", "failed"])])
def test_an_error_that_node_tells_of_only_in_a_comment(tmp_path, name, statuses):
    late = f'<!-- Error: Test "{name}" at a.js:4:1 generated asynchronous activity after the test ended. -->'
    assert [test.result.status for test in read_junit(report(tmp_path, case() + late + "<!-- fail 0 -->"))] == statuses
