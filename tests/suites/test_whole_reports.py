"""A report must add up, in each way in. The files in reports/ are of small suites that were written for this test."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.sir_objects import write_files
from support.suites import answer, needs_node

REPORTS = Path(__file__).with_name("reports")
TARGET = ("--target", 0.95, "--budget", 200)
CART = [f"cart adds {number}" for number in range(100)]
NODE = "node --test-name-pattern={pattern} --test-reporter=junit --test-reporter-destination={report} a.test.js"


def report(tmp_path, name):
    return shutil.copy(REPORTS / f"{name}.xml", tmp_path / "report.xml")


def pool(tmp_path, ids):
    (tmp_path / "ids.txt").write_text("\n".join(ids))
    return "ids.txt"


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("mocha-hook", ['"before all" hook', "counts 400 tests but lists 101"]),
        ("mocha-xunit-hooks", ['"before each" hook', '"after all" hook']),
        ("mocha-bail", ["counts 7 tests but lists 4", "--bail"]),
        ("jest-load-error", ["j/pay.test.js did not load"]),
        ("jest-after-all", ["a hook failed"]),
        ("go-testmain", ["shop/pay"]),
        ("go-panic", ["shop/b", "a panic in TestP"]),
        ("suite-error", ["'pay'", "could not load the payment module"]),
        ("fail-fast", ["last entry", "ids.txt --outcomes report.xml"]),
        ("ctest-stop-on-failure", ["last entry"]),
        ("node-parent", ["counts 1 failure"]),
        ("node-load-error", ["n/l.test.js", "n/x.test.js"]),
        ("pytest-collection", ["could not collect test_l"]),
        ("pytest-interrupted", ["interrupted"]),
        ("blank-name", ["line 3"]),
    ],
)
def test_a_report_that_leaves_tests_out_gets_no_verdict(cli, tmp_path, name, named):
    status, printed, errors = cli("certify", report(tmp_path, name), *TARGET)
    assert (status, printed) == (2, "")
    assert [words for words in named if words not in errors] == []


@pytest.mark.parametrize(
    ("name", "reliability", "said"),
    [
        ("same-names", 0.5, "worse for the program"),
        ("ctest-not-started", 0.5, ""),
        ("ctest-skips", 2 / 3, "3 skipped tests"),
        ("jest-each-todo", 8 / 9, "1 to-do"),
        ("mocha-pending", 5 / 6, "2 skipped tests"),
        ("mocha-xunit", 5 / 6, "separate tests"),
        ("go-reruns", 2 / 6, "worse for the program"),
        ("pytest-subtests-teardown", 2 / 5, ""),
        ("pytest-xdist-crash", 2 / 3, ""),
        ("pytest-rerunfailures", 1 / 3, "each counts once"),
        ("pytest-flaky", 1 / 3, "each counts once"),
    ],
)
def test_a_whole_report_is_read(cli, tmp_path, name, reliability, said):
    found = answer(cli, report(tmp_path, name), "--budget", 200)
    assert found["reliability"] == pytest.approx(reliability)
    assert said in found["errors"]


@pytest.mark.parametrize(
    ("name", "ids", "named"),
    [
        ("mocha-hook", CART, "hook"),
        ("mocha-hook", [*CART, *(f"pay charges {number}" for number in range(300))], "lacks 300 tests"),
        ("jest-load-error", CART, "j/pay.test.js"),
        ("suite-error", [f"t{number}" for number in range(100)], "'pay'"),
        ("node-parent", ["parent > child", "db > reads", "db > writes", "plain"], "counts 1 failure"),
    ],
)
def test_a_list_does_not_excuse_what_failed_outside_the_tests(cli, tmp_path, name, ids, named):
    status, printed, errors = cli("certify", pool(tmp_path, ids), *TARGET, "--outcomes", report(tmp_path, name))
    assert (status, printed, named in errors) == (2, "", True)


@pytest.mark.parametrize(("tests", "expected"), [(400, 3), (101, 0)])
def test_the_list_says_whether_a_run_stopped_at_its_failure(cli, tmp_path, tests, expected):
    ids = pool(tmp_path, [f"test_shop.py::test_order[{number}]" for number in range(tests)])
    status, _, errors = cli(
        "certify", ids, "--target", 0.8, "--budget", 200, "--outcomes", report(tmp_path, "fail-fast")
    )
    assert (status, "lacks 299 tests" in errors) == (expected, tests == 400)


@pytest.mark.parametrize(
    ("name", "ids", "failing"),
    [
        ("mocha-grep", ["ok a"], []),
        ("jest-each-todo", ["works", "handles refunds", "adds"], ["adds", "handles refunds"]),
    ],
)
def test_a_list_is_matched_with_a_filtered_run_and_with_namesakes(cli, tmp_path, name, ids, failing):
    found = answer(cli, pool(tmp_path, ids), "--budget", 9, "--outcomes", report(tmp_path, name))
    assert sorted(found["failing_tests"]) == failing


def test_a_runners_file_that_does_not_load_is_not_blamed_on_other_tests(cli, tmp_path):
    copy = f"{shlex.quote(sys.executable)} -S -c 'import shutil, sys; shutil.copy(*sys.argv[1:3])'"
    report(tmp_path, "jest-load-error")
    status, _, errors = cli(
        "certify", pool(tmp_path, CART), *TARGET, "--runner", f"{copy} report.xml {{report}} {{ids}}"
    )
    assert (status, "j/pay.test.js did not load" in errors) == (2, True)


@needs_node
def test_nodes_quotes_and_failing_parents(cli, tmp_path):
    suite = """
        const { test } = require("node:test");
        test('parses "a"', () => {});
        test("a < b & c", () => {});
        test("fails", () => { throw new Error("why"); });
        test("parent", async (t) => { await t.test("child", () => {}); throw new Error("why"); });
    """
    write_files(tmp_path, {"a.test.js": suite})
    ids = pool(tmp_path, ['parses "a"', "a < b & c", "fails", "parent"])
    assert sorted(answer(cli, ids, "--budget", 9, "--runner", NODE)["failing_tests"]) == ["fails", "parent"]


@pytest.mark.parametrize(("options", "expected"), [(["--maxfail=3"], 2), ([], 1)])
def test_a_run_that_maxfail_stopped_is_told_from_a_whole_one(cli, tmp_path, options, expected):
    suite = "import pytest\n@pytest.mark.parametrize('n', range(130))\ndef test_order(n): assert n < 100\n"
    write_files(tmp_path, {"test_shop.py": suite})
    command = [sys.executable, "-m", "pytest", "--tb=no", "--junitxml=r.xml", *options]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert cli("certify", "r.xml", *TARGET)[0] == expected
