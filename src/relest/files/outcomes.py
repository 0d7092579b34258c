"""Which column of a table is the outcome, and which way round it reads. docs/tables.md has the rules."""

import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from relest.arrays import Flags
from relest.errors import InputError
from relest.files.cells import OUTCOMES, SKIPS, TRUTHS, outcome_word
from relest.files.coded import CodedColumn
from relest.files.columns import Table
from relest.files.measures import heading_words, names_measure, names_score
from relest.files.sheets import column_key
from relest.wording import listed

Sense = Literal["failure", "success", "either", "error", "skip"]

_HEADINGS: Mapping[Sense, str] = {
    "failure": "failed fail fails failure failures failing ko nok broken killed kill kills detected "
    "fehlgeschlagen échec échoué fallido",
    "success": "passed pass passes passing success successes successful succeeded succeed succeeds ok okay correct "
    "green good works worked survived bestanden erfolgreich erfolg réussi succès aprobado éxito",
    "either": "result results outcome status verdict state conclusion passfail ergebnis résultat resultado",
    "error": "error errors errored crashed crash timeout timedout",
    "skip": "skipped skip xfail xfailed",
}
_SENSES = {word: sense for sense, words in _HEADINGS.items() for word in words.split()}
_FILLERS = {"is", "has", "did", "was", "it", "test", "tests", "case", "all", "run", "last", "final", "flag", "or"}
_FILLERS |= {"y", "n", "yes", "true", "false", "bool"}
_NEGATIONS = {"not", "no", "non", "without"}
_SURE_SUCCESS = {"passed", "passing", "succeeded", "success", "successful", "survived"}
_SURE_SUCCESS |= {"bestanden", "erfolgreich", "réussi", "aprobado"}
_LEGEND = re.compile(r"\b([01])\s*[=:]\s*([^\W\d_]+)|\b([^\W\d_]+)\s*=\s*([01])\b")
_VERDICTS = {word: failed for word, failed in OUTCOMES.items() if word not in TRUTHS}
_WRONG_ANSWERS = ("incorrect", "wrong", "i")  # Inspect writes C and I.
_GRADES = {"C": "pass", "I": "fail"}
_COUNTS_OF_FAILURES = (["errors"], ["failures"])


@dataclass(frozen=True)
class OutcomeColumn:
    column: str
    failed: Flags
    skipped: Flags
    """Tests that have no outcome. They are never passes."""
    meaning: str
    """How the column was read, for the user to check."""
    others: tuple[str, ...] = ()
    """Further columns that speak of the outcome, and agree with it."""

    def __str__(self) -> str:
        return f"column '{self.column}'{self.meaning}"


@dataclass(frozen=True)
class NamedOutcome:
    """The columns in which, by the user's word, 1 is a failure or a pass."""

    failed: str | None = None
    passed: str | None = None

    def __bool__(self) -> bool:
        return self.failed is not None or self.passed is not None

    def among(self, path: Path, names: Collection[str]) -> dict[str, bool]:
        """For each of `names` that is meant, whether 1 is a pass there."""
        found: dict[str, bool] = {}
        for given, true_is_pass in ((self.failed, False), (self.passed, True)):
            if given is None:
                continue
            alike = [given] if given in names else [name for name in names if column_key(name) == column_key(given)]
            if len(alike) != 1:
                raise InputError(f"{path} has no outcomes under '{given}'. Name one of: {listed(map(repr, names))}.")
            if alike[0] in found:
                raise InputError(f"{path}: 1 under '{given}' cannot be both a failure and a pass. Name it once.")
            found[alike[0]] = true_is_pass
        return found


UNNAMED = NamedOutcome()


def sense_of(heading: str) -> Sense | None:
    """What 1 or TRUE means under this heading, if the heading names an outcome and nothing else."""
    if stated := _stated_sense(heading):
        rest = _LEGEND.sub(" ", heading)
        return stated if not heading_words(rest) or sense_of(rest) else None
    bare = re.sub(r"(?i)\(?\b(?:yes/no|0/1|1/0)\b\)?", "", heading)
    words = [word for word in heading_words(bare) if word not in _FILLERS]
    if len(words) == 2 and words[0] in _NEGATIONS:
        opposites: dict[Sense | None, Sense] = {"failure": "success", "error": "success", "success": "failure"}
        return opposites.get(_SENSES.get(words[1]))
    if sense := _SENSES.get("".join(words)):
        return sense
    senses = {_SENSES.get(word) for word in words}
    return "either" if senses == {"failure", "success"} else None


def _stated_sense(heading: str) -> Sense | None:
    """What 1 means by a legend in the heading, as in `Result (0 = passed)`."""
    one_passes = {
        (sense == "success") == ("1" in (digit, late_digit))
        for digit, word, early_word, late_digit in _LEGEND.findall(heading.casefold())
        if (sense := _SENSES.get(word or early_word)) in ("success", "failure", "error")
    }
    return None if len(one_passes) != 1 else "success" if one_passes.pop() else "failure"


def outcome_share(table: Table, column: str) -> float:
    """The share of the filled cells that spell an outcome, or a cross; 0 if none is filled."""
    tally = {word: count for word, count in table.tally(column).items() if word}
    fitting = sum(count for word, count in tally.items() if _is_outcome(word) or word in ("x", "X"))
    return fitting / (sum(tally.values()) or 1)


def holds_outcomes(table: Table, column: str) -> bool:
    return all(map(_is_outcome, table.tally(column)))


def holds_truths(table: Table, column: str) -> bool:
    """Whether some cell is 0, 1, TRUE or the like, which says nothing without its heading."""
    return any(outcome_word(word) in TRUTHS for word in table.tally(column))


def holds_verdicts(table: Table, column: str) -> bool:
    """Whether some cell is a word such as `pass` or `fail`, which means the same under any heading."""
    return any(outcome_word(word) in _VERDICTS for word in table.tally(column))


def names_success(heading: str) -> bool:
    """Whether 1 is a pass under this name of a fault, as under `v1 passed`."""
    if stated := _stated_sense(heading):
        return stated == "success"
    words = set(heading_words(heading))
    return bool(words & _SURE_SUCCESS) and not words & _NEGATIONS


def read_column(table: Table, column: str, *, true_is_pass: bool = False) -> OutcomeColumn:
    skipped = table.skips(column)
    failed = table.outcomes(column, true_is_pass=true_is_pass, skips=True)
    meaning = f" (1 or TRUE is a {'pass' if true_is_pass else 'failure'})" if holds_truths(table, column) else ""
    return OutcomeColumn(column, failed, skipped, meaning)


def read_fault_column(table: Table, column: str) -> OutcomeColumn:
    """One fault's outcomes, unless its name leaves open what 1 means."""
    if holds_measure(table, column):
        raise either_way(table.path, column)
    return read_column(table, column, true_is_pass=names_success(column))


def holds_measure(table: Table, column: str) -> bool:
    """Whether it has 0 or 1 under the name of a score or a label, which does not say which is the failure."""
    if not names_measure(column, table.cells) or names_success(column) or _stated_sense(column):
        return False
    return sense_of(column) in (None, "either") and holds_truths(table, column)


def refuse_measures(table: Table, columns: Collection[str]) -> None:
    for column in columns:
        if holds_measure(table, column) and outcome_share(table, column) >= 0.5:
            raise either_way(table.path, column)


def refuse_low_scores(table: Table, columns: Collection[str], outcome: OutcomeColumn) -> None:
    """Beside `acc`, a `status` of ok may say only that the model gave some answer."""
    for column in columns:
        if names_score(column, table.cells) and not sense_of(column) and column != outcome.column:
            cells = CodedColumn.of(table.cells[column])
            # A 0 among other numbers is just a low mark, unless the outcome is a mere `status`.
            counts_zero = holds_measure(table, column) and (
                outcome_share(table, column) >= 0.5 or sense_of(outcome.column) == "either"
            )
            low = np.array([_is_wrong_answer(word, counts_zero) for word in cells.words], bool)[cells.codes]
            if (rows := low & ~outcome.failed & ~outcome.skipped).any():
                problem = (
                    f"this score is 0 or a failure where '{outcome.column}' has a pass, and either may be the outcome. "
                    "Name the outcome with --passed-column NAME if 1 is a pass there, or --failed-column NAME if it is "
                    "a failure"
                )
                raise table.error(int(rows.argmax()), column, problem)


def _is_wrong_answer(cell: str, counts_zero: bool) -> bool:
    word = outcome_word(cell)
    return _VERDICTS.get(word, word in _WRONG_ANSWERS) or (counts_zero and TRUTHS.get(word) is False)


def read_named(table: Table, columns: Collection[str], named: NamedOutcome) -> OutcomeColumn:
    """A test fails if either of the named columns says so."""
    chosen = named.among(table.path, columns)
    for column in filter(chosen.get, chosen):
        if set(table.tally(column)) <= {*_GRADES, ""}:
            table = replace(
                table, cells={**table.cells, column: [_GRADES.get(cell, "") for cell in table.cells[column]]}
            )
    first, *others = read = [read_column(table, column, true_is_pass=sense) for column, sense in chosen.items()]
    marks = [column for column in columns if sense_of(column) == "skip" and column not in chosen]
    skipped = np.logical_or.reduce([*(one.skipped for one in read), *map(table.flags, marks)])
    # As under `passed`, a skipped test has 0 without having failed.
    failed = np.logical_or.reduce([one.failed & ~skipped if chosen[one.column] else one.failed for one in read])
    meaning = first.meaning + "".join(f", with '{other.column}'{other.meaning}" for other in others)
    return OutcomeColumn(first.column, failed, skipped & ~failed, meaning, (*(one.column for one in others), *marks))


def find_outcomes(table: Table, columns: Collection[str], *, plain: Collection[str] = ()) -> OutcomeColumn | None:
    """The outcome that a heading among `columns` names, if one does. Under the headings in `plain`, 1 is a failure."""
    senses = {column: sense for column in columns if (sense := sense_of(column))}
    senses.update(dict.fromkeys(plain, "failure"))
    named = [column for column, sense in senses.items() if sense in ("failure", "success", "either")]
    # A batch comes back with its column `failed` still empty if the tester filled in one of their own.
    named = [column for column in named if any(table.tally(column))] or named
    if not named:
        return None
    if not any(table.tally(named[0])):
        refuse_measures(table, columns)
    named.sort(key=lambda column: (column != "failed", senses[column] == "either"))
    clear = [
        column
        for column in named
        if (column == "failed" or holds_outcomes(table, column))
        and not (senses[column] == "either" and holds_truths(table, column))
    ]
    if not clear:
        likeliest = max(named, key=lambda column: outcome_share(table, column))
        read_column(table, likeliest, true_is_pass=senses[likeliest] == "success")
        raise either_way(table.path, likeliest)
    first, *others = (read_column(table, column, true_is_pass=senses[column] == "success") for column in clear)
    marks = {
        column: table.flags(column)
        for column, sense in senses.items()
        if sense == "skip"
        or (sense == "error" and all(not word or outcome_word(word) in TRUTHS for word in table.tally(column)))
    }
    # A column that is passed over for its stray cells must take no failure or skip with it.
    mixed = [column for column in senses if column not in clear and column not in marks]
    skips = [first.skipped, *(other.skipped for other in others)]
    skips += [table.skips(column) for column in mixed if holds_verdicts(table, column)]
    skipped = np.logical_or.reduce([*skips, *(marks[column] for column in marks if senses[column] == "skip")])
    for other in others:
        _refuse_disagreement(table, first.column, other.column, (first.failed != other.failed) & ~skipped)
    for column in marks:
        if senses[column] == "error":
            _refuse_disagreement(table, first.column, column, marks[column] & ~first.failed & ~skipped)
    for column in mixed:
        _refuse_disagreement(table, first.column, column, _plain_failures(table, column) & ~first.failed & ~skipped)
    # `passed` is 0 for a skipped test too, whereas `failed` is 1 only for a failure.
    failed = first.failed & ~skipped if senses[first.column] == "success" else first.failed
    return OutcomeColumn(first.column, failed, skipped & ~failed, first.meaning, (*clear[1:], *marks))


def _is_outcome(word: str) -> bool:
    return outcome_word(word) in OUTCOMES or outcome_word(word) in SKIPS


def _plain_failures(table: Table, column: str) -> Flags:
    """The cells that spell a failure in words, or that count some under a heading such as `errors`."""
    cells, counts = CodedColumn.of(table.cells[column]), heading_words(column) in _COUNTS_OF_FAILURES
    failed = [
        _VERDICTS.get(outcome_word(word), False) or (counts and word.isdecimal() and bool(word.strip("0")))
        for word in cells.words
    ]
    return np.array(failed, bool)[cells.codes]


def either_way(path: Path, name: str, place: str = "column") -> InputError:
    return InputError(
        f"{path}, {place} '{name}': 1 or TRUE may mean a pass or a failure here. Give --passed-column "
        f"{shlex.quote(name)} if it is a pass, or --failed-column {shlex.quote(name)} if it is a failure (in a "
        "config, `passed_column` or `failed_column`); or write pass and fail in the cells."
    )


def _refuse_disagreement(table: Table, first: str, second: str, rows: Flags) -> None:
    if rows.any():
        problem = f"it contradicts the column '{first}', and both name an outcome. Correct the row, or remove one"
        raise table.error(int(rows.argmax()), second, problem)
