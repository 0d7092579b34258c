"""Alanazi's study, against closed forms and figures that were recomputed without this code."""

import json

import numpy as np
import pandas as pd
import pytest
from support.papers import study_config

from relest.reporting.section import Section
from relest.studies.claims import ledger
from relest.studies.sequential import SequentialSettings
from relest.studies.sequential.section import FULLY, RAW_FULLY, SMOOTHED_TWO_STAGE, TWO_STAGE, Simulator, write_section

# R₁, R₂ and p₁; then variances ×10⁶ at N = 500: optimal, balanced, fully sequential, two-stage, the appendix's program.
RECOMPUTED = [
    ((0.9, 0.3, 0.3), 337.5, 444.0, 340, 368, 370.0),
    ((0.8, 0.6, 0.3), 428.6, 528.0, 429, 436, 470.0),
    ((0.5, 0.5, 0.3), 500.0, 580.0, 500, 500, 548.2),
    ((0.1, 0.8, 0.9), 192.2, 298.0, 193, 499, 210.7),
]


@pytest.fixture(scope="module")
def simulator():
    return Simulator(SequentialSettings(replications=4000), seed=1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sequential")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Section, "figure", lambda *_, **__: None)
        write_section([], study_config(sequential={"replications": 50, "budgets": [100]}), folder)
    return folder


def table(folder, number):
    return pd.read_csv(folder / "tables" / f"table_{number}.csv").set_index(["R", "p"])


@pytest.mark.parametrize(("scenario", "fully", "two_stage"), [(row[0], *row[3:5]) for row in RECOMPUTED])
def test_the_adaptive_designs_variances(simulator, scenario, fully, two_stage):
    [case] = simulator.cases([scenario])
    assert simulator.formula(FULLY, case) == pytest.approx(fully, rel=0.01)
    # The two-stage rule now and then starves a partition, which makes its mean noisy.
    assert simulator.formula(TWO_STAGE, case) == pytest.approx(two_stage, rel=0.06)


def test_raw_rates_starve_a_partition_and_smoothed_ones_do_not(simulator):
    [case] = simulator.cases([(0.9, 0.3, 0.3)])
    assert 10 < simulator.error_ratio(RAW_FULLY, "Optimal", case).value < 200
    for design in (FULLY, SMOOTHED_TWO_STAGE):
        assert simulator.error_ratio(design, "Optimal", case).value == pytest.approx(1, abs=0.12)
    assert simulator.error(TWO_STAGE, case) == pytest.approx(442, rel=0.12)


def test_the_tables_hold_the_closed_forms(folder):
    rows = table(folder, 6)
    assert len(rows) >= len(RECOMPUTED)
    for labels, row in rows.iterrows():
        reliability, profile = (np.array(label.split(", "), float) for label in labels)
        spread = profile * np.sqrt(reliability * (1 - reliability))
        assert row["Optimal"] == pytest.approx(1e6 * spread.sum() ** 2 / 500)
        assert row["Balanced"] == pytest.approx(1e6 * (spread**2).sum() / 250)


@pytest.mark.parametrize(("scenario", "expected"), [(row[0], (*row[1:3], row[5])) for row in RECOMPUTED])
def test_table_3(folder, scenario, expected):
    first, second, share = scenario
    row = table(folder, 3).loc[f"{first:g}, {second:g}", f"{share:g}, {1 - share:g}"]
    assert list(row[["Optimal", "Balanced", "Appendix program"]]) == pytest.approx(expected, abs=0.06)


def test_the_appendix_program_explains_table_7(folder):
    assert {130.2, 225.0} <= set(table(folder, 7)["Appendix program"].round(1))


def test_the_ledger_finds_every_measure_of_a_printed_table(folder):
    measures = json.loads((folder / "section.json").read_bytes())["measures"]
    entries = [entry for entry in ledger({"sequential": measures}) if entry.paper == "Alanazi" and entry.rule]
    unmeasured = [entry.claim for entry in entries if entry.verdict == "not testable"]
    # Only Table 10 needs the budgets that this run leaves out.
    assert len(entries) > len(unmeasured) > 0
    assert all("Table 10" in claim for claim in unmeasured), unmeasured
