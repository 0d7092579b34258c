import codecs
import os
import shutil
import signal
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest
from support.features import TELLING, having
from support.places import ROOT
from support.programs import BELOW_5, CLAMP, write_subject
from support.study import rows, rules_run, snakemake, start_snakemake, table_text

from relest.studies.subjects import StudySubject
from relest.subjects.features.arrays import read_arrays

SUMMARY = "results/sampling/summary.csv"
SAMPLING = {"replicate", "sampling_summary"}
FIRST = {
    "subjects": [{"path": "clamp", "features": "own.csv"}, {"path": "runs.csv", "name": "billing"}],
    "profiles": 1,
    "budgets": [30],
    "replications": 20,
    "techniques": ["operational", "rhc"],
}
MORE = FIRST | {
    "subjects": FIRST["subjects"][::-1],
    "budgets": [20, 30, 110],
    "techniques": [
        {"name": "mine", "selector": "spaced.py", "allocation": "neyman"},
        "telling.py",
        "operational",
        "rhc",
    ],
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """It is run, run again as it is, and then run with more budgets and techniques."""
    folder = tmp_path_factory.mktemp("reruns") / "a study's café"
    write_subject(folder / "clamp", {"faulty/a/clamp.c": BELOW_5}, faults={"folders": "faulty"})
    (folder / "runs.csv").write_text(table_text())
    (folder / "own.csv").write_text("test,feature\n3,small\n1,small\n")
    (folder / "telling.py").write_text(TELLING)
    shutil.copy(ROOT / "docs/examples/spaced.py", folder)
    first = snakemake(folder, FIRST, SUMMARY, cores=1)
    assert "run_versions" in rules_run(first)
    first_rows = rows(folder / SUMMARY)
    again, more = snakemake(folder, FIRST, SUMMARY), snakemake(folder, MORE, SUMMARY, cores=8)
    return SimpleNamespace(folder=folder, first_rows=first_rows, again=again, more=more)


def would_run(study, config=MORE, **options):
    return rules_run(snakemake(study.folder, config, SUMMARY, "--dry-run", **options))


@contextmanager
def appended(path, line):
    before = path.read_text()
    path.write_text(f"{before}{line}\n")
    try:
        yield
    finally:
        path.write_text(before)


def test_only_what_changed_runs_again_and_other_rows_stay(study):
    assert rules_run(study.again) == set()
    assert rules_run(study.more) == SAMPLING | {"compile_selectors", "features"}
    assert len(study.first_rows) == 2 * 2 * 2
    assert all(row in rows(study.folder / SUMMARY) for row in study.first_rows)


def test_a_budget_beyond_the_pool_is_skipped_with_its_reason(study):
    skipped = rows(study.folder / "results/sampling/skipped.csv")
    assert {(row["subject"], row["technique"], row["budget"]) for row in skipped} == {
        ("clamp", name, "110") for name in ("rhc", "mine", "telling")
    }
    assert all("the pool has only 100 tests" in row["reason"] for row in skipped)


def test_the_study_hands_on_features(study):
    assert "100 tests, and it sees ['small']" in study.more.stdout
    assert "120 tests, and it sees None" in study.more.stdout
    tests, table = read_arrays(study.folder / "results/subjects/clamp/features.npz")
    assert having(table, tests) == {"small": {"1", "3"}}
    assert StudySubject.read(study.folder / "results/subjects/billing/fault_matrix.csv").features is None


def test_a_changed_setting_reruns_what_reads_it(study):
    assert would_run(study, MORE | {"rounds": {"inertia": 0.4}}) == SAMPLING


@pytest.mark.parametrize("line", ["sanitize: all", "description: A clamp", "published_matrix: tests.txt"])
def test_a_key_that_only_the_last_step_reads_runs_no_version_again(study, line):
    with appended(study.folder / "clamp/subject.yaml", line):
        assert would_run(study) - SAMPLING == {"fault_matrix"}


def test_sanitize_added_to_an_entry_takes_effect_in_the_last_step(tmp_path):
    overrun = CLAMP.replace("spare = value * 2;", "{ int two[2] = {1, 2}; spare = two[value - 75]; }")
    write_subject(tmp_path / "clamp", {"faulty/a/clamp.c": overrun}, faults={"folders": "faulty"})
    matrix = "results/subjects/clamp/fault_matrix.csv"
    assert "run_versions" in rules_run(snakemake(tmp_path, {"subjects": ["clamp"]}, matrix))
    again = snakemake(tmp_path, {"subjects": [{"path": "clamp", "sanitize": "all"}]}, matrix)
    assert rules_run(again) == {"fault_matrix"}
    assert [row["test"] for row in rows(tmp_path / "results/subjects/clamp/undefined_behaviour.csv")] == ["77"]


def test_changed_code_of_ours_reruns_what_imports_it(study, tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src", ignore=shutil.ignore_patterns("*.nb[ci]"))
    with appended(tmp_path / "src/relest/sampling/selectors/rhc.py", "EDITED = True"):
        assert would_run(study, environment={"PYTHONPATH": str(tmp_path / "src")}) == SAMPLING | {"compile_selectors"}


@pytest.mark.parametrize(
    ("name", "line", "rules"), [("spaced.py", "EDITED = True", set()), ("own.csv", "4,small", {"features"})]
)
def test_a_changed_file_of_the_users_reruns_what_reads_it(study, name, line, rules):
    with appended(study.folder / name, line):
        assert would_run(study) == SAMPLING | rules


def test_scores_reach_the_techniques_that_use_them(tmp_path):
    marks = [(f"t{test}", int(test * 37 % 100 < 30), test * 37 % 100) for test in range(600)]
    (tmp_path / "runs.csv").write_text("test,failed,mark\n" + "".join(f"{a},{b},{c}\n" for a, b, c in marks))
    (tmp_path / "own.csv").write_text("test,mark\n" + "".join(f"{a},{c}\n" for a, _, c in marks))
    given = {"none": None, "column": "mark", "file": "own.csv"}
    subjects = [{"path": "runs.csv", "name": name, "scores": scores} for name, scores in given.items()]
    config = FIRST | {"subjects": subjects, "techniques": ["learning"], "replications": 50, "budgets": [60]}
    snakemake(tmp_path, config, SUMMARY)
    error = {row["subject"]: float(row["mse"]) for row in rows(tmp_path / SUMMARY)}
    assert max(error["column"], error["file"]) < error["none"] / 3
    with appended(tmp_path / "own.csv", "other,1"):
        assert rules_run(snakemake(tmp_path, config, SUMMARY, "--dry-run")) == SAMPLING | {"scores"}


def test_a_config_as_people_save_it_and_a_study_that_builds_only_what_it_needs(tmp_path):
    text = "studies: [sequential]\r\nbeta:\r\n  failure_rate: 1e-3\r\n"
    options = ["--dry-run", "--config", "replications=1e3", "budgets=[10,20]", "rounds={error: 2e-1}"]
    planned = rules_run(snakemake(tmp_path, codecs.BOM_UTF8 + text.encode(), *options))
    assert planned == {"sequential", "claims", "report_page"}


def test_a_killed_run_resumes_and_a_second_one_is_refused_meanwhile(tmp_path):
    # The faulty version's first build never ends, so the run is at a known point however slow the machine.
    held = tmp_path / "held"
    build = f"if grep -q 'low + 1' clamp.c && mkdir '{held}'; then sleep 600; fi; cc -o clamp clamp.c"
    keys = {"build": {"command": build}, "program": {"executable": "clamp"}, "partition": {"patterns": {"all": ""}}}
    write_subject(tmp_path / "clamp", {"faulty/a/clamp.c": BELOW_5}, faults={"folders": "faulty"}, **keys)
    config, matrix = {"subjects": ["clamp"]}, "results/subjects/clamp/fault_matrix.csv"
    with start_snakemake(tmp_path, config, matrix) as first:
        try:
            while not held.exists():
                assert first.poll() is None, first.stdout.read()
                time.sleep(0.05)
            second = snakemake(tmp_path, config, matrix)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(first.pid, signal.SIGKILL)
    assert second.returncode != 0 and "another run is using" in second.stdout
    assert rules_run(snakemake(tmp_path, config, matrix)) == {"run_versions", "fault_matrix"}
    assert [row["test"] for row in rows(tmp_path / matrix) if row["failed"] == "1"] == ["1", "2", "3", "4"]
