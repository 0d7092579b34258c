from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from relest.config.sampling import SensitivitySettings
from relest.sampling.settings import RoundSettings
from relest.studies.beta.programs import gather_programs
from relest.studies.sampling.runs import Plan, run_part
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import make_table

TESTS = np.arange(90)
FAULTS = {"v1": TESTS < 9, "v2": TESTS > 80}
TABLE = make_table("print_tokens", list(map(str, TESTS)), {"class": TESTS // 10}, FAULTS, FAULTS["v1"])
SUBJECT = StudySubject(TABLE, {"kind": "sir", "assessed_faults": ["v1"]})
PLAN = Plan(
    seed=1,
    profiles=1,
    budgets=[20, 30],
    replications=5,
    techniques=["rhc"],
    likelihood="auto",
    boundary_weight=2,
    interval="default",
    rounds=RoundSettings(),
    sensitivity=SensitivitySettings(noise=[]),
)


def test_a_users_sir_copy_replaces_the_recorded_counts():
    programs = {program.siemens: program for program in gather_programs([SUBJECT], None, 1)}
    assert (programs["printtokens"].source, programs["tcas"].source) == ("your SIR copy", "recorded")
    assert programs["printtokens"].rates == pytest.approx([0.1, 0.1])
    assert len(programs) == 7


def test_cutting_the_work_into_parts_changes_no_row():
    parts = [row for part in (1, 2, 3) for row in run_part(SUBJECT, PLAN, part, 3)]
    assert sorted((row["level"], row["budget"]) for row in parts) == [*product(("class", "domain"), (20, 30))]
    assert sorted(parts, key=lambda row: row["position"]) == run_part(SUBJECT, PLAN, 1, 1)


@pytest.mark.parametrize(("assessed", "used"), [(["v1"], "history"), ([], "history"), (["v1", "v2"], "boundary")])
def test_history_uses_only_faults_outside_the_assessed_program(assessed, used):
    subject = replace(SUBJECT, facts={"assessed_faults": assessed})
    assert run_part(subject, PLAN.model_copy(update={"likelihood": "history"}), 1, 4)[0]["likelihood"] == used
