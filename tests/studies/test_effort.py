"""The ledger's row on stratifying rests on a simulation, and so can go either way."""

import numpy as np
import pytest
from support.papers import study_config

from relest.planning.effort_trial import errors_over_simple_random
from relest.reporting.section import Section, read_section
from relest.seeds import stream
from relest.studies.claims import ledger
from relest.studies.effort.section import write_section
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import read_study_matrix


def test_the_simulated_ratio_is_that_of_the_two_variances():
    profile, rates = np.array([0.75, 0.25]), np.array([0.1, 0.6])
    within, overall = 0.75 * 0.09 + 0.25 * 0.24, 0.225 * 0.775
    ratios = errors_over_simple_random(profile, rates, 200, 40_000, stream("ratio"))
    assert ratios.mean() == pytest.approx(within / overall, rel=0.03)
    assert not len(errors_over_simple_random(profile, np.zeros(2), 200, 10, stream("ratio")))


@pytest.mark.parametrize(("rare_domains", "verdict"), [(0, "reproduced"), (200, "differs")])
def test_tests_spent_on_domains_that_are_hardly_used_make_it_differ(tmp_path, monkeypatch, rare_domains, verdict):
    rows = [f"t{n},d{n % 2},1,{int(n % 5 == 0)}" for n in range(100)]
    rows += [f"r{n},rare{n},0.0001,0" for n in range(rare_domains)]
    (tmp_path / "t.csv").write_text("\n".join(["test,domain,probability,failed", *rows]))
    subject = StudySubject(read_study_matrix(tmp_path / "t.csv", "t"), {})
    monkeypatch.setattr(Section, "figure", lambda *_, **__: None)
    config = study_config(effort={"pilots": [10], "errors": [0.05], "replications": 8000})
    write_section([subject], config, tmp_path)
    entries = ledger({"effort": read_section(tmp_path / "section.json").measures})
    assert [entry.verdict for entry in entries if entry.claim.startswith("Stratifying needs no more")] == [verdict]
