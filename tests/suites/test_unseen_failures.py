"""Inputs whose failures lie beside what is read as the outcome."""

import pytest

TARGET = ("--target", 0.9, "--budget", 200)
PASSES = "".join(f'<testcase classname="a" name="t{n}"/>' for n in range(200))


def table(tmp_path, header, row):
    (tmp_path / "t.csv").write_text(header + "\n" + "".join(f"q{n},{row(n)}\n" for n in range(200)))
    return tmp_path / "t.csv"


def report(tmp_path, cases, name="suite"):
    (tmp_path / "r.xml").write_text(f'<testsuites><testsuite name="{name}">{cases}</testsuite></testsuites>')
    return tmp_path / "r.xml"


def failing(name):
    return f'<testcase classname="b" name="{name}"><failure message="no"/></testcase>'


@pytest.mark.parametrize("heading", ["EX", "mAP", "gpt4_result", "is_accurate", "math_verify", "task_completion"])
def test_right_answers_are_no_fault(cli, tmp_path, heading):
    assert cli("certify", table(tmp_path, f"id,{heading}", lambda n: int(n == 0)), *TARGET)[0] == 2


@pytest.mark.parametrize("heading", ["v1_result", "verify_header", "bug_status"])
def test_a_fault_stays_a_fault(cli, tmp_path, heading):
    assert cli("certify", table(tmp_path, f"id,{heading}", lambda n: int(n == 0)), *TARGET)[0] == 0


@pytest.mark.parametrize(("right", "wrong"), [("C", "I"), ("correct", "incorrect"), ("pass", "fail")])
def test_a_status_does_not_outvote_a_grade(cli, tmp_path, right, wrong):
    assert cli("certify", table(tmp_path, "id,status,grade", lambda n: f"success,{wrong}"), *TARGET)[0] == 2
    assert cli("certify", table(tmp_path, "id,status,grade", lambda n: f"success,{right}"), *TARGET)[0] == 0


@pytest.mark.parametrize(("name", "prefix", "status"), [("db", "db > ", 2), ("setUp", "", 2), ("pays", "db > ", 0)])
def test_tests_skipped_after_a_failed_hook_are_missing(cli, tmp_path, name, prefix, status):
    skips = "".join(f'<testcase classname="b" name="{prefix}t{n}"><skipped/></testcase>' for n in range(300))
    assert cli("certify", report(tmp_path, skips + failing(name) + PASSES), *TARGET)[0] == status


def test_ending_with_one_of_few_failures_bars_only_a_demonstration(cli, tmp_path):
    path = report(tmp_path, failing("first") + PASSES + failing("last"), "pytest")
    assert cli("assess", path, "--budget", 50)[0] == 0
    assert cli("certify", path, "--target", 0.999, "--budget", 200)[0] == 1
    assert cli("certify", path, *TARGET)[0] == 2


def test_a_restart_draws_anew_though_the_batch_never_came_back(cli, tmp_path):
    ids, batch, batches = table(tmp_path, "test,domain", lambda n: "all"), tmp_path / "b.csv", []
    for options in ([], [], ["--restart"], ["--restart"]):
        assert cli("certify", ids, *TARGET, "--state", tmp_path / "s", "--next", batch, *options)[0] == 3
        batches.append(batch.read_text())
    assert batches[0] == batches[1]
    assert len(set(batches)) == 3


def test_an_evaluation_tools_id_is_the_tests(cli, tmp_path):
    assert cli("certify", table(tmp_path, "task_id,passed", lambda n: True), *TARGET)[0] == 0
