"""provenance.json, and `relest diff`."""

import hashlib
import json
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from scipy.stats import ttest_ind
from support.sir_objects import write_files
from support.study import rules_run, snakemake, table_text

from relest import Population
from relest.files.tables import write_csv
from relest.reporting.differences.noise import shifts
from relest.reporting.differences.runs import read_rows
from relest.reporting.leftovers import set_aside
from relest.reporting.provenance import shareable
from relest.sampling.profiles import study_profiles
from relest.sampling.replication import replicate
from relest.sampling.settings import RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique
from relest.seeds import stream

SUMMARY, MATRIX = "sampling/summary.csv", "subjects/p/fault_matrix.csv"
FILES = {
    MATRIX: "test,failed,f1\na,0,0\nb,1,1\n",
    SUMMARY: "subject,technique,budget,mse\np,srs,100,0.25\np,srs,200,0.125\n",
    "claims.csv": "paper,claim,measured,verdict,low,high\nP,less,0.9,reproduced,0.85,0.95\n",
    "report.html": "<pre>seed: 1\nprofiles: 3</pre>",
}
CHANGED_MSE = ("figures", "p / srs / 100", "mse 0.25 → 0.3")


@pytest.fixture
def diff(cli, tmp_path):
    def run():
        status, output, _ = cli("diff", "a", "b", "--json")
        found = json.loads(output)
        assert status == (not found["agree"]) == bool(found["differences"]) == cli("diff", "a", "b")[0]
        return [(one["kind"], one["where"], one["what"]) for one in found["differences"]]

    return run


def write_runs(folder, file, old, new, seed=1):
    write_files(folder / "a/results", FILES)
    write_files(folder / "b", FILES | {file: FILES[file].replace(old, new), "report.html": f"<pre>seed: {seed}\n"})


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        (SUMMARY, "0.25", "0.25000000000000006", None),
        (SUMMARY, FILES[SUMMARY], "new,subject,technique,budget,mse\n1,p,srs,200,0.125\n1,p,srs,100,0.25\n", None),
        (SUMMARY, "0.25", "0.250001", ("figures", "p / srs / 100", "mse 0.25 → 0.250001")),
        (SUMMARY, FILES[SUMMARY], "subject;technique;budget;mse\r\np;srs;100,0;0,25\r\np;srs;200;1,25E-01\r\n", None),
        (SUMMARY, FILES[SUMMARY], FILES[SUMMARY].replace(",", "\t").replace("0.25", "0.3"), CHANGED_MSE),
        (SUMMARY, "mse", "error", ("figures", "1 column (mse)", "only in A")),
        (SUMMARY, "p,srs,200,0.125\n", "", ("figures", "p / srs / 200", "only in A")),
        (MATRIX, "a,0,0", "a,0,1", ("matrices", "column f1", "differs in 1 test (a)")),
        (MATRIX, "a,0,0", "a,0,0\nc,0,0", ("matrices", "1 test (c)", "only in B")),
        (MATRIX, FILES[MATRIX], "test,failed\na,0\nb,1\n", ("matrices", "1 column (f1)", "only in A")),
        ("claims.csv", "reproduced", "differs", ("verdicts", "P / less", "verdict reproduced → differs")),
    ],
)
def test_with_one_seed_all_but_rounding_counts(diff, tmp_path, file, old, new, expected):
    write_runs(tmp_path, file, old, new)
    assert diff() == ([expected] if expected else [])


@pytest.mark.parametrize(("saved", "count"), [("1.23457E-05", 0), ("1.23456E-05", 1), ("1.23E-05", 1)])
def test_a_spreadsheet_may_keep_six_digits(diff, tmp_path, saved, count):
    write_runs(tmp_path, SUMMARY, "0.25", saved)
    write_files(tmp_path / "a/results", {SUMMARY: FILES[SUMMARY].replace("0.25", "1.2345678901234e-05")})
    assert len(diff()) == count


def test_a_comma_in_a_heading_is_no_delimiter(tmp_path):
    (tmp_path / "t.csv").write_text("I, J, K;Share\n1, 2, 3;0,5\n")
    assert read_rows(tmp_path / "t.csv")[1] == [{"I, J, K": "1, 2, 3", "Share": "0.5"}]


def test_a_projects_own_tables_are_not_taken_for_its_results(diff, tmp_path):
    for side, mse in (("a", "0.25"), ("b", "0.3")):
        write_files(tmp_path / side, {MATRIX: FILES[MATRIX]})
        write_files(tmp_path / side / "results", FILES | {SUMMARY: FILES[SUMMARY].replace("0.25", mse)})
    assert diff() == [CHANGED_MSE]


@pytest.mark.parametrize(("rows", "count"), [("10,0.8\n", 0), ("10,0.9\n50,0.9\n", 1)])
def test_with_two_seeds_a_further_row_of_a_papers_table_counts(diff, tmp_path, rows, count):
    for side, seed, own in (("a", 1, "10,0.9\n"), ("b", 2, rows)):
        write_files(tmp_path / side, {"effort/tables/t.csv": f"Pilot,Met\n{own}", "report.html": f"seed: {seed}\n"})
    assert len(diff()) == count


@pytest.mark.parametrize(
    ("row", "count", "noted"),
    [
        ("0.91,reproduced,0.86,0.96", 0, False),
        ("0.97,inconclusive,0.92,1.02", 0, True),
        ("1,inconclusive,0.99,1.01", 1, False),
        ("1.2,differs,1.15,1.25", 1, False),
        ("1.5,differs,1,2", 1, False),
    ],
)
def test_with_two_seeds_a_verdict_counts_beyond_its_interval(cli, diff, tmp_path, row, count, noted):
    write_runs(tmp_path, "claims.csv", "0.9,reproduced,0.85,0.95", row, seed=2)
    (tmp_path / "a/results" / SUMMARY).unlink()
    (tmp_path / "b" / SUMMARY).unlink()
    assert len(diff()) == count
    assert ("1 verdict changed to or from inconclusive" in cli("diff", "a", "b")[1]) == noted


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({}, "b holds no results"),
        (FILES | {SUMMARY: ""}, "summary.csv is empty"),
        (FILES | {SUMMARY: FILES[SUMMARY] + "p,srs"}, "summary.csv, row 4, has 2 cells"),
        (FILES | {"provenance.json": "{"}, "provenance.json is damaged"),
        (FILES | {"provenance.json": '{"format": 2}'}, "from a later relest"),
    ],
)
def test_bad_input_is_no_answer(cli, tmp_path, files, complaint):
    write_files(tmp_path / "a", FILES)
    write_files(tmp_path / "b", files)
    status, output, errors = cli("diff", "a", "b")
    assert (status, output) == (2, "") and complaint in errors


def small_run(folder, seed, own_profile, worse=None):
    """The technique `worse` spends half of its budget, which doubles its error."""
    tests = np.arange(3000)
    population = Population.of(list(tests), domains=tests % 4, classes=tests % 40)
    failed = np.random.default_rng(0).random(len(tests)) < 0.02 + 0.02 * (tests % 5)
    profiles = study_profiles(population, given=own_profile, count=3, seed=seed, subject="p")
    rows = []
    for (profile, level, used), name, budget in product(profiles, ("operational", "srs"), (100, 200, 300, 400)):
        technique = build_technique(TechniqueSettings.model_validate(name), RoundSettings())
        rng = stream(seed, profile, level, name, str(budget))
        summary = replicate(technique, used, failed, budget // 2 if name == worse else budget, 100, rng)
        key = {"subject": "p", "profile": profile, "level": level, "technique": name, "budget": budget}
        rows.append(key | asdict(summary))
    write_files(folder, {"provenance.json": json.dumps({"format": 1, "config": {"seed": seed}}), SUMMARY: ""})
    write_csv(folder / SUMMARY, list(rows[0]), [row.values() for row in rows])


@pytest.mark.parametrize("own_profile", [False, True])
def test_another_seed_agrees_and_twice_the_error_does_not(diff, tmp_path, own_profile):
    small_run(tmp_path / "a", 1, own_profile)
    for seed in (2, 3):
        small_run(tmp_path / "b", seed, own_profile)
        assert diff() == []
    small_run(tmp_path / "b", 2, own_profile, worse="operational")
    found = diff()
    assert {where for _, where, _ in found} == {"operational on p"}
    [ratio] = [float(what.split()[3]) for *_, what in found if what.startswith("mse")]
    assert 1.6 < ratio < 2.5


def test_a_profile_counts_once_under_all_likelihoods():
    def rows(errors):
        cell = {"subject": "p", "technique": "t", "budget": "1", "true_reliability": "0.5"}
        return [
            cell | {"profile": str(profile), "likelihood": str(likelihood), "variance": str(error)}
            for profile, error in enumerate(errors)
            for likelihood in range(10)
        ]

    a, b = [100, 200, 150], [300, 180, 250]
    [shift], _ = shifts(list(zip(rows(a), rows(b), strict=True)), "variance")
    assert shift.p_value == pytest.approx(ttest_ind(np.log(a), np.log(b)).pvalue, rel=1e-3)


def test_no_address_is_recorded():
    config = {"mirror": "host/x", "cache": "/c", "subjects": [{"build": "get https://me:secret@host/x && make"}]}
    assert shareable(config) == {"subjects": [{"build": "get ADDRESS && make"}]}


def test_no_password_or_home_folder_is_recorded(tmp_path):
    given = {"selector": f"{tmp_path}/own.py", "options": {"api_key": "x", "max_tokens": 5, "tokenizer": "words"}}
    config = {"techniques": [given], "build": "GIT_TOKEN=x make --password 'a b' CC=gcc"}
    assert shareable(config, [tmp_path]) == {
        "techniques": [{"selector": "own.py", "options": given["options"] | {"api_key": "SECRET"}}],
        "build": "GIT_TOKEN=SECRET make --password SECRET CC=gcc",
    }


def test_only_our_folders_that_nothing_needs_are_set_aside(tmp_path):
    stale = ["beta/section.json", "subjects/old/subject.json"]
    kept = ["effort/section.json", "notes/section.json", "subjects/read/subject.json", "subjects/mine/notes.txt"]
    results, target = tmp_path / "results", tmp_path / "removed"
    for _ in range(2):
        write_files(results, dict.fromkeys(stale + kept, ""))
        set_aside(results, ["beta", "effort"], [results / kept[0], results / "subjects/read/fault_matrix.csv"], target)
    for folder, names in ((results, kept), (target, stale)):
        assert {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")} == set(names)


def test_a_warm_run_records_the_provenance_of_a_cold_one(diff, tmp_path):
    write_files(tmp_path, {"p.csv": table_text()})
    config = {"studies": ["representativeness"], "subjects": [str(tmp_path / "p.csv")], "mirror": "file:///secret"}
    earlier = {"seed": 5, "subjects": [{"path": str(tmp_path / "p.csv"), "name": "renamed"}]}
    for folder, change in (("a", earlier), ("a", {"seed": 7}), ("b", {"seed": 7})):
        assert "report_page" in rules_run(snakemake(tmp_path / folder, config | change))
    results = tmp_path / "a/results"
    text, page = (results / "provenance.json").read_text(), (results / "report.html").read_text()
    assert text == (tmp_path / "b/results/provenance.json").read_text()
    assert "secret" not in text + page
    record = json.loads(text)
    assert (record["format"], record["config"]["seed"], record["tools"]["numpy"]) == (1, 7, np.__version__)
    subject = record["subjects"]["p"]
    assert subject["inputs_sha256"] == hashlib.sha256(table_text().encode()).hexdigest()
    assert subject["matrix_sha256"] == hashlib.sha256((results / MATRIX).read_bytes()).hexdigest()
    assert all(part in page for part in (subject["inputs_sha256"], subject["matrix_sha256"], np.__version__))
    assert diff() == []
