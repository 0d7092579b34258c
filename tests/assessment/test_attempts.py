"""What the input refutes, attempts, and errors that must not read as a verdict."""

import json
import resource
import shutil
import subprocess
import sys

import pytest

from relest import Population, assess

RUN = """import sys
broken = set(open("../broken").read().split())
tests = open(sys.argv[1]).read().split()
cases = (f'<testcase name="{t}">' + "<failure/>" * (t in broken) + "</testcase>" for t in tests)
open(sys.argv[2], "w").write(f"<testsuite>{''.join(cases)}</testsuite>")
"""
IDS = [f"t{number}" for number in range(1000)]


def answer(cli, *words):
    status, printed, _ = cli(*words, "--json")
    return json.loads(printed) | {"status": status}


@pytest.fixture
def certify(cli, tmp_path, monkeypatch):
    """A service of reliability 0.9 that lies outside the project."""
    (tmp_path / "broken").write_text(" ".join(IDS[::10]))
    (project := tmp_path / "project").mkdir()
    (project / "run.py").write_text(RUN)
    (project / "ids.txt").write_text("\n".join(IDS))
    monkeypatch.chdir(project)
    words = ("--target", 0.95, "--budget", 200, "--runner", f"{sys.executable} -S run.py {{ids_file}} {{report}}")
    return lambda *more: answer(cli, "certify", "ids.txt", *words, *more)


def test_a_program_that_changes_unseen_gets_a_new_sample_each_time(certify, tmp_path):
    found = [certify() for _ in range(3)]
    assert [one["attempt"] for one in found] == [1, 2, 3]
    assert len({one["seed"] for one in found}) == 3
    shutil.rmtree(".relest")
    assert certify()["seed"] == found[0]["seed"]


def test_a_given_seed_is_kept_and_its_attempts_are_counted(certify):
    assert [(one["seed"], one["attempt"]) for one in (certify("--seed", n) for n in (7, 7, 8))] == [
        (7, 1),
        (7, 2),
        (8, 3),
    ]


def test_a_resumed_attempt_keeps_its_seed(certify):
    first, second, resumed = (certify("--state", "../s.jsonl", *more) for more in ((), ("--restart",), ()))
    assert first["seed"] != second["seed"] == resumed["seed"]
    assert resumed["attempt"] == 2


def test_the_attempts_share_the_risk_on_request(certify):
    risks = [1 - certify("--spend-risk")["confidence"] for _ in range(3)]
    assert risks == pytest.approx([0.05 / 2, 0.05 / 6, 0.05 / 12])


def test_a_table_never_passes_a_target_that_it_misses(cli, tmp_path):
    (tmp_path / "t.csv").write_text("test,failed\n" + "".join(f"{t},{int(n < 51)}\n" for n, t in enumerate(IDS)))
    found = [answer(cli, "certify", "t.csv", "--target", 0.95, "--budget", 80, "--seed", seed) for seed in range(150)]
    assert any(one["lower_bound"] >= 0.95 for one in found)
    assert {(one["status"], one["demonstrated"], one["exact"]) for one in found} == {(1, False, 0.949)}


def test_nor_does_a_whole_report_even_when_it_is_left_out_later(cli, tmp_path):
    def hand_in(failing, state):
        cases = "".join(f'<testcase name="{test}">{"<failure/>" * (test in failing)}</testcase>' for test in IDS)
        (tmp_path / "r.xml").write_text(f"<testsuite>{cases}</testsuite>")
        return answer(cli, *words, "--state", state, "--outcomes", "r.xml")

    (tmp_path / "ids.txt").write_text("\n".join(IDS))
    words = ("certify", "ids.txt", "--target", 0.95, "--budget", 200)
    assert hand_in((), "clean")["demonstrated"]
    drawn = (tmp_path / "clean").read_text()
    found = hand_in([test for test in IDS if f'"{test}"' not in drawn][:300], "bad")
    assert (found["status"], found["failures"], found["exact"]) == (1, 0, 0.7)
    assert not answer(cli, *words, "--state", "bad", "--next", "batch.csv")["demonstrated"]


def test_the_normal_bound_alone_demonstrates_nothing():
    found = assess(Population.of(range(5000)), 30, lambda test: False, interval="normal")
    assert found.lower_bound == 1 and found.demonstrates(0.8) and not found.demonstrates(0.99)


def test_a_full_disk_is_no_verdict_and_loses_no_saved_outcome(cli, tmp_path):
    (tmp_path / "t.csv").write_text("test,failed\n" + "".join(f"{test},0\n" for test in IDS))
    words = ["certify", "t.csv", "--target", "0.99", "--budget", "900", "--state", "s.jsonl"]
    command = [sys.executable, "-Bc", "import sys, relest.cli; sys.exit(relest.cli.main())", *words]
    full = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    assert (full.returncode, "Traceback" in full.stderr, "s.jsonl cannot be written" in full.stderr) == (2, False, True)
    status, _, errors = cli(*words)
    assert status == 0 and "were saved by an earlier run" in errors
    with open("/dev/full", "w") as device:  # noqa: PTH123
        assert subprocess.run(command, stdout=device, stderr=subprocess.DEVNULL).returncode == 2


def test_an_error_of_ours_is_no_verdict(cli, monkeypatch):
    monkeypatch.setattr("relest.cli._assessing.find_target", lambda *_: 1 / 0)
    status, _, errors = cli("certify", "t.csv", "--target", 0.9, "--budget", 9)
    assert status == 2 and "ZeroDivisionError" in errors
