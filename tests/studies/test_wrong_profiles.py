"""Wrong profiles, held-out subjects and the price of coverage."""

from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from relest.files.atomic import write_json
from relest.reporting.section import Section, read_section
from relest.studies.sampling.costs import coverage_costs
from relest.studies.sampling.design import ProfileErrorPlan
from relest.studies.sampling.one_round import one_round_rows
from relest.studies.sampling.profile_report import saving_ends
from relest.studies.sampling.runs import run_part
from relest.studies.sampling.section import analyse
from relest.studies.sampling.summary import gather, gather_profile_errors, gather_trial
from relest.studies.sampling.wrong_profiles import profile_error_rows
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import make_table


def subject_of(name="s", size=400, classes=10, **facts):
    """No faults, and a profile of its own, by which a fifth of the use fails."""
    tests = np.arange(size)
    described = {"domain": tests * 0, "class": tests * classes // size, "probability": np.ones(size)}
    table = make_table(name, list(map(str, tests)), described, {}, tests < size / 5)
    return StudySubject(table, {"name": name, "stand_in_for": None, "kind": "table", "assessed_faults": [], **facts})


def plan_of(techniques, **profile_error):
    fixed = {"likelihood": "auto", "boundary_weight": 2, "interval": "default", "rounds": {}}
    sizes = {"profiles": 1, "budgets": [30], "replications": 10, "sensitivity": {"noise": []}}
    return ProfileErrorPlan(seed=1, techniques=techniques, profile_error=profile_error, **fixed, **sizes)


def test_operational_testing_has_the_error_that_theory_gives():
    plan = plan_of(["operational"], sigmas=[0.5], events=[50], budget=100, draws=20, replications=100)
    exact, off, log = profile_error_rows(subject_of(), plan)
    assert (exact["sigma"], exact["profile_mse"]) == (0, 0)
    assert exact["mse"] == pytest.approx(0.16 / 100, rel=0.1)
    assert log["mse"] == pytest.approx(0.16 / 50 + 0.16 * (1 - 1 / 50) / 100, rel=0.1)
    assert log["coverage"] < 0.9 < 0.94 < log["log_coverage"]
    rng = np.random.default_rng(0)
    use = rng.lognormal(0, 0.5, (50_000, 10))
    estimates = rng.binomial(100, use[:, :2].sum(axis=1) / use.sum(axis=1)) / 100
    assert [off["mse"], off["operational_mse"]] == pytest.approx([np.mean((estimates - 0.2) ** 2)] * 2, rel=0.1)


def test_a_row_does_not_depend_on_the_others():
    alone = list(profile_error_rows(subject_of(), plan_of(["unlearning"], sigmas=[1], events=[])))
    among = list(profile_error_rows(subject_of(), plan_of(["operational", "unlearning"], sigmas=[0.5, 1])))
    alone, among = ([row | {"position": None} for row in rows] for rows in (alone, among))
    assert len(alone) == 2 and all(row in among for row in alone)


@pytest.mark.parametrize("size", [1, 2, 5, 30])
def test_tiny_pools_of_one_class_and_logs_that_miss_most_tests(size):
    plan = plan_of(["operational", "srs", "guided"], sigmas=[1], events=[2], draws=2, replications=2)
    rows = [row for row in profile_error_rows(subject_of(size=size, classes=1), plan) if "reason" not in row]
    assert sum(row["technique"] == "operational" for row in rows) == 3
    for row in rows:
        assert np.isfinite([row["mse"], row["coverage"], row["width"]]).all()
        assert (row["profile_mse"] > 0) == (row["sigma"] != 0 and size > 1)


def test_where_a_saving_ends():
    for ratios, text in (
        ([0.3, 0.9, 2], "between σ = 0.5 and 1"),
        ([0.3] * 3, "beyond σ = 1"),
        ([0.95] * 3, "no clear saving"),
    ):
        assert saving_ends(pd.DataFrame({"sigma": [0, 0.5, 1], "true": ratios, "reach": 1.1})) == text


def test_the_price_from_which_coverage_pays():
    rows = pd.DataFrame(
        {"technique": ["guided", "learning"], "coverage_runs": [1000, 0], "operational_runs": [300, 150]}
    )
    [costs] = coverage_costs(rows.assign(subject="s", level="class", budget=100, tests_executed=100)).to_dict("records")
    # At a price of 4, 1,000 + 100 × 5 = 300 × 5. At 9, 1,000 + 100 × 10 = 200 × 10, and learning needs 200.
    assert [costs["Pays from a price of"], costs["Pays over learning from"]] == pytest.approx([4, 9])


def test_held_out_subjects_come_first_and_change_no_other_ranking(tmp_path, monkeypatch):
    monkeypatch.setattr(Section, "figure", Mock())
    plan = plan_of(["operational", "srs", "learning", "guided"], draws=2, replications=2)
    ranks = []
    for subjects in ([subject_of("old")], [subject_of("old"), subject_of("new", held_out=True)]):
        parts = [tmp_path / f"{subject.name}.json" for subject in subjects]
        for part, subject in zip(parts, subjects, strict=True):
            errors = {
                "profile_error": list(profile_error_rows(subject, plan)),
                "one_round": list(one_round_rows(subject, plan)),
            }
            write_json(part, {"rows": run_part(subject, plan, 1, 1), **errors})
        gather(parts, tmp_path)
        gather_profile_errors(parts, tmp_path)
        gather_trial([], tmp_path)
        analyse(tmp_path, [subject.facts for subject in subjects])
        ranks.append(pd.read_csv(tmp_path / "ranks.csv"))
        assert ("the best of 3 techniques" in (tmp_path / "section.json").read_text()) == (len(subjects) == 1)
    is_held = ranks[1]["comparison"] == "class_held_out"
    assert is_held.any() and ranks[1][~is_held].reset_index(drop=True).equals(ranks[0])
    assert "learning" not in set(ranks[1]["technique"])
    blocks = read_section(tmp_path / "section.json").blocks
    findings = [block["text"] for block in blocks if block["kind"] == "finding" and block["headline"]]
    first, second = (text for text in findings if "saves" in text)
    [takeaway] = (block["text"] for block in blocks if block["kind"] == "takeaway")
    assert takeaway.startswith(first.partition("held-out subjects.")[0])
    assert "coverage" not in takeaway and "luck" not in takeaway  # No features, and `guided` is named beforehand.
    assert "(new) of the test runs on the held-out subjects" in first and "moved on" in first
    assert "(old)" in second and "(new)" not in second
