from pathlib import Path

import pytest

from relest.reporting.section import Section
from relest.studies.papers import studies
from relest.studies.published import paper
from relest.studies.scorecard import scorecard

HOLDS, FAILS, OPEN = (
    {"value": value, "low": value - 0.1, "high": value + 0.1} for value in (0.25, 0.875, 0.5)
)  # Against the rule “below 0.5”.


def score(study, measures):
    section = Section(Path(study), "")
    section.measures = measures
    [found] = scorecard([Section(Path("overview"), ""), section])
    return found


@pytest.mark.parametrize(
    ("first", "second", "answer", "figure"),
    [
        (HOLDS, HOLDS, "Holds", "0.25"),
        (HOLDS, FAILS, "Holds in part", "0.25 to 0.875"),
        (FAILS, OPEN, "Does not hold", "0.5 to 0.875"),
        (FAILS, None, "Does not hold", "0.875"),
        (OPEN, FAILS, "Fails in part", "0.5 to 0.875"),
        (OPEN, OPEN, "Undecided", "0.5"),
        (None, None, "Not tested", ""),
    ],
)
def test_the_answer_follows_the_results_and_ignores_what_reads_the_truth(first, second, answer, figure):
    measures = {"conditions.likelihood": {"a": "", "b": "", "exact": ""}, "reads_truth.likelihood": ["exact"]}
    measures |= {"a.rhc.operational": first, "b.rhc.operational": second, "exact.rhc.operational": HOLDS}
    measures |= {f"{key}.operational": first for key in ("own.srs", "own.stratified", "a.sde")}
    found = score("sampling", measures)
    assert (found.answer, found.figure, found.plot) == (answer, figure, None)


def test_one_technique_does_not_settle_a_claim_about_four():
    found = score("sampling", {"own.rhc.operational": HOLDS})
    assert (found.answer, found.remarks) == ("Holds in part", "It holds, but this run lacks 3 of its 4 comparisons.")


def test_a_fit_that_is_not_rejected_is_not_said_to_hold():
    assert [score("beta", {"h1_p": p}).answer for p in (0.2, 0.01)] == ["Not rejected", "Does not hold"]


@pytest.mark.parametrize("study", studies())
def test_a_card_names_only_measures_that_claims_judge(study):
    source = paper(study)
    card = source["scorecard"]
    named = {key for part in [card, *card.get("besides", ())] for key in part["measures"]}
    assert named <= {claim.get("measure") for claim in source["claims"]}
    assert score(study, {}).answer == "Not tested"
