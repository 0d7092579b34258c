"""What needs the truth is counted apart, reversals are marked, and real failures move no verdict."""

from importlib import import_module

import numpy as np
import pytest
from support.papers import study_config

from relest.analysis.effects import Effect
from relest.analysis.rival_distributions import as_good_as_beta, compare_distributions
from relest.planning import designs
from relest.reporting.page import _tally
from relest.reporting.section import Section, read_section
from relest.sampling.settings import RoundSettings
from relest.seeds import stream
from relest.studies.claims import ledger
from relest.studies.sampling.paper_grid import is_reversed
from relest.studies.sampling.verdicts import _outcomes
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import read_study_matrix


@pytest.mark.parametrize(("low", "high", "opposite"), [(0.6, 0.9, "no"), (0.9, 1.4, "no"), (1.1, 1.4, "yes")])
def test_a_claim_is_opposite_only_if_the_technique_is_significantly_worse(low, high, opposite):
    rows = ledger({"sampling": {"own.rhc.operational": {"value": (low + high) / 2, "low": low, "high": high}}})
    [row] = [row for row in rows if row.claim.startswith("RHC is far better")]
    assert (row.verdict, row.opposite) == ("differs", opposite)


def test_table_2_marks_a_significant_reversal():
    assert is_reversed("srs", "rhc", 0.001, 0.01)
    assert not is_reversed("srs", "rhc", 0.2, 0.01)
    assert not is_reversed("rhc", "srs", 0.001, 0.01)
    assert not is_reversed("rhc", "sde", 0.001, 0.01)


def test_the_tally_counts_apart_what_reads_the_truth():
    cells = [("reproduced", "yes", "no"), ("reproduced", "no", "no"), ("differs", "no", "yes")]
    rows = [{"kind": "conclusion", "verdict": a, "reads_truth": b, "opposite": c} for a, b, c in cells]
    assert _tally(rows) == (
        "conclusions: 1 reproduced, 1 different (1 opposite); conclusions given the true failure rates: 1 reproduced"
    )


def test_the_first_sentence_follows_the_effects():
    good, weak, worse = (({"below": 0.5}, Effect(ratio, ratio - 0.1, ratio + 0.1)) for ratio in (0.2, 0.8, 1.3))
    assert _outcomes([good, good]) == "holds in all 2 cases"
    assert _outcomes([good, weak]) == "holds in 1 and fails in 1 of 2 cases"
    assert _outcomes([weak, worse]) == "fails in all 2 cases (in 1, the opposite is significant)"


def test_the_rivals_have_their_closed_form_likelihoods():
    rates = np.exp(stream("rates").normal(-6, 1.2, 400))
    fits, logs = compare_distributions(rates), np.log(rates)
    assert fits["exponential"] == (1, pytest.approx(-400 * (1 + np.log(rates.mean()))))
    assert fits["lognormal"] == (2, pytest.approx(-logs.sum() - 200 * (1 + np.log(2 * np.pi * logs.var()))))
    assert "lognormal" in as_good_as_beta(fits)
    assert "exponential" not in as_good_as_beta(compare_distributions(stream("rates").beta(9, 40, 400)))


def test_first_tests_that_fill_the_budget_are_the_balanced_design():
    case = np.array([0.3, 0.7]), np.array([0.9, 0.3]), 100
    run = designs.simulate(designs.fully_sequential_after(50), *case, RoundSettings(smoothing=0), 4000, stream("first"))
    assert run.shares.tolist() == [0.5, 0.5]
    assert run.mse == pytest.approx(designs.balanced_variance(*case), abs=4 * run.mse_se)


@pytest.mark.parametrize("study", ["beta", "effort", "representativeness"])
def test_real_failures_are_labelled_and_move_no_verdict(tmp_path, monkeypatch, study):
    def subject(name, every, **facts):
        rows = [f"t{n},d{n % 3},c{n % 6},{int(n % every == 0)}" for n in range(120)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["test,domain,class,failed", *rows]))
        return StudySubject(read_study_matrix(tmp_path / f"{name}.csv", name), {"kind": "table", **facts})

    def run(folder, *subjects):
        effort = {"pilots": [10], "errors": [0.05], "replications": 50}
        config = study_config(beta={"bootstrap": 19}, effort=effort, representativeness={}, execution={})
        import_module(f"relest.studies.{study}.section").write_section(subjects, config, tmp_path / folder)
        return read_section(tmp_path / folder / "section.json")

    monkeypatch.setattr(Section, "figure", lambda *_, **__: None)
    injected, real = subject("injected", 7), subject("release", 9, held_out=True)
    both = run("both", injected, real)
    assert both.measures == run("injected", injected).measures
    for section in (both, run("real", real)):
        assert "a standard that moved on" in str([section.blocks, section.omissions])
