import pytest

from relest.studies.claims import ledger, listed_values, stated_rule
from relest.studies.papers import studies
from relest.studies.published import paper


def entry(measures, claim):
    return next(entry for entry in ledger(measures) if entry.claim.startswith(claim))


def effect(low, high):
    return {"value": (low + high) / 2, "low": low, "high": high, "p_value": 0.02}


def test_a_verdict_follows_the_result():
    claim = "Tests for an error of 0.05 at 99%"
    assert entry({"effort": {"tests_99": 367}}, claim)[2:6] == ("367", "367", "reproduced", "")
    rounded = entry({"effort": {"tests_99": 366}}, claim)
    assert (rounded.verdict, rounded.kind) == ("differs", "misprint")
    assert rounded.note == "The paper rounds the normal quantile to 2.58."
    assert entry({"effort": {}}, claim).verdict == entry({}, claim).verdict == "not testable"


@pytest.mark.parametrize(
    ("claim", "measure", "low", "high", "verdict"),
    [
        ("RHC beats SRS (", "rhc.srs", 0.7, 0.99, "reproduced"),
        ("RHC beats SRS (", "rhc.srs", 0.7, 1.01, "inconclusive"),
        ("RHC beats SRS (", "rhc.srs", 1.0, 1.3, "differs"),
        ("RHC and SDE", "sde.rhc", 0.9, 1.1, "reproduced"),
        ("RHC and SDE", "sde.rhc", 0.5, 2.0, "inconclusive"),
        ("RHC and SDE", "sde.rhc", 0.5, 0.7, "differs"),
        ("The techniques differ", "spread", 1.2, 1.5, "reproduced"),
        ("The techniques differ", "spread", 1.0, 1.5, "inconclusive"),
        ("The techniques differ", "spread", 1.0, 1.05, "differs"),
    ],
)
def test_an_interval_that_straddles_its_rule_is_inconclusive(claim, measure, low, high, verdict):
    found = entry({"sampling": {f"own.{measure}": effect(low, high)}}, claim)
    assert (found.verdict, float(found.low), float(found.high), found.p_value) == (verdict, low, high, "0.02")


def test_other_conditions_have_rows_after_every_papers_first_ones():
    measures = {
        "conditions.likelihood": {"own": "as set", "rare-exact": "rare and exact"},
        "own.rhc.srs": effect(1.1, 1.2),
        "rare-exact.rhc.srs": effect(0.1, 0.2),
    }
    rows = ledger({"sampling": measures})
    first = [claim["claim"] for study in studies() for claim in paper(study)["claims"]]
    assert [row.claim for row in rows[:55]] == first
    assert [(row.condition, row.verdict) for row in rows if row.claim.startswith("RHC beats SRS (")] == [
        ("as set", "differs"),
        ("rare and exact", "reproduced"),
    ]


def test_one_wrong_cell_makes_a_column_differ():
    found = entry({"representativeness": {"operational_reliability": [0.889, 0.933, 0.96]}}, "R̂₁")
    assert (found.verdict, found.note) == ("differs", "2 of 3 agree.")


def test_long_lists_stand_beside_the_ledger():
    printed = paper("sequential")["results"]["main.fully"]
    measures = {
        "sequential": {"main.fully": [effect(value, value * 1.01) for value in printed[:-1]] + [effect(1, 999)]}
    }
    found = entry(measures, "The fully sequential design's variances (Tables 1")
    assert found[2:5] == ("8 values", "7 of 8 agree", "inconclusive")
    values = listed_values(measures)
    assert [value.published for value in values] == printed
    assert (values[-1].item, values[-1].high, values[-1].verdict) == ("0.6; 0.4; 0.5", 999, "inconclusive")


def test_every_claim_has_a_kind_and_one_rule_or_says_why_it_has_none():
    assert len(studies()) == 5
    for study in studies():
        for claim in paper(study)["claims"] + paper(study).get("further_claims", []):
            rules = {"within", "within_share", "at_least", "below", "between"} & set(claim)
            assert claim["kind"] in ("conclusion", "number", "misprint")
            assert len(rules) == bool(stated_rule(claim)) and ("measure" if rules else "note") in claim, claim
