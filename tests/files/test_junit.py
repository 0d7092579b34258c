import gzip
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relest.errors import InputError
from relest.execution.reports import junit
from relest.execution.reports.junit import read_junit
from relest.files.compressed import MEGABYTE
from relest.files.markup import stream_xml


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
    found = read_junit(tmp_path / "r.xml")
    tests = found.entries
    assert [test.result.status for test in tests] == ["passed", "failed", "failed", "skipped", "skipped"]
    assert tests[1].id == "test_it::test_bad"
    assert "assert 1 == 2" in tests[1].result.output
    assert (found.gaps, found.remarks) == ([], [])


@pytest.mark.parametrize(
    ("cases", "suite", "expected"),
    [
        (case("<failure/>") + case(), "s", ("failed", 1, True)),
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
    found = read_junit(report(tmp_path, cases, f'name="{suite}"'))
    (test,) = found.entries
    flaky = test.result.status == "flaky"
    assert ("failed" if flaky else test.result.status, test.reruns, flaky) == expected
    assert ("counts as failed: C::t" in " ".join(found.remarks)) == flaky


def test_namesakes_in_different_suites_stay_apart(tmp_path):
    nested = f'<testsuite name="a">{case()}</testsuite><testsuite name="b">{case("<failure/>")}</testsuite>'
    tests = read_junit(report(tmp_path, nested)).entries
    assert {test.id: test.result.status for test in tests} == {"s::a::C::t": "passed", "s::b::C::t": "failed"}


@given(st.lists(st.tuples(st.sampled_from(["t", "t #2", "u"]), st.booleans()), min_size=1, max_size=8))
def test_namesakes_get_ids_of_their_own_and_lose_no_failure(tmp_path_factory, written):
    cases = "".join(f'<testcase name="{name}">{"<failure/>" * failed}</testcase>' for name, failed in written)
    tests = read_junit(report(tmp_path_factory.getbasetemp(), cases)).entries
    assert len({test.id for test in tests}) == len(tests) <= len(written)
    assert sum(test.shows_failure for test in tests) == sum(failed for _, failed in written)


@pytest.mark.parametrize(
    ("cases", "suite", "gaps"),
    [
        (case() + "<error/>", "", 1),
        (case(), 'errors="1"', 1),
        (case("<failure/>"), 'failures="9"', 1),
        (case(), 'tests="2"', 1),
        (case() + case(), 'tests="1"', 0),
        # Surefire has counted each attempt as a test.
        (case("<failure/><rerunFailure/><rerunFailure/>"), 'tests="3" failures="3"', 0),
        (case("<flakyFailure/>"), 'tests="2" failures="1"', 0),
        ('<testcase classname="Gradle Test Executor 1" name="failed to execute tests"><failure/></testcase>', "", 1),
    ],
)
def test_entries_are_held_against_the_counts(tmp_path, cases, suite, gaps):
    assert len(read_junit(report(tmp_path, cases, suite)).gaps) == gaps


@pytest.mark.parametrize("before_the_cut", range(7))
def test_control_characters_are_read_in_a_stream_wherever_it_is_cut(tmp_path, before_the_cut):
    start = "<all>".ljust(MEGABYTE - before_the_cut - len("<a>"))
    (tmp_path / "m.xml").write_text(f"{start}<a>&#27;é</a><a>&#x1c;\x00&#10;&#65;&#11;</a></all>", encoding="utf-8")
    assert [element.text for element in stream_xml(tmp_path / "m.xml", "a", 2 * MEGABYTE)] == ["␛é", "␜␀\nA␋"]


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
    tests = read_junit(report(tmp_path, case() + late + "<!-- fail 0 -->")).entries
    assert [test.result.status for test in tests] == statuses
