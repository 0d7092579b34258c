"""The sampling section, on studies that leave out much of the paper's design."""

import numpy as np
import pytest

from relest.files.atomic import write_json
from relest.reporting.section import Section, read_section
from relest.sampling.settings import RoundSettings
from relest.studies.claims import ledger
from relest.studies.sampling import figures
from relest.studies.sampling.design import TrialPlan
from relest.studies.sampling.runs import run_part
from relest.studies.sampling.section import analyse
from relest.studies.sampling.summary import gather, gather_profile_errors, gather_trial
from relest.studies.sampling.trial_runs import grid_rows, verdict_rows
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import make_table

TESTS = np.arange(1000)
FAULTS = {"common": TESTS < 60, "rare": TESTS // 2 == 400}
FACTS = {"name": "s", "stand_in_for": None, "kind": "table", "assessed_faults": ["common"], "source_lines": None}


def section_of(folder, monkeypatch, techniques, described):
    drawn = {}
    monkeypatch.setattr(Section, "figure", lambda _, name, figure, caption, **options: drawn.update({name: figure}))
    for slow in ("critical_differences", "error_by_budget", "tests_saved", "coverage", "bias"):
        monkeypatch.setattr(figures, slow, lambda *arguments: None)
    partition = {"domain": TESTS // 500, "class": TESTS // 100}
    subject = StudySubject(make_table("s", list(map(str, TESTS)), partition | described, FAULTS, TESTS < 60), FACTS)
    plan = TrialPlan(
        seed=1,
        profiles=1,
        budgets=[50],
        replications=20,
        techniques=techniques,
        likelihood="auto",
        boundary_weight=2,
        interval="normal",
        rounds=RoundSettings(),
        sensitivity={"noise": [0, 1]},
        trial={"profiles": 3, "likelihoods": ["history"], "figures": ["history"]},
    )
    rows = {
        name: [row for level in ("assessed", "rare") for row in make(subject, plan, level)]
        for name, make in (("trial", verdict_rows), ("paper_grid", grid_rows))
    }
    write_json(folder / "rows.json", rows | {"rows": run_part(subject, plan, 1, 1)})
    gather([folder / "rows.json"], folder)
    gather_trial([folder / "rows.json"], folder)
    gather_profile_errors([], folder)
    analyse(folder, [FACTS])
    return ledger({"sampling": read_section(folder / "section.json").measures}), drawn


@pytest.mark.parametrize(
    ("techniques", "described", "judged"),
    [
        (["operational"], {}, set()),
        (["srs"], {}, {"SRS is far", "The estima"}),
        (["sde"], {"probability": TESTS + 1.0, "likelihood": TESTS + 1.0}, {"SDE is far", "The estima"}),
    ],
)
def test_only_what_the_run_measures_is_judged(tmp_path, monkeypatch, techniques, described, judged):
    rows, drawn = section_of(tmp_path, monkeypatch, techniques, described)
    assert {row.claim[:10] for row in rows if row.verdict != "not testable"} == judged
    assert "figure_2" in drawn and ("likelihood" in drawn) == ("sde" in techniques)


def test_no_panel_of_figure_2_mixes_the_levels_of_profile(tmp_path, monkeypatch):
    _, drawn = section_of(tmp_path, monkeypatch, ["srs", "stratified", "rhc", "sde"], {})
    for name in ("figure_2", "figure_2_assessed_history", "figure_2_rare_history"):
        panels = [panel.get_legend_handles_labels()[1] for panel in drawn[name]().axes]
        assert panels == [["operational (exact)", "rhc", "sde"], ["operational (exact)", "srs", "stratified"]]
