"""Assessments by hand as 8bb01cc left them after one batch, beside the batches and answer with which it went on."""

import csv
import json
import shutil
from pathlib import Path

import pytest

FEATURES = {"guided": ["--features", "features.npz"], "learning": []}


@pytest.fixture(autouse=True)
def samples(tmp_path):
    shutil.copytree(Path(__file__).with_name("saved-by-8bb01cc"), tmp_path, dirs_exist_ok=True)


def finish(cli, folder, technique, state):
    batch, batches = folder / "batch.csv", []
    words = ["assess", "pool.csv", "--budget", 80, "--state", state, "--next", batch, "--json", *FEATURES[technique]]
    status, output, said = cli(*words)
    while status == 3:
        tests = [row["test"] for row in csv.DictReader(batch.read_text().splitlines())]
        batches.append(tests)
        batch.write_text("test,failed\n" + "".join(f"{test},{int(int(test[1:]) % 9 == 0)}\n" for test in tests))
        status, output, errors = cli(*words, "--outcomes", batch)
        said += errors
    assert status == 0, said
    return batches, json.loads(output), said


@pytest.mark.parametrize("technique", FEATURES)
def test_it_resumes_in_silence_with_the_same_tests_and_answer(cli, tmp_path, technique):
    expected = json.loads((tmp_path / f"{technique}-went-on.json").read_text())
    batches, found, said = finish(cli, tmp_path, technique, f"{technique}.jsonl")
    assert batches == expected.pop("batches")
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert "earlier release" not in said and not found.get("unused_outcomes")


def test_a_new_guided_assessment_takes_the_new_floor(cli, tmp_path):
    batches, _, _ = finish(cli, tmp_path, "guided", "new.jsonl")
    assert batches[1:] != json.loads((tmp_path / "guided-went-on.json").read_text())["batches"]
    assert json.loads((tmp_path / "new.jsonl").read_text().splitlines()[0])["design"] == 3


def test_unlike_design_1_it_takes_no_outcome_that_was_not_asked_for(cli, tmp_path):
    saved = tmp_path / "learning.jsonl"
    before = saved.read_text()
    later = json.loads((tmp_path / "learning-went-on.json").read_text())["batches"][-1][0]
    (tmp_path / "other.csv").write_text(f"test,failed\n{later},0\n")
    cli("assess", "pool.csv", "--budget", 80, "--state", saved, "--outcomes", "other.csv")
    assert saved.read_text() == before
