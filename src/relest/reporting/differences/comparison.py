"""Comparing two runs, file by file."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from relest.config.sampling import SIGNIFICANCE
from relest.errors import InputError
from relest.reporting.differences import noise
from relest.reporting.differences.runs import FinishedRun, Key, keyed, read_rows
from relest.wording import counted, listed

FALSE_ALARM = 0.01
"""How often two runs that differ only in the seed may be said to differ."""
# The shares of that chance. Most goes to the main figure of merit, so that a small run can show a change in it.
_SHARES = {"mse": 0.6, "mse on one of several subjects": 0.1, "other measures": 0.15, "claims": 0.15}
_CLAIMS = ("claims.csv", "claim_values.csv")
_REPLICATED = tuple(f"sampling/{name}.csv" for name in ("summary", "trial", "paper_grid"))
_KEYS = (
    *("paper", "claim", "condition", "item", "comparison", "metric", "first", "second"),
    *("subject", "reliability", "fault", "unit", "profile", "level", "technique", "likelihood"),
    *("noise", "sigma", "events", "budget"),
)
_PROSE = ("note", "reason")
_IN_EVERY_RELEASE = ("verdict", "measured", *noise.MEASURES)

Pairs = dict[Key, noise.Pair]


@dataclass(frozen=True)
class Discrepancy:
    kind: str
    """`matrices`, `figures` or `verdicts`."""
    file: str
    where: str
    what: str
    p_value: float | None = None


@dataclass
class RunComparison:
    a: FinishedRun
    b: FinishedRun
    differences: list[Discrepancy] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _tests: dict[str, list[Discrepancy]] = field(default_factory=dict)
    _borderline: set[tuple[str, str]] = field(default_factory=set)

    @property
    def seeds_differ(self) -> bool:
        return None not in (self.a.seed, self.b.seed) and self.a.seed != self.b.seed

    def compare(self) -> "RunComparison":
        if None in (self.a.seed, self.b.seed):
            self.notes.append("A run has no provenance.json or report.html with its seed, so every difference counts.")
        if self.a.provenance and self.b.provenance:
            self.notes += _changed_settings(self.a.provenance, self.b.provenance)
        first, second = self.a.tables(), self.b.tables()
        if _CLAIMS[0] not in first | second:
            self.notes.append("Neither run has claims.csv, so neither is finished, and no verdicts are compared.")
        if self.seeds_differ:
            self.notes.append(
                "Values outside the matrices, the claims, summary.csv, trial.csv and paper_grid.csv are not compared: "
                "their noise between seeds is unknown."
            )
            # These follow from the files beside them.
            first, second = ({name for name in names if "sampling/tables/" not in name} for names in (first, second))
        for name in sorted(first | second):
            if name not in first or name not in second:
                self._add(name, "the file", f"only in {'A' if name in first else 'B'}")
                continue
            try:
                self._compare_file(name)
            except InputError:
                raise
            except (KeyError, ValueError, ZeroDivisionError) as error:
                raise InputError(
                    f"{name} in {self.a.folder} or {self.b.folder} lacks a column or a number ({error}). "
                    "Run that study again to write it anew."
                ) from None
        for family, tests in self._tests.items():
            limit = FALSE_ALARM * _SHARES[family] / len(tests)
            self.differences += [test for test in tests if test.p_value is not None and test.p_value < limit]
        if by_chance := self._borderline - {(one.file, one.where) for one in self.differences}:
            self.notes.append(
                f"{counted(len(by_chance), 'verdict')} changed to or from inconclusive, which is no difference "
                "unless the values are also further apart than their noise."
            )
        return self

    def _add(self, name: str, where: str, what: str) -> None:
        self.differences.append(Discrepancy(_kind(name), name, where, what))

    def _compare_file(self, name: str) -> None:
        (header, first), (other, second) = read_rows(self.a.folder / name), read_rows(self.b.folder / name)
        shared = [column for column in header if column in other]
        is_matrix = name.endswith("/fault_matrix.csv")
        for side, columns, run, lacking in (("A", header, self.a, self.b), ("B", other, self.b, self.a)):
            if extra := [column for column in columns if column not in shared]:
                same_release = lacking.provenance and lacking.provenance.get("version") == run.provenance.get("version")
                is_lost = same_release or not shared or not set(extra).isdisjoint(_IN_EVERY_RELEASE)
                if is_lost or is_matrix or "/tables/" in name:  # The columns of those are faults, subjects and such.
                    self._add(name, f"{counted(len(extra), 'column')} ({listed(extra)})", f"only in {side}")
                else:
                    self.notes.append(f"{name}: only {side} has {listed(extra)}, so that is not compared.")
        if self.seeds_differ and "/tables/" in name:  # Even a first column may be a result.
            if len(first) != len(second):
                self._add(name, "the table", f"{counted(len(first), 'row')} → {len(second)}")
            return
        keys = [column for column in _KEYS if column in shared]
        if name.startswith("subjects/") or not keys:
            keys = shared[:1]
        if self.seeds_differ and "first" in keys:  # The better technique comes first.
            for row in first + second:
                row["first"], row["second"] = sorted((row["first"], row["second"]))
        a, b = keyed(first, keys), keyed(second, keys)
        for side, own, others in (("A", a, b), ("B", b, a)):
            if alone := [key for key in own if key not in others]:
                if is_matrix:
                    self._add(name, f"{counted(len(alone), 'test')} ({_some(alone)})", f"only in {side}")
                else:
                    for key in alone:
                        self._add(name, _label(key), f"only in {side}")
        pairs = {key: (row, b[key]) for key, row in a.items() if key in b}
        values = [column for column in shared if column not in keys and (is_matrix or column not in _PROSE)]
        if is_matrix:
            self._matrix(name, pairs, values)
        elif not self.seeds_differ or name.startswith("subjects/"):
            self._exactly(name, pairs, values)
        elif name in _CLAIMS:
            self._claims(name, pairs)
        elif name in _REPLICATED:
            self._replications(name, pairs, values)

    def _matrix(self, name: str, pairs: Pairs, columns: list[str]) -> None:
        for column in columns:
            if tests := [key for key, (a, b) in pairs.items() if not _equal(a[column], b[column])]:
                self._add(name, f"column {column}", f"differs in {counted(len(tests), 'test')} ({_some(tests)})")

    def _exactly(self, name: str, pairs: Pairs, columns: list[str]) -> None:
        columns = sorted(columns, key=lambda column: column not in ("verdict", "mse"))
        for key, (a, b) in sorted(pairs.items(), key=lambda one: one[1][0].get("verdict") == one[1][1].get("verdict")):
            if changes := [f"{one} {a[one]} → {b[one]}" for one in columns if not _equal(a[one], b[one])]:
                self._add(name, _label(key), "; ".join(changes))

    def _claims(self, name: str, pairs: Pairs) -> None:
        first, second = (run.provenance.get("config", {}).get("significance", SIGNIFICANCE) for run in (self.a, self.b))
        for key, (a, b) in pairs.items():
            verdicts = {a["verdict"], b["verdict"]}
            what = f"{a['verdict']} ({a['measured']}) → {b['verdict']} ({b['measured']})"
            # Opposite verdicts rest on intervals that do not meet, which chance hardly ever brings about.
            if len(verdicts) > 1 and ("inconclusive" not in verdicts or "not testable" in verdicts):
                self._add(name, _label(key), what)
                continue
            if len(verdicts) > 1:
                self._borderline.add((name, _label(key)))
            if (p_value := noise.beyond_intervals(a, b, (first, second))) is not None:
                self._tests.setdefault("claims", []).append(Discrepancy("verdicts", name, _label(key), what, p_value))

    def _replications(self, name: str, pairs: Pairs, columns: list[str]) -> None:
        for measure in (one for one in noise.MEASURES if one in columns):
            shifts, untold = noise.shifts(list(pairs.values()), measure)
            pooled = {shift.technique for shift in shifts if shift.subject is None}
            for shift in shifts:
                family = "mse on one of several subjects" if shift.subject and shift.technique in pooled else "mse"
                where = f"{shift.technique} on {shift.subject or 'all subjects together'}"
                test = Discrepancy("figures", name, where, shift.in_words(), shift.p_value)
                self._tests.setdefault(family if measure == "mse" else "other measures", []).append(test)
            if untold and measure == "variance":
                self.notes.append(
                    f"{name}: {counted(untold, 'cell')} cannot be compared, as one random profile does not show "
                    "how profiles vary. Use one seed, or more profiles."
                )


def _kind(name: str) -> str:
    return "matrices" if name.startswith("subjects/") else "verdicts" if name in _CLAIMS else "figures"


def _label(key: Key) -> str:
    return " / ".join(filter(None, key))


def _some(keys: list[Key]) -> str:
    return listed(map(_label, keys), most=5)


def _equal(a: str, b: str) -> bool:
    """But for the last digits, which depend on the order of a sum, or those that a spreadsheet drops."""
    try:
        return a == b or math.isclose(float(a), float(b), rel_tol=1e-9, abs_tol=1e-14) or _is_shortened(a, b)
    except ValueError:
        return False


def _is_shortened(a: str, b: str) -> bool:
    """Whether one is the other, a number in full precision, rounded to six digits or more."""
    if not math.isclose(float(a), float(b), rel_tol=5e-6):
        return False
    short, full = sorted((Decimal(a), Decimal(b)), key=lambda number: len(number.as_tuple().digits))
    last_place = Decimal(10) ** int(short.as_tuple().exponent)
    return len(full.as_tuple().digits) >= 9 and abs(full - short) <= last_place / 2


def _changed_settings(a: Mapping[str, Any], b: Mapping[str, Any], within: str = "") -> Iterator[str]:
    """What may explain a difference, and is none itself."""
    for key in {**a, **b}:
        first, second = a.get(key), b.get(key)
        if isinstance(first, dict) and isinstance(second, dict):
            yield from _changed_settings(first, second, f"{within}{key}.")
        elif first != second:
            change = f": {first} → {second}" if len(f"{first}{second}") < 100 else " differs"
            yield f"provenance.json: {within}{key}{change}."
