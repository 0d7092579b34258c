"""Runners that write JUnit XML: started by relest with --runner, or elsewhere and read with --outcomes."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.sir_objects import write_files
from support.suites import answer, needs_node, of_the_sample

from relest.execution.reports.matching import ReportMatcher
from relest.execution.reports.model import Entry
from relest.execution.result import Result, Status

RUNNER = """
import os, sys
report, *tests = sys.argv[1:]
inside = {"fails": "<failure>why</failure>", "skips": "<skipped/>", "flaky": "<flakyFailure/>"}
if "crashes" in tests or ("crowded" in tests and len(tests) > 1):
    os._exit(0)
cases = "".join(f'<testcase name="{t}">{inside.get(t, "")}</testcase>' for t in tests if t != "vanishes")
open(report, "w").write(f"<testsuite>{cases}</testsuite>")
sys.exit("dies-late" in tests or "fails" in tests)
"""
COMMAND = f"{shlex.quote(sys.executable)} -S runner.py {{report}} {{ids}}"


def run_all(cli, tmp_path, ids, command=COMMAND, *words):
    write_files(tmp_path, {"runner.py": RUNNER, "ids.txt": "".join(f"{test}\n" for test in ids)})
    return answer(cli, "ids.txt", "--runner", command, "--budget", 100, *words)


def report(**cases):
    inside = {"pass": "", "fail": "<failure>why</failure>", "skip": "<skipped/>"}
    entries = (f'<testcase classname="c" name="{name}">{inside[end]}</testcase>' for name, end in cases.items())
    return f"<testsuite>{''.join(entries)}</testsuite>"


def test_a_test_passes_only_if_the_report_says_so(cli, tmp_path):
    found = run_all(cli, tmp_path, ["a", "crashes", "b", "fails", "skips", "vanishes", "flaky", "c"])
    missing = dict.fromkeys(("crashes", "vanishes"), "missing")
    assert found["statuses"] == missing | {"fails": "failed", "skips": "skipped", "flaky": "flaky"}
    assert (found["tests_run"], found["reliability"]) == (8, 3 / 8)


@pytest.mark.parametrize(("state", "advice"), [((), "is a new attempt"), (("--state", "s"), "goes on from here")])
def test_a_spent_budget_says_truly_whether_a_larger_one_goes_on(cli, tmp_path, state, advice):
    ids = "".join(f"t{number}\n" for number in range(99))
    write_files(tmp_path, {"runner.py": RUNNER.replace('"fails"', "tests[0]"), "ids.txt": ids})
    words = ("certify", "ids.txt", "--runner", COMMAND, "--target", 0.5, *state)
    assert advice in cli(*words, "--budget", 8)[1]
    assert ("saved by an earlier run" in cli(*words, "--budget", 9)[2]) == bool(state)


def test_a_runner_that_fails_after_a_clean_report_has_a_failure(cli, tmp_path):
    assert run_all(cli, tmp_path, ["a", "dies-late", "b"])["statuses"] == {"dies-late": "crashed"}


def test_a_crash_that_does_not_come_again_is_not_forgotten(cli, tmp_path):
    assert "crowded" in run_all(cli, tmp_path, ["a", "b", "c", "crowded"])["failing_tests"]


def test_a_report_left_by_an_earlier_run_is_not_read_nor_a_finished_assessment_reused(cli, tmp_path, monkeypatch):
    command = f'sh -c \'[ -n "$BROKEN" ] || exec "$@"\' sh {COMMAND}'
    assert run_all(cli, tmp_path, ["a", "b"], command)["reliability"] == 1
    monkeypatch.setenv("BROKEN", "1")
    status, _, errors = cli("assess", "ids.txt", "--runner", command, "--budget", 100)
    assert (status, "reported none of the tests" in errors) == (2, True)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run {report}", "not told which tests"),
        ("run {ids}", "not told where to write"),
        ("run --only={ids} {report}", "a word of its own"),
        ("run {ids} > {report}", "no shell reads"),
        ("sh -c 'run {pattern} {report}'", "a shell would run the ids"),
        ("no-such-runner {ids} {report}", "cannot be started"),
    ],
)
def test_a_mistaken_command_is_named(cli, tmp_path, command, message):
    (tmp_path / "ids.txt").write_text("a\nb\n")
    status, _, errors = cli("assess", "ids.txt", "--runner", command, "--budget", 2)
    assert status == 2
    assert message in errors


@pytest.mark.skipif(not shutil.which("ctest"), reason="CTest is not installed")
def test_ctest(cli, tmp_path):
    tests = {"sum": "true", "sum.large": "false", "a+b (c)": "true", "absent": "no-such-program", "off": "true"}
    listing = "".join(f'add_test("{name}" {program})\n' for name, program in tests.items())
    write_files(tmp_path, {"CTestTestfile.cmake": listing + "set_tests_properties(off PROPERTIES DISABLED ON)\n"})
    found = run_all(cli, tmp_path, tests, "ctest -R {pattern} --output-junit {report}")
    assert found["statuses"] == {"sum.large": "failed", "absent": "failed", "off": "skipped"}
    # CTest lists a test whose program is absent as skipped.
    found = run_all(cli, tmp_path, ["sum", "absent"], "ctest -R {pattern} --output-junit {report}")
    assert found["statuses"] == {"absent": "failed"}
    subprocess.run(["ctest", "--output-junit", "whole.xml"], cwd=tmp_path, capture_output=True, check=False)
    found = answer(cli, tmp_path / "whole.xml", "--budget", 5)
    assert (set(found["failing_tests"]), found["left_out"]) == ({"sum.large", "absent"}, "1 skipped test (off)")


@needs_node
def test_node(cli, tmp_path):
    suite = """
        const { test, describe } = require("node:test");
        test("adds (1+1)", () => {});
        test("fails", () => { throw new Error("why"); });
        test("not drawn", () => { throw new Error("never run"); });
        test("to do", { todo: true }, () => {});
        describe("one", () => { test("namesake", () => {}); });
        describe("two", () => { test("namesake", () => { throw new Error("why"); }); });
    """
    write_files(tmp_path, {"a.test.js": suite})
    command = "node --test-name-pattern={pattern} --test-reporter=junit --test-reporter-destination={report} a.test.js"
    found = run_all(cli, tmp_path, ["adds (1+1)", "fails", "to do", "namesake", "unknown"], command)
    assert found["statuses"] == {"fails": "failed", "to do": "skipped", "namesake": "failed", "unknown": "missing"}


@given(st.lists(st.tuples(*[st.text("ab.:", min_size=1, max_size=3)] * 2), min_size=1), st.sets(st.text("ab.:")))
def test_one_entry_never_passes_two_tests(names, pool):
    entries = [Entry(f"{owner}::{name}", owner, name, Result(Status.PASSED)) for owner, name in names]
    matcher = ReportMatcher([*pool, *(name for _, name in names), *(f"{owner}.{name}" for owner, name in names)])
    assert all(len(matcher.match([entry])[0]) == 1 for entry in entries)


def test_pytests_report_is_matched_with_its_node_ids():
    entry = Entry("t.test_a.TestB::test_c[x::y/z]", "t.test_a.TestB", "test_c[x::y/z]", Result(Status.PASSED))
    pool = ["t/test_a.py::TestB::test_c[x::y/z]", "t/test_b.py::TestB::test_c[x::y/z]"]
    assert list(ReportMatcher(pool).match([entry])[0]) == pool[:1]


def test_outcomes_from_reports_wait_for_what_is_missing_and_ignore_a_stale_skip(cli, tmp_path):
    def hand_in(**cases):
        (tmp_path / "report.xml").write_text(report(**cases))
        status, printed, errors = cli(*words, "--outcomes", "report.xml")
        return status, json.loads(printed or "{}"), errors

    (tmp_path / "ids.txt").write_text("".join(f"t{number}\n" for number in range(200)))
    words = ("certify", "ids.txt", "--budget", 200, "--target", 0.95, "--json")
    first, *batch = json.loads(cli(*words, "--next", "batch.csv")[1])["waiting_for"]
    status, found, errors = hand_in(**dict.fromkeys(batch, "pass"))
    assert (status, found["waiting_for"], "A missing test is no pass" in errors) == (3, [first], True)
    unselected = {f"t{number}": "skip" for number in range(200)} | {first: "pass"}
    assert hand_in(**unselected)[1]["outcomes_recorded"] == hand_in(**unselected)[1]["outcomes_recorded"] == 25
    assert hand_in(**{first: "fail"})[0] == 2
    assert hand_in(stranger="pass")[0] == 2


@pytest.mark.parametrize("command", ["assess", "certify"])
def test_a_finished_answer_is_not_given_for_a_new_report_that_does_not_bear_it_out(cli, tmp_path, command):
    def hand_in(ends, *more):
        (tmp_path / "report.xml").write_text(report(**ends))
        return cli(*words, "--outcomes", "report.xml", *more)

    tests = [f"t{number}" for number in range(100)]
    (tmp_path / "ids.txt").write_text("\n".join(tests))
    words = (command, "ids.txt", "--budget", 15, "--target", 0.7, "--json")
    first, *rest = json.loads(cli(*words, "--next", "batch.csv")[1])["waiting_for"]
    other = next(test for test in tests if test not in (first, *rest))
    assert hand_in({first: "pass"})[0] == 3
    status, answered, errors = hand_in(dict.fromkeys(rest, "pass"))
    assert status == 0 and "--restart" not in errors
    # The same report again, a new one that agrees, and none at all.
    again = hand_in(dict.fromkeys(rest, "pass")), hand_in(dict.fromkeys(tests, "pass")), cli(*words, "--next", "b.csv")
    assert all(run[0] == 0 and "complete before this command" in run[2] for run in again)
    assert [of_the_sample(run[1]) for run in again] == [of_the_sample(answered)] * 3
    for ends in (dict.fromkeys(tests, "skip"), {first: "pass", other: "fail"}):
        status, printed, errors = hand_in(ends)
        assert (status, printed) == (2, "") and "skips or lacks" in errors
    assert hand_in(dict.fromkeys(tests, "skip") | {other: "pass"}, "--restart")[0] == 1


def test_flaky_tests_are_not_forgotten_when_a_run_starts_anew_unasked(cli, tmp_path):
    fails_once = """
import os, sys
inside = "" if os.path.exists("ran.log") else "<failure/>"
open("ran.log", "w")
open(sys.argv[1], "w").write(f'<testsuite><testcase name="a">{inside}</testcase></testsuite>')
"""
    write_files(tmp_path, {"runner.py": fails_once, "ids.txt": "a\n"})
    words = ("certify", "ids.txt", "--runner", COMMAND, "--budget", 1, "--target", 0.5)
    assert "not demonstrated: outcomes change" in cli(*words, "--recheck", 1)[1]
    status, printed, errors = cli(*words)
    assert (status, printed) == (2, "") and "found flaky tests (a)" in errors
    assert cli(*words, "--restart")[0] == 0


def test_a_report_of_the_whole_suite_answers_every_round_as_its_table_would(cli, tmp_path):
    ends = {f"t{number}": {0: "fail", 1: "skip"}.get(number % 9, "pass") for number in range(300)}
    table = "test,failed\n" + "".join(f"{test},{int(end != 'pass')}\n" for test, end in ends.items())
    write_files(tmp_path, {"ids.txt": "\n".join(ends), "report.xml": report(**ends), "table.csv": table})
    found, replayed = (
        answer(cli, "ids.txt", "--budget", 90, "--outcomes", "report.xml"),
        answer(cli, "table.csv", "--budget", 90),
    )
    assert set(found["statuses"].values()) == {"failed", "skipped"}
    assert all(found[key] == replayed[key] for key in ("reliability", "lower_bound", "failing_tests"))
