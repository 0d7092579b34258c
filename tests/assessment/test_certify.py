import csv
import doctest
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support.programs import BELOW_5, ON_77, write_subject
from support.suites import of_the_sample

import relest
from relest.assessment.procedures import certification
from relest.seeds import stream

LARGE = relest.Population.of(range(20_000))


def write_table(path, size, fails):
    path.write_text("test,failed\n" + "".join(f"t{test},{int(fails(test))}\n" for test in range(size)))
    return path


def test_the_documented_example():
    failures, tried = doctest.testmod(certification)
    assert tried and not failures


def test_a_good_program_takes_far_fewer_tests_than_a_fixed_plan():
    runs = [relest.certify(LARGE, 3000, lambda test: test % 500 == 0, target=0.99, seed=seed) for seed in range(41)]
    assert all(run.demonstrates(0.99) and run.stopped == "demonstrated" for run in runs)
    assert min(run.tests_run for run in runs) <= 400
    assert np.median([run.tests_run for run in runs]) <= 800


@pytest.mark.parametrize("exponent", [0, 1])
def test_a_program_just_short_of_the_target_is_rarely_certified(exponent):
    probability = np.arange(1.0, 1001) ** -exponent
    population = relest.Population.of(range(1000), probability=probability)
    first_failing = int(np.flatnonzero(np.cumsum(population.probability[::-1])[::-1] > 0.1005)[-1])
    certified = sum(
        relest.certify(
            population, 300, lambda test: test >= first_failing, target=0.9, confidence=0.8, seed=seed
        ).demonstrates(0.9)
        for seed in range(150)
    )
    assert 0 < certified <= stats.binom.ppf(0.999, 150, 0.2)


def test_a_hopeless_program_is_given_up_early():
    found = relest.certify(LARGE, 10_000, lambda test: test % 10 == 0, target=0.99)
    assert (found.stopped, found.demonstrates(0.99)) == ("out of reach", False)
    assert found.tests_run <= 100 and found.upper < 0.99


@pytest.mark.parametrize(("size", "failing", "target"), [(30, 3, 0.9), (100, 1, 0.99), (50, 0, 1.0), (10, 3, 0.7)])
def test_a_program_exactly_at_the_target_is_certified_by_its_whole_pool(size, failing, target):
    found = relest.certify(relest.Population.of(range(size)), 1000, lambda test: test < failing, target=target)
    assert found.demonstrates(target) and found.lower <= 1 - failing / size + 1e-12


def test_no_failure_is_too_rare_to_refute_a_target_of_one():
    population = relest.Population.of(range(3), probability=[1, 1, 1e-30])
    assert not relest.certify(population, 3, lambda test: test == 2, target=1).demonstrates(1)
    assert not relest.certify(population, 2, lambda test: test == 2, target=1).demonstrates(1)


@given(st.integers(1, 60), st.integers(1, 80), st.floats(0.05, 1), st.floats(0.5, 0.999), st.integers(0, 999))
def test_every_answer_is_consistent(size, budget, target, confidence, seed):
    rng = stream(seed)
    population = relest.Population.of(range(size), probability=rng.lognormal(0, 4, size) * (np.arange(size) % 7 != 3))
    failed, ran = rng.random(size) < rng.random() ** 3, []
    found = relest.certify(
        population, budget, lambda test: ran.append(test) or failed[test], target=target, confidence=confidence
    )
    assert len(ran) == len(set(ran)) == found.tests_run <= budget
    assert 0 <= found.lower <= found.lower_bound <= found.reliability <= found.upper <= 1
    assert found.lower_bound <= 1 - population.probability[list(found.failing_tests)].sum() + 1e-12
    assert found.demonstrates(target) == (found.stopped == "demonstrated")
    bounds = [bound for _, bound in found.trace]
    assert bounds == sorted(bounds) and found.trace[-1] == (found.tests_run, found.lower_bound)


def test_a_larger_budget_keeps_what_was_run(cli, tmp_path):
    table = write_table(tmp_path / "runs.csv", 3000, lambda test: False)
    words = ["certify", table, "--target", 0.98, "--state", "state"]
    status, output, errors = cli(*words, "--budget", 60)
    assert status == 1 and "a larger --budget goes on" in output and "not unbiased" in output
    needed = int(errors.split("needs ")[1].split()[0])
    first = (tmp_path / "state").read_text()
    status, output, _ = cli(*words, "--budget", 1000, "--json")
    found = json.loads(output)
    assert (status, found["demonstrated"], found["guaranteed"], found["tests_run"]) == (0, True, True, needed)
    saved = (tmp_path / "state").read_text()
    assert saved.startswith(first) and saved.count('"test"') == needed
    assert found.keys() == json.loads(cli("assess", table, "--budget", 60, "--json")[1]).keys()


def test_batches_by_hand_give_the_answer_of_a_replay(cli, tmp_path):
    table, batch = write_table(tmp_path / "runs.csv", 900, lambda test: test % 60 == 0), tmp_path / "batch.csv"
    (tmp_path / "pool.csv").write_text("test\n" + "".join(f"t{test}\n" for test in range(900)))
    words = ["--target", 0.95, "--budget", 400, "--json"]
    status, output, _ = cli("certify", "pool.csv", *words, "--next", batch)
    while status == 3:
        tests = [row["test"] for row in csv.DictReader(batch.read_text().splitlines())]
        batch.write_text("test,failed\n" + "".join(f"{test},{int(int(test[1:]) % 60 == 0)}\n" for test in tests))
        status, output, _ = cli("certify", "pool.csv", *words, "--next", batch, "--outcomes", batch)
    assert (status, of_the_sample(output)) == (0, of_the_sample(cli("certify", table, *words)[1]))
    found = json.loads(output)
    assert (status, found["demonstrated"]) == (0, True) and 0.95 <= found["lower_bound"] <= 1 - 15 / 900


def test_a_live_program(cli, tmp_path):
    subject = write_subject(tmp_path / "s", {"new/clamp.c": ON_77}, under_test={"folder": "new"})
    status, output, _ = cli("certify", subject, "--target", 0.9, "--budget", 100, "--seed", 1, "--json")
    found = json.loads(output)
    assert status == 0 and found["guaranteed"] and 0.9 <= found["lower_bound"] <= 0.99 and found["tests_run"] < 100
    known = relest.certify(relest.Population.of(range(1, 101)), 100, lambda test: test == 77, target=0.9, seed=1)
    assert (found["tests_run"], found["lower_bound"]) == pytest.approx((known.tests_run, known.lower_bound))
    status, output, _ = cli("certify", subject, "--target", 0.995, "--budget", 100, "--seed", 1, "--json")
    assert (status, json.loads(output)["failing_tests"]) == (1, ["77"])


def test_every_answer_says_whether_it_is_guaranteed(cli, tmp_path):
    table = write_table(tmp_path / "runs.csv", 200, lambda test: test < 9)
    for words, guaranteed in (
        (["--budget", 50], False),
        (["--budget", 50, "--technique", "operational"], True),
        (["--budget", 50, "--technique", "operational", "--interval", "normal"], False),
        (["--budget", 200], True),
    ):
        assert json.loads(cli("assess", table, *words, "--json")[1])["guaranteed"] is guaranteed
        _, output, errors = cli("assess", table, *words, "--target", 0.5)
        assert ("(guaranteed)" in output, "relest certify" in errors) == (guaranteed, not guaranteed)
    assert "Remove --technique" in cli("certify", table, "--budget", 9, "--target", 0.5, "--technique", "rhc")[2]


def test_the_answer_counts_the_tests_that_a_profile_leaves_out(cli, tmp_path):
    table = write_table(tmp_path / "runs.csv", 50, lambda test: test >= 20)
    (tmp_path / "use.csv").write_text("test,count\n" + "".join(f"t{test},1\n" for test in range(20)))
    words = ["certify", table, "--target", 0.5, "--budget", 20]
    assert "use.csv; it gives no use to 30 tests" in cli(*words, "--profile", "use.csv")[1]
    assert "no use" not in cli(*words)[1]


def test_a_python_project_given_as_the_subject_is_pointed_to_pytest(cli, tmp_path):
    (tmp_path / "project").mkdir()
    assert "--pytest" not in cli("certify", "project", "--target", 0.5, "--budget", 9)[2]
    (tmp_path / "project/test_a.py").write_text("def test_a():\n    pass\n")
    for subject in ("project", "project/test_a.py"):
        status, _, errors = cli("certify", subject, "--target", 0.5, "--budget", 9)
        assert status == 2 and f"give --pytest {subject} " in errors


def test_the_bound_is_not_below_the_interval(cli):
    case = Path(__file__).with_name("bound-below-interval")
    output = cli("assess", case / "subject.csv", "--budget", 20, "--profile", case / "profile.csv", "--json")[1]
    found = json.loads(output)
    assert found["lower"] <= found["lower_bound"]


def test_output_into_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", "import relest.cli as cli; raise SystemExit(cli.main())", "certify", "--help"]
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env={}, check=False)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_a_mended_program_meets_other_tests(cli, tmp_path):
    subject = write_subject(tmp_path / "s", {"new/clamp.c": BELOW_5}, under_test={"folder": "new"})
    words = ["certify", subject, "--target", 0.999, "--budget", 100, "--json"]
    before = [json.loads(cli(*words, *seed)[1])["seed"] for seed in ([], [], ["--seed", 4])]
    (subject / "new/clamp.c").write_text(ON_77)
    _, output, errors = cli(*words)
    assert before[0] == before[1] != json.loads(output)["seed"] and "another --seed" not in errors
    assert "beginning anew, as the program changed;" in errors
    assert before[2] == 4 and "another --seed" in cli(*words, "--seed", 4)[2]
