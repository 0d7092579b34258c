"""A log as the profile, varying outcomes, scores in `certify`, and two releases."""

import json
import random
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import beta

from relest import InputError, Population, assess, certify, compare

IDS = [f"t{number}" for number in range(1000)]
RUN = """import random, sys
chance = {line.split()[0]: float(line.split()[1]) for line in open(sys.argv[3])}
tests = open(sys.argv[1]).read().split()
open("../runs", "a").write("".join(f"{test}\\n" for test in tests))
random.seed(len(open("../runs").read()))
cases = (f'<testcase name="{t}">' + "<failure/>" * (random.random() < chance.get(t, 0)) + "</testcase>" for t in tests)
open(sys.argv[2], "w").write(f"<testsuite>{''.join(cases)}</testsuite>")
"""


def answer(cli, *words):
    status, printed, errors = cli(*words, "--json")
    assert status < 2, errors
    return json.loads(printed) | {"status": status}


def table(name, failing, tests=IDS, **columns):
    rows = ([test, int(test in failing), *(values[at] for values in columns.values())] for at, test in enumerate(tests))
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in [["test", "failed", *columns], *rows]))
    return name


@pytest.fixture
def service(tmp_path, monkeypatch, cli):
    """Gives the command for a release whose tests fail with these chances."""
    (project := tmp_path / "project").mkdir()
    (project / "run.py").write_text(RUN)
    (project / "ids.txt").write_text("\n".join(IDS))
    monkeypatch.chdir(project)

    def release(name, chances):
        (tmp_path / name).write_text("".join(f"{test} {chance}\n" for test, chance in chances.items()))
        return f"{sys.executable} -S run.py {{ids_file}} {{report}} ../{name}"

    return release


def runs():
    tests = Path("../runs").read_text().split()
    Path("../runs").write_text("")
    return tests


def test_a_short_log_gives_a_bound_that_allows_for_its_size(cli):
    Path("log.csv").write_text("test\n" + "\n".join(random.Random(1).choices(IDS[10:], k=200)))
    words = (table("t.csv", IDS[:10]), "--profile", "log.csv", "--budget", 500)
    found = answer(cli, "assess", *words)
    assert found["lower_bound"] == pytest.approx(beta.ppf(0.05, 200, 1)) and found["exact"] is None
    found = answer(cli, "certify", *words, "--target", 0.99)
    assert (found["status"], found["stopped"], found["tests_run"]) == (1, "log too short", 200)
    assert 299 < found["events_needed"] <= 400
    assert f"needs at least {found['events_needed']}" in cli("certify", *words, "--target", 0.99)[1]
    assert answer(cli, "certify", *words, "--target", 0.99, "--profile-is", "exact")["demonstrated"]


@pytest.mark.parametrize("size", [1, 20])
def test_over_the_logs_own_randomness(size):
    """By test, and by classes of 20."""
    rng, failed, passed, covered = np.random.default_rng(1), np.arange(400) < 21, 0, 0
    for seed in range(200):
        counts = np.repeat(rng.multinomial(200, [size / 400] * (400 // size)) / size, size)
        population = Population.of(range(400), classes=np.arange(400) // size, probability=counts, sampled=True)
        passed += certify(population, 200, failed.__getitem__, target=0.95, seed=seed).demonstrates(0.95)
        if seed < 100:
            found = assess(population, 120, failed.__getitem__, seed=seed)
            covered += found.lower <= 1 - failed.mean() <= found.upper
    assert passed <= 10 and covered >= 93


@pytest.mark.parametrize(
    ("later", "left"),
    [
        (lambda log, more: log, 0),
        (lambda log, more: log + more, 300),
        (lambda log, more: log[50:] + more, 300),
        (lambda log, more: log[150:] + more, 300),
        (lambda log, more: more + log, 300),
        (lambda log, more: sorted(log + more), 300),
        (lambda log, more: more, 300),
    ],
    ids=["same", "grown", "window", "short overlap", "newest first", "sorted", "new"],
)
def test_a_mended_program_faces_only_events_that_it_has_not_met(cli, service, later, left):
    log, more = (random.Random(seed).choices(IDS, k=300) for seed in (1, 2))
    words = (
        "certify",
        "ids.txt",
        "--runner",
        service("s", {}),
        "--target",
        0.999,
        "--budget",
        900,
        "--profile",
        "../log",
    )
    Path("../log").write_text("\n".join(log))
    assert answer(cli, *words)["tests_run"] == 300
    runs()
    Path("../log").write_text("\n".join(later(log, more)))
    found = answer(cli, *words, "--html", "../page.html", "--summary", "../summary.md")
    assert (found["tests_run"], found["attempt"], set(runs())) == (left, 2, set(more[:left]))


def test_varying_outcomes_run_anew_and_resume(cli, service):
    Path("ids.txt").write_text("\n".join(IDS[:30]))
    words = ("ids.txt", "--runner", service("s", {"t3": 0.5}), "--varying", "--state", "../state")
    first = answer(cli, "certify", *words, "--target", 0.9, "--budget", 20)
    found = answer(cli, "certify", *words, "--target", 0.9, "--budget", 200)
    assert first["tests_run"] <= 20 and found["tests_run"] == len(runs()) > found["distinct_tests"]
    assert found["demonstrated"] and found["lower_bound"] < 0.95 and not found["taken_to_be_repeatable"]
    found = answer(cli, "assess", *words[:-2], "--budget", 90)
    assert len(runs()) == 90 and found["guaranteed"]
    assert found["lower_bound"] == pytest.approx(beta.ppf(0.05, 90 - found["failures"], found["failures"] + 1))


def test_a_flaky_pool_is_not_passed_by_running_all_of_it():
    rng = np.random.default_rng(1)
    found = [
        certify(Population.of(range(3)), 99, lambda _: rng.random() < 0.101, target=0.9, seed=s, varying=True)
        for s in range(200)
    ]
    assert sum(one.demonstrates(0.9) for one in found) <= 10


def test_good_scores_save_tests_and_a_larger_budget_begins_alike():
    rng, failed = np.random.default_rng(1), np.arange(20_000) < 600
    plain = Population.of(range(20_000))
    scored = plain.with_scores(failed ^ (rng.random(20_000) < 0.05))
    medians = [
        np.median([certify(pool, 3000, failed.__getitem__, target=0.95, seed=s).tests_run for s in range(15)])
        for pool in (plain, scored)
    ]
    assert medians[1] < 0.6 * medians[0]
    short, long = [], []
    for budget, asked in ((33, short), (70, long)):
        certify(scored, budget, lambda test, asked=asked: asked.append(test) or bool(failed[test]), target=0.95)
    assert short == long[:33]


def test_scores_features_and_the_last_release_steer_certify(cli):
    marks = [int(at < 30) for at in range(1000)]
    Path("f.csv").write_text("test,line\n" + "".join(f"{test},{mark}\n" for test, mark in zip(IDS, marks, strict=True)))
    words = ("--target", 0.95, "--budget", 900)
    plain = answer(cli, "certify", table("t.csv", IDS[:30]), *words)["tests_run"]
    for more in (("--scores", table("old.csv", IDS[:28])), ("--features", "f.csv")):
        found = answer(cli, "certify", "t.csv", *words, *more)
        assert found["demonstrated"] and found["guaranteed"] and found["tests_run"] < plain
    assert (
        answer(cli, "certify", table("s.csv", IDS[:30], judge=marks), *words, "--scores", "judge")["tests_run"] < plain
    )


def test_what_does_not_combine_says_why(cli):
    sampled = Population.of(range(9), probability=[1] * 9, sampled=True, scores=range(9))
    with pytest.raises(InputError, match="as they come"):
        certify(sampled, 5, bool, target=0.5)
    with pytest.raises(InputError, match="Compare without"):
        compare(sampled, 5, bool, bool, margin=0.1)
    with pytest.raises(InputError, match="counts of events"):
        Population.of(range(3), probability=[0.2, 0.3, 0.5], sampled=True)
    assert "one outcome a test" in cli("assess", table("t.csv", ()), "--budget", 5, "--varying")[2]


def test_a_demonstrated_target_says_how_wrong_the_profile_may_be(cli):
    found = answer(cli, "assess", table("t.csv", IDS[:10]), "--budget", 1000, "--target", 0.97)
    assert found["profile_tolerance"] == pytest.approx(3)


def test_two_tables_in_any_order(cli):
    old, new = table("old.csv", IDS[:50], IDS[::-1]), table("new.csv", IDS[10:70])
    found = answer(
        cli, "compare", old, new, "--margin", 0.01, "--budget", 1000, "--html", "p.html", "--summary", "s.md"
    )
    assert (found["status"], found["exact"]) == (1, -0.01)
    assert set() < set(found["regressions"]) <= set(IDS[50:70]) and set() < set(found["fixes"]) <= set(IDS[:10])
    assert all(found["fixes"][0] in Path(name).read_text() for name in ("p.html", "s.md"))
    found = answer(cli, "compare", new, new, "--margin", 0.01, "--budget", 1000)
    assert found["demonstrated"] and found["tests_run"] <= 400 and found["lower_bound"] > -0.01
    assert (
        "lacks or skips 1 test"
        in cli("compare", old, table("few.csv", (), IDS[1:]), "--margin", 0.01, "--budget", 9)[2]
    )


def test_a_release_at_the_margin_fails_even_when_every_test_has_run():
    found = [
        compare(Population.of(range(10)), 10, lambda t: t < 2, lambda t: t < 3, margin=0.1, seed=s) for s in range(20)
    ]
    assert {(one.demonstrated, one.difference) for one in found if one.tests_run == 10} == {(False, -0.1)}


@pytest.mark.parametrize("more", [(), ("--varying",)])
def test_two_commands_resume(cli, service, more):
    shared = dict.fromkeys(IDS[:100], 1)
    words = ("compare", "ids.txt", "--runner", service("old", shared), "--runner", service("new", shared), *more)
    assert answer(cli, *words, "--margin", 0.05, "--budget", 30, "--state", "../state")["stopped"] == "budget spent"
    found = answer(cli, *words, "--margin", 0.05, "--budget", 300, "--state", "../state")
    assert found["demonstrated"] and len(runs()) == 2 * found["tests_run"]


def test_two_checkouts_of_a_pytest_project(cli, tmp_path):
    for name, rule in (("old", "n != 1"), ("new", "n != 2")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "pytest.ini").write_text("")
        body = f"import pytest\n@pytest.mark.parametrize('n', range(5))\ndef test_it(n): assert {rule}\n"
        (tmp_path / name / "test_a.py").write_text(body)
    found = answer(cli, "compare", "--pytest", "old", "new", "--margin", 0.1, "--budget", 9)
    assert (found["regressions"], found["fixes"]) == (["test_a.py::test_it[2]"], ["test_a.py::test_it[1]"])
    assert found["demonstrated"] and found["difference"] == 0


def test_a_steered_run_does_not_lose_a_test_of_tiny_use():
    population = Population.of(range(2), probability=[1e-20, 1], scores=[0, 1])
    found = certify(population, 9, lambda test: test == 0, target=1)
    assert (found.demonstrates(1), found.failing_tests) == (False, (0,))


def test_equal_releases_do_not_ask_for_more_budget_than_the_pool():
    found = compare(Population.of(range(9)), 99, bool, bool, margin=0)
    assert (found.demonstrated, found.stopped) == (False, "out of reach")


def test_the_events_that_a_short_log_asks_for_are_enough(cli, service):
    events = random.Random(1).choices(IDS[:40], k=200)
    words = ("certify", "ids.txt", "--runner", service("s", {}), "--target", 0.9, "--budget", 99, "--profile", "../log")
    Path("../log").write_text("\n".join(events[:20]))
    more = int(re.search(r"needs (\d+) new", " ".join(cli(*words)[1].split()))[1])
    Path("../log").write_text("\n".join(events[: 20 + more]))
    assert answer(cli, *words)["demonstrated"]


def test_a_log_without_repeats_is_read_if_it_is_called_a_sample(cli):
    Path("log").write_text("\n".join(IDS[:50]))
    words = (table("t.csv", ()), "--profile", "log", "--budget", 99)
    assert "--profile-is sample" in cli("certify", *words, "--target", 0.9)[2]
    words += ("--profile-is", "sample")
    assert answer(cli, "certify", *words, "--target", 0.9)["demonstrated"]
    assert "no log" in cli("certify", *words, "--target", 1)[1]
    assert "no log" in cli("compare", "t.csv", *words, "--margin", 0)[1]


def test_a_log_that_is_not_known_again_is_said_to_be_taken_as_new(cli, service):
    events = random.Random(1).choices(IDS[:40], k=60)
    words = ("certify", "ids.txt", "--runner", service("s", {}), "--target", 0.9, "--budget", 99, "--profile", "../log")
    for log, is_said in ((events, False), (events[:-1], True)):
        Path("../log").write_text("\n".join(log))
        assert ("edited or reordered" in cli(*words)[2]) == is_said
