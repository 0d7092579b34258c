"""A table's columns as text, numbers or outcomes. A cell that is wrong is refused by row and column."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.errors import InputError
from relest.files.cells import FLAGS, OUTCOMES, SKIPS, TRUTHS, TWO_READINGS, decimal_marks, outcome_word, read_number
from relest.files.coded import CodedColumn

_LARGEST_COUNT = 2**53
_WHERE_TRUE_IS_PASS = OUTCOMES | {word: not truth for word, truth in TRUTHS.items()}


@dataclass(frozen=True, repr=False)
class Table:
    path: Path
    cells: Mapping[str, Sequence[str]]
    row_numbers: Sequence[int]
    delimiter: str | None = None
    in_percent: frozenset[str] = frozenset()

    @property
    def columns(self) -> list[str]:
        """Known names in lower case and the others as typed, in the file's order."""
        return list(self.cells)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, column: object) -> bool:
        return column in self.cells

    def error(self, row_index: int, column: str, problem: str) -> InputError:
        """An error at the row with this index from 0, named as the user's editor numbers it."""
        ending = "" if problem.endswith((".", "?")) else "."
        return InputError(f"{self.path}, row {self.row_numbers[row_index]}, column '{column}': {problem}{ending}")

    def text(self, column: str) -> list[str]:
        return list(self.cells[column])

    def tally(self, column: str) -> dict[str, int]:
        """Each distinct cell, and how often it occurs."""
        cells = self.cells[column]
        return cells.tally() if isinstance(cells, CodedColumn) else Counter(cells)

    def without_blank_rows(self) -> "Table":
        columns = {name: CodedColumn.of(cells) for name, cells in self.cells.items()}
        if not all("" in column.words for column in columns.values()):
            return self
        filled = [np.array([bool(word) for word in column.words])[column.codes] for column in columns.values()]
        rows = np.flatnonzero(np.logical_or.reduce(filled))
        cells = {name: CodedColumn(column.codes[rows], column.words) for name, column in columns.items()}
        return replace(self, cells=cells, row_numbers=np.array(self.row_numbers)[rows].tolist())

    def names(self, column: str) -> list[str]:
        """Text with no empty cell."""
        names = self.text(column)
        if "" in names:
            raise self._refuse(column, "", "the cell is empty. Fill it in, or remove the row")
        return names

    def numbered_names(self, column: str, numbers: dict[str, int]) -> Integers:
        """Each name's number in `numbers`, which gains those that are new to it."""
        numbered = CodedColumn.of(self.cells[column]).numbered(numbers)
        if "" in numbers:
            self.names(column)  # It refuses the empty cell.
        return numbered

    def identifiers(self, column: str) -> list[str]:
        """Names of which none is repeated."""
        names = self.names(column)
        if len(set(names)) < len(names):
            first_rows: dict[str, int] = {}
            for index, name in enumerate(names):
                if (first := first_rows.setdefault(name, index)) != index:
                    problem = f"'{name}' repeats row {self.row_numbers[first]}. Rename or remove one of them"
                    raise self.error(index, column, problem)
        return names

    def numbers(self, column: str, *, signed: bool = False) -> Floats:
        """Finite numbers, none negative unless `signed`. 25% is 0.25."""
        return self._numbers(column, trust_point=self.delimiter != ";", signed=signed)

    def counts(self, column: str) -> Integers:
        numbers = self._numbers(column, trust_point=False, whole=True)
        for index, (text, number) in enumerate(zip(self.cells[column], numbers.tolist(), strict=True)):
            if not number.is_integer() or text.endswith("%") or number > _LARGEST_COUNT:
                raise self.error(index, column, f"'{text}' is not a count. Write a whole number")
        return numbers.astype(np.int64)

    def outcomes(self, column: str, *, true_is_pass: bool = False, skips: bool = False) -> Flags:
        """True where the test failed. With `skips`, a test may have been skipped, and has then not failed."""
        if true_is_pass:
            words, advice = _WHERE_TRUE_IS_PASS, "Write 1, pass or TRUE for a pass, and 0, fail or FALSE for a failure"
        else:
            words, advice = OUTCOMES, "Write 1, fail or TRUE for a failure, and 0, pass or FALSE for a pass"
        if skips:
            words, advice = words | dict.fromkeys(SKIPS, False), f"{advice}, or `skipped` if the test did not run"
        return self._words(column, words, "an outcome", advice)

    def skips(self, column: str) -> Flags:
        """True where the cell says that the test did not run."""
        cells = CodedColumn.of(self.cells[column])
        return np.array([outcome_word(word) in SKIPS for word in cells.words], bool)[cells.codes]

    def flags(self, column: str) -> Flags:
        """Yes or no, where an empty cell is no."""
        return self._words(column, FLAGS, "yes or no", "Write 1 or 0, TRUE or FALSE")

    def _refuse(self, column: str, text: str, problem: str) -> InputError:
        return self.error(self.cells[column].index(text), column, problem)

    def _words(self, column: str, words: Mapping[str, bool], kind: str, advice: str) -> Flags:
        cells = CodedColumn.of(self.cells[column])
        meanings = [words.get(outcome_word(text)) for text in cells.words]
        if None in meanings and (wrong := np.array([meaning is None for meaning in meanings])[cells.codes]).any():
            text = cells[row := int(wrong.argmax())]
            problem = f"'{text}' is not {kind}" if text else "the cell is empty"
            raise self.error(row, column, f"{problem}. {advice}")
        return np.array(meanings, bool)[cells.codes]

    def _numbers(self, column: str, *, trust_point: bool, whole: bool = False, signed: bool = False) -> Floats:
        cells = self.cells[column]
        joined = "\n".join(cells)
        unsure = not trust_point and TWO_READINGS.search(joined)
        if not (unsure or "_" in joined or column in self.in_percent):
            with suppress(ValueError):
                numbers = np.fromiter(map(float, cells), dtype=float, count=len(cells))
                if np.isfinite(numbers).all() and (signed or (numbers >= 0).all()):
                    return numbers

        distinct = list(dict.fromkeys(cells))
        marks = decimal_marks(distinct) if TWO_READINGS.search(joined) else set()
        if not marks and trust_point and "," not in joined:
            marks = {"."}
        meanings = {text: self._number(column, text, marks, whole, signed) for text in distinct}
        if "%" in joined and column not in self.in_percent:
            for text, number in meanings.items():
                if number > 1 and not text.endswith("%"):
                    problem = f"'{text}' stands among percentages. Give every cell a % sign, or none"
                    raise self._refuse(column, text, problem)
        return np.fromiter(map(meanings.__getitem__, cells), dtype=float, count=len(cells))

    def _number(self, column: str, text: str, marks: set[str], whole: bool, signed: bool) -> float:
        if not text:
            raise self._refuse(column, text, "the cell is empty. Write a number (0 for none)")
        spelt = f"{text.removesuffix('%')}%" if column in self.in_percent else text
        if spelt.endswith("%"):
            marks = set(text) & {".", ","}  # No share runs into thousands of percent.
        readings = {mark: number for mark in ".," if (number := read_number(spelt, mark)) is not None}
        if not readings:
            raise self._refuse(column, text, f"'{text}' is not a number. Write it like 12, 0.25 or 25%")
        if whole:
            readings = {mark: number for mark, number in readings.items() if number.is_integer()} or readings
        if len(set(readings.values())) > 1:
            if len(marks) != 1:
                small, large = sorted(readings.values())
                problem = f"'{text}' may mean {small:g} or {large:g}. Write {small:.4f} or {large:g}"
                raise self._refuse(column, text, problem)
            readings = {mark: readings[mark] for mark in marks}
        number = next(iter(readings.values()))
        if number < 0 and not signed:
            raise self._refuse(column, text, f"'{text}' is negative. Write 0 or more")
        return number
