import csv
import doctest
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats
from support.pipeline import measure
from support.programs import BELOW_5, CLAMP, ON_77, write_subject
from support.sir_objects import write_files
from support.suites import of_the_sample

import relest
from relest.assessment.procedures import estimate
from relest.execution.driver.session import Connection

POOL = relest.Population.of(range(400), domains=np.arange(400) // 100)
UNDER_TEST = {"under_test": {"folder": "new"}}
# It is killed at a known point, however slow the machine.
DIES_AFTER_FIVE_OUTCOMES = """
import os, pathlib, signal, sys
from relest.assessment.saved.journal import Journal
from relest.cli import main

def record(*arguments, original=Journal.record, **named):
    original(*arguments, **named)
    if len(pathlib.Path(sys.argv[-1]).read_bytes().splitlines()) > 5:
        os.kill(os.getpid(), signal.SIGKILL)

Journal.record = record
main()
"""


def table_text(fails):
    rows = (f"{test:03},{'ab'[test // 100]},c{test // 50},{int(fails(test))}\n" for test in range(200))
    return "test,domain,class,failed\n" + "".join(rows)


TABLE = table_text(lambda test: test % 50 < 2)


def answer(cli, *words, status=0):
    ended, output, errors = cli("assess", *words, "--json")
    assert ended == status, errors
    return json.loads(output)


@pytest.fixture
def table(tmp_path):
    return write_files(tmp_path, {"runs.csv": TABLE}) / "runs.csv"


def test_the_documented_example():
    failures, tried = doctest.testmod(estimate)
    assert tried and not failures


@pytest.mark.parametrize("technique", ["learning", "operational", "rhc", "sde"])
def test_the_function_runs_only_what_it_picks_and_each_test_once(technique):
    ran = []
    found = relest.assess(POOL, 90, lambda test: ran.append(test) or test % 10 == 0, technique=technique)
    assert found.tests_run == 90 >= len(ran) == len(set(ran)) == found.distinct_tests
    assert found.failing_tests == tuple(sorted(test for test in ran if test % 10 == 0))
    assert found == relest.assess(POOL, 90, lambda test: test % 10 == 0, technique=technique, workers=3)
    assert found.lower <= found.lower_bound < found.reliability < found.upper


def test_a_budget_beyond_the_pool_gives_the_exact_answer():
    found = relest.assess(POOL, 1000, lambda test: test < 40)
    assert (found.tests_run, found.lower, found.reliability, found.upper) == pytest.approx((400, 0.9, 0.9, 0.9))


def test_a_function_that_forgets_to_answer_is_no_pass():
    with pytest.raises(relest.InputError, match="returned None for the test"):
        relest.assess(POOL, 10, lambda test: None)


def test_the_target_sets_the_exit_status(cli, table):
    found = answer(cli, table, "--budget", 80, "--technique", "operational", "--target", 0.8)
    exact = stats.binomtest(80 - found["failures"], 80, alternative="greater").proportion_ci().low
    assert (found["lower_bound"], found["demonstrated"]) == (pytest.approx(exact), True)
    assert answer(cli, table, "--budget", 80, "--target", 0.999, status=1)["demonstrated"] is False
    assert "not demonstrated" in cli("assess", table, "--budget", 80, "--target", 0.999)[1]


@pytest.mark.parametrize(
    ("profile", "reliability"),
    [
        ("test,count\n000,1\n007,3\n", 0.75),
        ("Class;Probability\nc0;25%\nc3;75%\n", 1 - 0.25 * 0.04 - 0.75 * 0.16),
        ("domain,usage\na,30\nb,10\n", 1 - 0.75 * 0.06 - 0.25 * 0.14),
        ("domain,class,weight\nb,c2,1\n", 1 - 0.12),
    ],
)
def test_profiles_by_test_class_and_domain(cli, table, tmp_path, profile, reliability):
    """The four classes fail at 4, 8, 12 and 16%, so that no other profile gives the same answer."""
    table.write_text(table_text(lambda test: test % 50 < 2 + 2 * (test // 50)))
    (tmp_path / "usage.csv").write_text(profile)
    found = answer(cli, table, "--budget", 200, "--profile", "usage.csv")
    assert found["reliability"] == pytest.approx(reliability)
    assert found["tests_run"] == {"t": 2, "C": 100}.get(profile[0], 50 if "class" in profile else 200)


@pytest.mark.parametrize(
    ("profile", "complaint"),
    [
        ("domain,count\na,1\nz,1\n", "usage.csv, row 3, column 'domain': the pool has no 'z'"),
        ("domain,count\na,1\na,1\n", "row 3, column 'domain': 'a' has a row already"),
        ("domain,probability\na,0.5\nb,0.2\n", "sum to 0.7"),
        ("domain,share\na,1\n", "needs exactly one of the columns"),
    ],
)
def test_a_wrong_profile_is_refused(cli, table, tmp_path, profile, complaint):
    (tmp_path / "usage.csv").write_text(profile)
    status, _, errors = cli("assess", table, "--budget", 20, "--profile", "usage.csv")
    assert status == 2
    assert complaint in errors


def test_a_live_run_keeps_to_its_budget_and_equals_the_replay(cli, tmp_path, monkeypatch):
    keys = {"faults": {"folders": "faulty"}, "partition": {"patterns": {"short": "^.$", "long": ""}}}
    subject = write_subject(tmp_path / "s", {"faulty/a/clamp.c": BELOW_5}, **keys)
    measure(subject, tmp_path)
    replayed = answer(cli, tmp_path / "results" / "fault_matrix.csv", "--budget", 50, "--seed", 3)
    ran, request = [], Connection._request

    def spy(session, index):
        ran.append((session._batch.program.folder.name, session._batch.tests[index].arguments))
        return request(session, index)

    monkeypatch.setattr(Connection, "_request", spy)
    assert of_the_sample(answer(cli, subject, "--budget", 50, "--seed", 3)) == of_the_sample(replayed)
    assert set(replayed["failing_tests"]) == {test for _, (test,) in ran if int(test) < 5} != set()
    assert len([test for version, test in ran if version != "correct"]) == len({test for _, test in ran}) == 50


@pytest.mark.parametrize("oracle", ["reference", "expected", "exit_status"])
def test_each_oracle(cli, tmp_path, oracle):
    if oracle == "reference":
        subject = write_subject(tmp_path / "s", {"new/clamp.c": ON_77}, **UNDER_TEST)
    elif oracle == "expected":
        pool = {"pool.csv": "test,command,expected\n10,10,10 2\n77,77,77 2\n"}
        subject = write_subject(tmp_path / "s", pool, pool={"table": "pool.csv"}, oracle="expected")
    else:
        failing = {"source/clamp.c": CLAMP.replace("return 0;", "return value == 77;")}
        subject = write_subject(tmp_path / "s", failing, oracle="exit_status")
    assert answer(cli, subject, "--budget", 100)["failing_tests"] == ["77"]


def test_an_interrupted_assessment_resumes_unless_something_changed(cli, tmp_path):
    subject = write_subject(tmp_path / "s", {"new/clamp.c": BELOW_5}, **UNDER_TEST)
    words, state = [subject, "--budget", 60, "--jobs", 1, "--state", tmp_path / "state"], tmp_path / "state"
    command = [sys.executable, "-c", DIES_AFTER_FIVE_OUTCOMES, "assess", *map(str, words)]
    environment = {name: os.environ[name] for name in ("PATH", "XDG_CACHE_HOME")} | {"TMPDIR": str(tmp_path)}
    assert subprocess.run(command, env=environment, check=False).returncode == -signal.SIGKILL
    saved = state.read_bytes()
    assert 6 <= saved.count(b"\n") < 61
    state.write_bytes(saved + b'{"test": "9')

    (tmp_path / "usage.csv").write_text("test,count\n1,1\n2,2\n")
    assert "the profile changed" in cli("assess", *words, "--profile", "usage.csv")[2]
    for file, what in (("new/clamp.c", "program"), ("tests.txt", "pool")):
        before = (subject / file).read_text()
        (subject / file).write_text(before + "101\n")
        status, _, errors = cli("assess", *words)
        assert status == 2 and f"the {what} " in errors
        (subject / file).write_text(before)

    assert answer(cli, *words) == answer(cli, subject, "--budget", 60)
    assert state.read_bytes().startswith(saved) and state.read_text().count('"test"') == 60


def test_a_finished_assessment_gives_way_to_one_of_a_new_program_and_is_kept(cli, tmp_path):
    subject = write_subject(tmp_path / "s", {"new/clamp.c": ON_77}, **UNDER_TEST)
    assert answer(cli, subject, "--budget", 100)["failures"] == 1
    (subject / "new/clamp.c").write_text(BELOW_5)
    assert answer(cli, subject, "--budget", 100)["failures"] == 4
    assert len(list((tmp_path / ".relest").iterdir())) == 2


def test_a_file_that_is_no_saved_assessment_is_left_alone(cli, table):
    assert "no saved assessment" in cli("assess", table, "--budget", 10, "--state", table)[2]
    assert table.read_text() == TABLE


def test_batches_by_hand_give_the_answer_of_a_replay(cli, table, tmp_path):
    truth = {row["test"]: row["failed"] for row in csv.DictReader(TABLE.splitlines())}
    (tmp_path / "pool.csv").write_text("".join(line.rpartition(",")[0] + "\n" for line in TABLE.splitlines()))
    words, batch = ["pool.csv", "--budget", 50, "--next", "batch.csv"], tmp_path / "batch.csv"
    answer(cli, *words, status=3)
    for status in (3, 3, 0):
        tests = [row["test"] for row in csv.DictReader(batch.read_text().splitlines())]
        batch.write_text("test;failed\n" + "".join(f"{test};{truth[test]}\n" for test in tests))
        assert "not recorded yet" in cli("assess", *words)[2]
        found = answer(cli, *words, "--outcomes", "batch.csv", status=status)
    assert of_the_sample(found) == of_the_sample(answer(cli, table, "--budget", 50))
    batch.write_text("test,failed\nnone,1\n")
    assert "row 2, column 'test'" in cli("assess", *words, "--outcomes", "batch.csv")[2]
