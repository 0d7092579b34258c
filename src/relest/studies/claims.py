"""The ledger: each published claim beside this run's value, with a verdict that follows from a stated rule."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from relest.studies.papers import studies
from relest.studies.published import paper
from relest.wording import number, p_value

REPRODUCED, DIFFERS, INCONCLUSIVE, NOT_TESTABLE = "reproduced", "differs", "inconclusive", "not testable"
OWN = "own"
"""The key of the condition that the config itself sets."""
MOST_IN_A_CELL = 3
YES, NO = "yes", "no"

Claim = Mapping[str, Any]
Measures = Mapping[str, Any]


class LedgerEntry(NamedTuple):
    """A row of claims.csv."""

    paper: str
    claim: str
    published: str
    measured: str
    verdict: str
    note: str
    rule: str
    kind: str
    condition: str
    low: str = ""
    high: str = ""
    p_value: str = ""
    reads_truth: str = NO
    opposite: str = NO


class Value(NamedTuple):
    """A row of claim_values.csv: one number of a claim that has several."""

    paper: str
    claim: str
    condition: str
    item: str
    published: float
    measured: float
    low: float | None
    high: float | None
    verdict: str


class JudgedCase(NamedTuple):
    """One judged number of a claim, under one condition."""

    value: float
    verdict: str


@dataclass(frozen=True)
class _Row:
    study: str
    claim: Claim
    condition: str
    measures: Measures | None
    prefix: str = ""
    reads_truth: bool = False

    @property
    def published(self) -> Any:
        claim = self.claim
        return paper(self.study)["results"][claim["result"]] if "result" in claim else claim["published"]

    @property
    def measured(self) -> list[dict[str, Any]]:
        """Each number as its `value`, with `low` and `high` if it varies with the seed. Empty if one is missing."""
        found = (self.measures or {}).get(self.prefix + self.claim.get("measure", ""))
        items = found if isinstance(found, list) else [found]
        return [] if None in items else [item if isinstance(item, dict) else {"value": item} for item in items]

    @property
    def verdicts(self) -> list[str]:
        measured = self.measured
        published = self.published if isinstance(self.published, list) else [self.published] * len(measured)
        return [judge(self.claim, ours, theirs) for ours, theirs in zip(measured, published, strict=True)]


def ledger(measures: Mapping[str, Measures]) -> list[LedgerEntry]:
    """`measures` holds, for each study that ran, the measures of its section."""
    return [_entry(row) for row in _rows(measures)]


def listed_values(measures: Mapping[str, Measures]) -> list[Value]:
    values = []
    for row in _rows(measures):
        if not (isinstance(row.published, list) and row.measured):
            continue
        source, items = paper(row.study), row.claim.get("items", range(1, len(row.published) + 1))
        names = source["inputs"][items] if isinstance(items, str) else items
        for name, theirs, ours, verdict in zip(names, row.published, row.measured, row.verdicts, strict=False):
            head = (source["name"], row.claim["claim"], row.condition, _shown(name))
            values.append(Value(*head, theirs, ours["value"], ours.get("low"), ours.get("high"), verdict))
    return values


def real_cases(study: str, measures: Measures, keys: Sequence[str]) -> list[JudgedCase]:
    """The cases of the claims on these measures, but for those that read the true failure rates."""
    return [
        JudgedCase(item["value"], verdict)
        for row in _rows({study: measures})
        if row.study == study and row.claim.get("measure") in keys
        if row.measured and stated_rule(row.claim) and not row.reads_truth
        for item, verdict in zip(row.measured, row.verdicts, strict=True)
    ]


def judge(claim: Claim, measured: Mapping[str, Any], published: Any = None) -> str:
    """Reproduced if the whole interval meets the claim's rule, and differs if none of it does."""
    low, high = measured.get("low", measured["value"]), measured.get("high", measured["value"])
    if "below" in claim:
        return REPRODUCED if high < claim["below"] else DIFFERS if low >= claim["below"] else INCONCLUSIVE
    if "at_least" in claim:
        least, most = claim["at_least"], math.inf
    elif "between" in claim:
        least, most = claim["between"]
    else:
        slack = claim.get("within", 0) + claim.get("within_share", 0) * abs(published) + 1e-12
        least, most = published - slack, published + slack
    if least <= low and high <= most:
        return REPRODUCED
    return DIFFERS if high < least or low > most else INCONCLUSIVE


def is_opposite(claim: Claim, measured: Mapping[str, Any]) -> bool:
    """The claim is that a ratio of errors is below 1, or further below, and its whole interval is above 1."""
    return bool(claim.get("below", math.inf) <= 1 < measured.get("low", 0))


def overall(verdicts: Sequence[str]) -> str:
    """One number that differs settles it."""
    return next((verdict for verdict in (DIFFERS, INCONCLUSIVE) if verdict in verdicts), REPRODUCED)


def _rows(measures: Mapping[str, Measures]) -> Iterator[_Row]:
    """Every paper's `claims` come first, then its `further_claims` and its claims under other conditions."""
    further: list[_Row] = []
    for study in studies():
        found = measures.get(study)
        for claim in paper(study)["claims"]:
            first, *others = _by_condition(study, claim, found)
            yield first
            further += others
        for claim in paper(study).get("further_claims", ()):
            further += _by_condition(study, claim, found)
    yield from further


def _by_condition(study: str, claim: Claim, measures: Measures | None) -> list[_Row]:
    if "varies_with" not in claim:
        return [_Row(study, claim, claim.get("condition", ""), measures, "", claim.get("reads_truth", False))]
    conditions = (measures or {}).get(f"conditions.{claim['varies_with']}") or {OWN: ""}
    informed = (measures or {}).get(f"reads_truth.{claim['varies_with']}", ())
    return [_Row(study, claim, label, measures, f"{key}.", key in informed) for key, label in conditions.items()]


def _entry(row: _Row) -> LedgerEntry:
    claim, measured = row.claim, row.measured
    rule = stated_rule(claim)
    opposite = any(is_opposite(claim, item) for item in measured)
    marks = {"reads_truth": YES if row.reads_truth else NO, "opposite": YES if opposite else NO}

    def entry(ours: str, verdict: str, *notes: str | None) -> LedgerEntry:
        published = _shown(row.published) if "result" not in claim else _published_cell(claim, row.published)
        head = (paper(row.study)["name"], claim["claim"], published)
        note = " ".join(filter(None, notes))
        return LedgerEntry(*head, ours, verdict, note, rule, claim["kind"], row.condition, **marks)

    values = [item["value"] for item in measured]
    if not rule:
        return entry(_shown(values), NOT_TESTABLE, claim["note"])
    if row.measures is None:
        return entry("", NOT_TESTABLE, f"The study `{row.study}` was not run.")
    if not measured:
        return entry("", NOT_TESTABLE, "This run's subjects, techniques or settings do not measure it.")
    verdicts = row.verdicts
    verdict, agreeing = overall(verdicts), f"{verdicts.count(REPRODUCED)} of {len(verdicts)} agree"
    explanation = claim.get("if_it_differs") if verdict == DIFFERS else None
    if len(measured) > MOST_IN_A_CELL:
        return entry(agreeing, verdict, claim.get("note"), explanation)
    if len(measured) > 1:
        return entry(_shown(values), verdict, claim.get("note"), f"{agreeing}." * (verdict != REPRODUCED), explanation)
    [ours] = measured
    if "low" not in ours:
        return entry(_shown(values), verdict, claim.get("note"), ours.get("note"), explanation)
    return entry(number(ours["value"]), verdict, claim.get("note"), ours.get("note"), explanation)._replace(
        low=number(ours["low"]),
        high=number(ours["high"]),
        p_value="" if ours.get("p_value") is None else p_value(ours["p_value"]),
    )


def _published_cell(claim: Claim, published: Any) -> str:
    if isinstance(published, list) and len(published) > MOST_IN_A_CELL:
        return f"{len(published)} values"
    return claim.get("printed_as", "") + _shown(published)


def stated_rule(claim: Claim) -> str:
    """Empty for a claim that is not judged."""
    if "at_least" in claim:
        return f"{claim['what']} is at least {claim['at_least']:g}"
    if "below" in claim:
        return f"{claim['what']} is below {claim['below']:g}"
    if "between" in claim:
        return "{} is between {:g} and {:g}".format(claim["what"], *claim["between"])
    if "within_share" in claim:
        return f"within {100 * claim['within_share']:g}% of the published value"
    if "within" not in claim:
        return ""
    return f"within {claim['within']:g} of the published value" if claim["within"] else "equal to the published value"


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_shown, value))
    return str(value) if isinstance(value, str | int) else number(value, 5)
