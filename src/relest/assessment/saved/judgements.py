"""What people type into a batch: which rows they have judged, and how."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from relest.errors import InputError
from relest.files.cells import FLAGS, OUTCOMES, SKIPS, outcome_word
from relest.files.columns import Table
from relest.files.headings import describe_columns
from relest.files.outcomes import (
    NamedOutcome,
    OutcomeColumn,
    find_outcomes,
    read_column,
    read_named,
    refuse_low_scores,
    refuse_measures,
    sense_of,
)
from relest.progress import notice

QUESTION = "Did it pass? (yes/no)"
_GOOD = ("correct", "right", "good", "okay", "fine", "passes", "👍")
_BAD = ("wrong", "incorrect", "bad", "fails", "not correct", "👎")
_WORDS = dict.fromkeys(_GOOD, "pass") | dict.fromkeys(_BAD, "fail")
_TICKS, _CROSSES = frozenset("✓✔✅☑√"), frozenset("✗✘❌")
_NOT_YET = ("todo", "pending")


@dataclass(frozen=True)
class Judgement:
    column: str
    failed: bool
    skipped: bool


def judging_columns(columns: Collection[str]) -> list[str]:
    return [one for one in columns if one == QUESTION or sense_of(one) in ("failure", "success", "either")]


def is_answer(cell: str) -> bool:
    return bool(cell) and cell.casefold() not in _NOT_YET


def read_judgements(table: Table, test: str, named: NamedOutcome) -> tuple[dict[int, Judgement], str]:
    """Those of the rows that are not left blank, and in words the columns that they were read from."""
    others = [column for column in table.columns if column not in (test, QUESTION)]
    read: list[tuple[list[int], OutcomeColumn]] = []
    if QUESTION in table and QUESTION not in (named.failed, named.passed):
        plain = _in_plain_words(table, {QUESTION: True})
        if rows := [row for row, word in enumerate(plain.cells[QUESTION]) if is_answer(word)]:
            for row in rows:
                if (word := outcome_word(plain.cells[QUESTION][row])) not in OUTCOMES and word not in SKIPS:
                    problem = f"'{table.cells[QUESTION][row]}' is no clear answer. Write yes or no, or leave it blank"
                    raise table.error(row, QUESTION, f"{problem}; a remark goes under `note`")
            answers = read_column(_only(plain, rows), QUESTION, true_is_pass=True)
            read.append((rows, replace(answers, meaning="")))
    if found := _under_other_headings(table, [*others, *[QUESTION] * bool(named and QUESTION in table)], named):
        read.append(found)
    if not read:
        if not named:
            refuse_measures(table, others)
        if not (named or judging_columns(table.columns)):
            raise InputError(f"{table.path} has no outcomes. Add a column `failed` or `passed`, and fill it in.")

    judged: dict[int, Judgement] = {}
    roles = {test: "the id"}
    for rows, one in read:
        roles |= {one.column: f"the outcome{one.meaning}"} | dict.fromkeys(one.others, "part of the outcome")
        for row, failed, skipped in zip(rows, one.failed.tolist(), one.skipped.tolist(), strict=True):
            # A test that was drawn cannot be dropped without bias, and a skipped one is no pass.
            first = judged.setdefault(row, Judgement(one.column, failed or skipped, skipped))
            if first.failed != (failed or skipped):
                raise table.error(row, one.column, f"it contradicts the column '{first.column}'. Clear one of them")
    shown = {name: cells for name, cells in table.cells.items() if name in roles or any(cells)}
    notice(f"{table.path}: {describe_columns(replace(table, cells=shown), roles)}.")
    return dict(sorted(judged.items())), " and ".join(str(one) for _, one in read)


def _under_other_headings(
    table: Table, columns: Sequence[str], named: NamedOutcome
) -> tuple[list[int], OutcomeColumn] | None:
    senses = {"failure": False, "success": True, None: None}
    passes = (
        dict(named.among(table.path, columns))
        if named
        else {column: senses.get(sense_of(column)) for column in judging_columns(columns)}
    )
    marks = [table.cells[column] for column in columns if sense_of(column) in ("skip", "error")]
    rows = [
        row
        for row in range(len(table))
        if any(table.cells[column][row] for column in passes) or any(FLAGS.get(outcome_word(one[row])) for one in marks)
    ]
    if not rows:
        return None
    filled = _only(_in_plain_words(table, passes), rows)
    if named:
        return rows, read_named(filled, columns, named)
    if found := find_outcomes(filled, columns):
        refuse_low_scores(filled, columns, found)
    return (rows, found) if found else None


def _in_plain_words(table: Table, yes_is_pass: Mapping[str, bool | None]) -> Table:
    """A mark is read only where both of its meanings agree: a tick is `good` or `yes`, and an x `wrong` or `yes`."""
    cells = dict(table.cells)
    for column, passes in yes_is_pass.items():
        tidy = {cell: " ".join(cell.replace("\ufe0f", "").casefold().split()).rstrip(".!") for cell in cells[column]}
        words = dict(_WORDS)
        if passes is False:
            words |= {"x": "fail"} if _TICKS.isdisjoint(tidy.values()) else {}
        else:
            words |= dict.fromkeys(_TICKS, "pass") | dict.fromkeys(_CROSSES, "fail")
            words |= {} if _TICKS.isdisjoint(tidy.values()) else dict.fromkeys("x×", "fail")
        known = {cell: words.get(word, word) for cell, word in tidy.items()}
        cells[column] = [
            known[cell] if known[cell] in OUTCOMES or known[cell] in SKIPS else cell for cell in cells[column]
        ]
    return replace(table, cells=cells)


def _only(table: Table, rows: Sequence[int]) -> Table:
    cells = {name: [column[row] for row in rows] for name, column in table.cells.items()}
    return replace(table, cells=cells, row_numbers=[table.row_numbers[row] for row in rows])
