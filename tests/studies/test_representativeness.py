"""Brown and Lipow's study, against figures that were recomputed without this code, and SciPy's test."""

import pandas as pd
import pytest
from scipy.stats import chisquare
from support.papers import study_config

from relest.reporting.section import Section, read_section
from relest.studies.claims import ledger
from relest.studies.representativeness.section import write_section
from relest.studies.subjects import StudySubject
from relest.subjects.tables.table import read_study_matrix


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two domains of 10 tests have 0.8 and 0.2 of the use, and 1 and 5 failures."""
    folder = tmp_path_factory.mktemp("representativeness")
    rows = [f"a{n},a,0.08,{int(n < 1)}" for n in range(10)] + [f"b{n},b,0.02,{int(n < 5)}" for n in range(10)]
    (folder / "t.csv").write_text("\n".join(["test,domain,probability,failed", *rows]))
    subject = StudySubject(read_study_matrix(folder / "t.csv", "t"), {})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Section, "figure", lambda *_, **__: None)
        write_section([subject], study_config(representativeness={}), folder)
    return folder


def table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv")


def test_the_worked_example(folder):
    example = table(folder, "example").set_index("Tests by subset")
    recomputed = {
        "2, 1, 1, 1": 2.186,
        "6, 3, 1, 1": 0.268,
        "0, 0, 0, 5": 69.63,
        "0, 0, 0, 11": 153.18,
        "5, 4, 1, 1": 0.179,
        "1, 6, 4, 0": 4.758,
        "2, 6, 4, 0": 3.278,
        "2, 6, 4, 1": 1.872,
    }
    assert example["χ²"].to_dict() == pytest.approx(recomputed, abs=6e-4, rel=1e-4)
    assert float(example["Representativeness"]["2, 1, 1, 1"]) == pytest.approx(0.535, abs=0.006)
    assert example["Untested probability"]["1, 6, 4, 0"] == pytest.approx(0.1)


def test_one_failure_among_the_eleven(folder):
    found = table(folder, "one_failure")
    assert list(found["R̂₁"]) == pytest.approx([1 - 0.333 / 3, 1 - 0.067, 1 - 0.2 / 4])
    assert list(found["R̂₁ if untested subsets fail"]) == pytest.approx([0.889, 0.933, 0.85])
    assert list(found["R̂₂"]) == pytest.approx([10 / 11] * 3)


def test_a_pool_against_its_profile(folder):
    [row] = table(folder, "pools").to_dict("records")
    assert row["χ²"] == pytest.approx(chisquare([10, 10], [16, 4]).statistic)
    assert [row["Truth"], row["R̂₁"], row["R̂₂"]] == pytest.approx([0.82, 0.82, 0.7])
    enough = (n for n in range(99) if chisquare([10 + n, 10], [0.8 * (20 + n), 0.2 * (20 + n)]).pvalue >= 0.95)
    assert row["Tests to add"] == next(enough)


def test_the_ledger(folder):
    measures = read_section(folder / "section.json").measures
    assert measures["median_relative_miss"] == pytest.approx(0.3 / 0.18 - 1)
    verdicts = [entry.verdict for entry in ledger({"representativeness": measures}) if entry.paper == "Brown and Lipow"]
    assert verdicts == ["reproduced"] * 5 + ["not testable"]
