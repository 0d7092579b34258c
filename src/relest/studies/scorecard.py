"""The report's first screen: each paper's main claim, judged by the ledger's rows that do not read the truth."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from relest.reporting.score import Score
from relest.reporting.section import Section
from relest.studies.claims import DIFFERS, INCONCLUSIVE, REPRODUCED, JudgedCase, Measures, real_cases
from relest.studies.papers import studies
from relest.studies.published import paper
from relest.wording import listed, number

_COUNTED_AS = {REPRODUCED: "holds", DIFFERS: "fails", INCONCLUSIVE: "is undecided"}


def scorecard(sections: Sequence[Section]) -> list[Score]:
    """A score for each paper whose study ran."""
    ran = {section.folder.name: section for section in sections}
    return [_score(study, ran[study]) for study in studies() if study in ran]


def _score(study: str, section: Section) -> Score:
    source = paper(study)
    card = source.get("scorecard") or _default_card(source["claims"])
    cases = real_cases(study, section.measures, card["measures"])
    outcome, answer = _answer(cases)
    lacking = _lacking(study, section.measures, card["measures"]) if cases else ""
    if outcome == REPRODUCED:
        outcome, answer = (INCONCLUSIVE, "Holds in part") if lacking else (outcome, card.get("if_it_holds", answer))
    figure = _span(cases, card.get("percent", False)) if cases else ""
    meaning = card["figure"] if cases else "This run's subjects, techniques or settings do not measure it."
    remarks = [f"It {_tally(cases)}{lacking}."] * (len(cases) > 1 or bool(lacking))
    remarks += [remark for other in card.get("besides", ()) if (remark := _remark(study, section.measures, other))]
    remarks += [block["text"] for block in section.blocks if block["kind"] == "caveat"]
    drawn = {block["name"] for block in section.blocks if block["kind"] == "figure"}
    plot = card["plot"] if card.get("plot") in drawn else None
    return Score(study, source["name"], card["claim"], outcome, answer, figure, meaning, " ".join(remarks), plot)


def _default_card(claims: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The first conclusion, or else the first claim."""
    first = min(claims, key=lambda claim: claim["kind"] != "conclusion", default={})
    figure = f"is {first['what'].rstrip(',')}." if "what" in first else "is what this run measures."
    return {"claim": first.get("claim", ""), "measures": [first.get("measure")], "figure": figure}


def _answer(cases: Sequence[JudgedCase]) -> tuple[str, str]:
    verdicts = Counter(case.verdict for case in cases)
    if not verdicts:
        return "untested", "Not tested"
    if set(verdicts) == {REPRODUCED}:
        return REPRODUCED, "Holds"
    if REPRODUCED in verdicts:
        return INCONCLUSIVE, "Holds in part"
    if verdicts[DIFFERS] >= verdicts[INCONCLUSIVE]:
        return DIFFERS, "Does not hold"
    return INCONCLUSIVE, "Fails in part" if DIFFERS in verdicts else "Undecided"


def _lacking(study: str, measures: Measures, keys: Sequence[str]) -> str:
    """A claim about four techniques is not settled by one."""
    count = sum(not real_cases(study, measures, [key]) for key in keys)
    return f", but this run lacks {count} of its {len(keys)} comparisons" if count else ""


def _span(cases: Sequence[JudgedCase], percent: bool) -> str:
    values = [case.value for case in cases]
    ends = (f"{end:.1%}" if percent else number(end, 3) for end in (min(values), max(values)))
    return " to ".join(dict.fromkeys(ends))


def _tally(cases: Sequence[JudgedCase]) -> str:
    counts = Counter(case.verdict for case in cases)
    if len(counts) == 1:
        return _COUNTED_AS[cases[0].verdict] + f" in all {len(cases)} cases" * (len(cases) > 1)
    parts = [f"{word} in {counts[verdict]}" for verdict, word in _COUNTED_AS.items() if counts[verdict]]
    return f"{listed(parts)} of {len(cases)} cases"


def _remark(study: str, measures: Measures, other: Mapping[str, Any]) -> str:
    cases = real_cases(study, measures, other["measures"])
    return f"{other['subject']} {_tally(cases)}{_lacking(study, measures, other['measures'])}." if cases else ""
