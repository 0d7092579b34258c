from relest.studies.claims import ledger
from relest.studies.published import paper, studies

RANKED = {"paper.variance.p.rhc.srs": 1e-9, "paper.variance.mean_rank.rhc": 1.5, "paper.variance.mean_rank.srs": 3.0}


def entry(measures, claim):
    return next(entry for entry in ledger(measures) if entry.claim.startswith(claim))


def test_a_verdict_follows_the_result():
    claim = "Tests for an error of 0.05 at 99%"
    assert entry({"effort": {"tests_99": 367}}, claim)[2:6] == ("367", "367", "reproduced", "")
    assert entry({"effort": {"tests_99": 366}}, claim)[4:6] == (
        "differs",
        "The paper rounds the normal quantile to 2.58.",
    )
    assert entry({"effort": {}}, claim).verdict == entry({}, claim).verdict == "not testable"


def test_a_win_needs_both_significance_and_the_right_direction():
    def verdict(**changes):
        changed = {f"paper.variance.{key}": value for key, value in changes.items()}
        return entry({"sampling": RANKED | changed}, "RHC beats SRS (").verdict

    assert verdict() == "reproduced"
    assert verdict(**{"p.rhc.srs": 0.02}) == verdict(**{"mean_rank.rhc": 4.0}) == "differs"


def test_one_wrong_cell_makes_a_column_differ():
    found = entry({"representativeness": {"operational_reliability": [0.889, 0.933, 0.96]}}, "R̂₁")
    assert (found.verdict, found.note) == ("differs", "2 of 3 agree.")


def test_every_claim_has_one_rule_or_says_why_it_has_none():
    assert len(studies()) == 5
    for study in studies():
        for claim in paper(study)["claims"]:
            rules = {"within", "within_share", "at_least", "below"} & set(claim)
            assert len(rules) == ("measure" in claim) and (rules or claim["note"]), claim
