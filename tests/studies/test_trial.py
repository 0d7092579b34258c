from dataclasses import replace
from itertools import product
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from relest.analysis.effects import Effect
from relest.config.sampling import TrialSettings
from relest.files.atomic import write_json
from relest.planning import designs
from relest.reporting.section import Section
from relest.sampling.population import Population
from relest.sampling.profiles import class_profile, domain_profile, mean_profile
from relest.sampling.settings import RoundSettings
from relest.seeds import stream
from relest.studies.claims import ledger
from relest.studies.evidence import by_subject, is_toy
from relest.studies.sampling.conditions import Finding, Trial, TrialCondition, read_trial
from relest.studies.sampling.design import TrialPlan, grid_budgets
from relest.studies.sampling.groups import SubjectGroup
from relest.studies.sampling.paper_grid import add_paper_grids
from relest.studies.sampling.programs import assessed_program, rare_programs
from relest.studies.sampling.quality import add_savings
from relest.studies.sampling.savings import expected_runs, operational_runs
from relest.studies.sampling.summary import gather_trial
from relest.studies.sampling.trial_runs import verdict_rows
from relest.studies.sampling.verdicts import CLAIMS, _describe_wins, _threshold, crossing, measure_claims
from relest.studies.subjects import StudySubject
from relest.subjects.tables.hints import Hints
from relest.subjects.tables.table import make_table

TESTS = np.arange(2000)
FAULTS = {"common": TESTS < 60, "one": TESTS == 500, "two": TESTS // 2 == 400, "five": TESTS // 5 == 300}
TABLE = make_table("s", list(map(str, TESTS)), {"domain": TESTS // 1000, "class": TESTS // 100}, FAULTS)
SUBJECT = StudySubject(TABLE, {"assessed_faults": list(FAULTS)}, Hints(earlier_faults={"e1": TESTS // 10 == 9}))
PLAN = TrialPlan(
    seed=1,
    profiles=1,
    budgets=[60, 90],
    replications=100,
    techniques=["srs", "stratified", "rhc", "sde"],
    likelihood="auto",
    boundary_weight=2,
    interval="default",
    rounds=RoundSettings(),
    sensitivity={"noise": []},
    trial={"profiles": 12, "likelihoods": ["boundary", "code", "history", "exact"]},
)


def trial_of(folder, subject, plan, reliability="assessed"):
    write_json(folder / "rows.json", {"trial": verdict_rows(subject, plan, reliability), "paper_grid": []})
    gather_trial([folder / "rows.json"], folder)
    return Trial(read_trial(folder / "trial.csv"), 0.01)


def test_rare_programs_are_the_single_faults_nearest_the_rate():
    assert [program.fault for program in rare_programs(SUBJECT, TrialSettings())] == ["two", "one", "five"]
    [program] = rare_programs(SUBJECT, TrialSettings(rare_rate=0.02))
    assert program.fault == "common" and np.array_equal(program.failed, FAULTS["common"])
    assert len(program.other_faults) == 4 and not any(one is program.failed for one in program.other_faults)


def test_history_is_made_of_the_earlier_faults_alone():
    likelihood = assessed_program(SUBJECT).likelihood("history", 2)
    assert likelihood[[0, 500, 800]] == pytest.approx([21, 1, 1])
    assert assessed_program(replace(SUBJECT, hints=Hints())).usable("history") == "boundary"


def test_every_rare_program_meets_every_budget(tmp_path):
    plan = PLAN.model_copy(update={"techniques": PLAN.techniques[:1], "trial": TrialSettings(rare_faults=2, tests=10)})
    rows = trial_of(tmp_path, SUBJECT, plan, "rare").rows
    assert set(zip(rows["fault"], rows["budget"], strict=True)) == set(product(["one", "two"], [60, 90]))


def test_the_verdicts_follow_the_likelihood(tmp_path):
    one_class_fails = replace(SUBJECT, table=replace(TABLE, failed=FAULTS["common"]))
    trial, section = trial_of(tmp_path, one_class_fails, PLAN), Section(tmp_path, "")
    measure_claims(section, trial)
    rows = [row for row in ledger({"sampling": section.measures}) if row.claim.startswith("RHC is far better")]
    assert [(row.condition.partition("likelihood ")[2], row.verdict) for row in rows] == [
        ("boundary", "differs"),
        ("history", "reproduced"),
        ("exact (reads the truth)", "reproduced"),
    ]
    assert [row.reads_truth for row in rows] == ["no", "no", "yes"]
    assert trial.correlation(TrialCondition("assessed", "exact")) == pytest.approx(1)
    # The techniques' own estimates stand in for the spread of their replications, so the two must agree.
    for technique in ("srs", "rhc", "sde"):
        runs = trial.rows[trial.rows["technique"] == technique]
        error = np.linalg.norm(runs["variance_se"])
        assert runs["best_variance"].sum() == pytest.approx(runs["variance"].sum(), abs=4 * error)


def test_one_round_of_srs_on_one_domain_has_the_closed_form_ratio(tmp_path):
    table = make_table("s", TABLE.population.tests[:200], {"probability": np.ones(200)}, {"f": TESTS[:200] < 30})
    changes = {"techniques": PLAN.techniques[:1], "budgets": (100,), "rounds": RoundSettings(first=100)}
    trial = trial_of(tmp_path, StudySubject(table, {"assessed_faults": ["f"]}), PLAN.model_copy(update=changes))
    effect = trial.ratio(TrialCondition("assessed"), "srs", "operational").effect
    assert effect.low < (200 - 100) / (200 - 1) < effect.high < effect.low + 0.05


def test_a_threshold_is_where_the_ratio_stays_below_its_limit():
    assert crossing([0, 0.5, 1], [2, 2, 0.5], 1) == pytest.approx(0.75)
    assert crossing([0, 0.5, 1], [0.9, 2, 0.5], 1) == pytest.approx(0.75)
    assert (crossing([0, 1], [0.9, 0.5], 1), crossing([0, 1], [0.9, 1.1], 1)) == (0, None)


@pytest.mark.parametrize(
    ("first", "expected"), [(Effect(1, 0.7, 1.3), "fails at none; undecided at 1 of 2"), (Effect(2, 1.5, 3), "1.00")]
)
def test_a_wide_interval_is_no_threshold(first, expected):
    effects = {0: first, 1: Effect(1, 0.9, 1.1)}
    trial = SimpleNamespace(
        premise_conditions=lambda _: effects, correlation=float, ratio=lambda point, *_: Finding(effects[point], {})
    )
    [claim] = [claim for claim in CLAIMS if claim["measure"] == "sde.rhc"]
    assert _threshold(trial, claim, "rare") == expected


@pytest.mark.parametrize("ratio", [0.9, 2.2])
def test_a_win_on_average_names_the_subject_that_goes_against_it(ratio):
    found = Finding(Effect(0.5, 0.4, 0.6), {"broker": 0.1, "grep": ratio})
    trial = SimpleNamespace(likelihood_name=str, ratio=lambda *_: found)
    text = _describe_wins(trial, [claim for claim in CLAIMS if claim["measure"] == "rhc.srs"], ["history"])
    assert "holds with “history”" in text
    assert ("On grep with “history”, though, they have up to 2.20" in text) == (ratio > 1)


def test_operational_testing_is_charged_for_distinct_tests_only():
    probability = np.array([0.5, 0.3, 0.2, 0])
    draws = list(product(range(3), repeat=4))
    assert expected_runs(probability, 4) == pytest.approx(
        sum(len(set(one)) * probability[[*one]].prod() for one in draws)
    )
    summary = SimpleNamespace(true_reliability=0.8, mse=0.16 / 4, mse_se=0)
    assert operational_runs(probability, summary) == pytest.approx((expected_runs(probability, 4), 0))
    summary.mse = 0
    assert operational_runs(probability, summary) == (3, 0)


@pytest.mark.parametrize("name", ["rhc", "learning"])
def test_a_saving_says_if_its_technique_was_tuned(name):
    runs = {"tests_executed": 60, "operational_runs": 100, "operational_runs_se": 1, "budget": 60, "coverage_runs": 0}
    section = Mock()
    add_savings(
        section,
        pd.DataFrame([{"subject": "s", "level": "class", "technique": name, **runs}]),
        SubjectGroup(["s"], ["s"]),
        [name],
    )
    [text] = section.finding.call_args.args
    assert f"{name} saves 40%" in text and ("constants" in text) == (name == "learning")


def test_the_appendix_program_gives_two_rows_of_table_7():
    profile, found = np.array([0.3, 0.7]), []
    for reliability in np.array([[0.99, 0.9], [0.99, 0.8]]):
        tests = 500 * designs.appendix_sequential_shares(profile, reliability)
        found.append(1e6 * designs.formula_variance(profile, reliability, tests))
    assert found == pytest.approx([130, 224], rel=0.005)


def test_a_headline_gives_the_range_and_knows_a_toy():
    assert by_subject({"a": 0.5, "b": 0.1, "c": 0.3}, "{:.0%}".format) == "10% (b) to 50% (a)"
    assert [is_toy({"source_lines": lines}) for lines in (67, 331, None)] == [True, False, False]


@pytest.mark.parametrize(("level", "draw"), [("class", class_profile), ("domain", domain_profile)])
def test_the_mean_profile_is_the_mean_of_the_random_ones(level, draw):
    tests, rng = np.arange(30), stream("mean")
    population = Population.of(tests, domains=tests > 7, classes=tests // 4, boundary=tests < 8)
    drawn = np.mean([draw(population, rng) for _ in range(3000)], axis=0)
    assert mean_profile(population, level) == pytest.approx(drawn, rel=0.04)


def test_one_budget_more_or_less_than_the_papers_leaves_the_verdicts_as_they_are():
    def rows(budgets):
        plan = PLAN.model_copy(update={"budgets": grid_budgets(budgets), "techniques": PLAN.techniques[:1]})
        return verdict_rows(SUBJECT, plan, "assessed")

    papers = [100, 200, 300, 400, 500, 600, 700, 800]
    assert rows([50, *papers, 900]) == rows(papers[1:]) == rows(papers)
    assert {row["budget"] for row in rows([100, 900])} == {100, 900}
    assert grid_budgets([*papers[1:], 900]) == papers[1:]


def test_figure_2_compares_techniques_at_budgets_that_all_of_them_have(tmp_path):
    def rows(techniques, budgets, **more):
        scenario = {"subject": "s", "profile": "given", "level": "class", "fault": "", "true_reliability": 0.9}
        return pd.DataFrame(
            scenario | {"technique": name, "budget": budget, "variance": variance / budget, **more}
            for (name, variance), budget in product(techniques.items(), budgets)
        )

    trial = trial_of(tmp_path, SUBJECT, PLAN)
    summary = rows({"srs": 2, "rhc": 3}, [100, 900])
    extra = rows({"rhc": 1}, [100], reliability="assessed", likelihood="history")
    section = Section(tmp_path, "")
    add_paper_grids(section, summary, extra, trial, [{"name": "s", "stand_in_for": None}], ["srs", "rhc"])
    best = pd.read_csv(tmp_path / "tables/best_variances.csv")
    assert best.iloc[0, -2:].tolist() == ["2.0e-02 srs", "1.0e-02 rhc"]
