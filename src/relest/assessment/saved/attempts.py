"""Which attempt an assessment is, and what follows for its seed and its risk."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relest.seeds import stream


@dataclass(frozen=True)
class Attempt:
    """It is fixed when the assessment begins, and saved with it."""

    number: int
    seed: int
    spends_risk: bool = False
    """Whether the k-th attempt takes only 1/(k(k + 1)) of the risk. Those shares sum to 1."""
    covers_all: bool = False
    """Whether every attempt so far has done so."""

    def confidence(self, overall: float) -> float:
        return 1 - (1 - overall) / (self.number * (self.number + 1)) if self.spends_risk else overall


@dataclass(frozen=True)
class Earlier:
    attempt: Attempt
    met_failures: bool


def next_attempt(earlier: Sequence[Earlier], seed: int, *, keeps_seed: bool, spends_risk: bool) -> Attempt:
    """`keeps_seed` is for a seed that the user gave, or that follows from a program which relest can see."""
    number = 1 + max([len(earlier), *(one.attempt.number for one in earlier)])
    if earlier and not keeps_seed:
        seed = int(stream(seed, "attempt", number).integers(2**32))
    covers_all = spends_risk and len(earlier) == number - 1 and all(one.attempt.spends_risk for one in earlier)
    return Attempt(number, seed, spends_risk, covers_all)


def attempt_in(header: Mapping[str, Any], seed: int) -> Attempt:
    """Earlier releases saved none, and drew with the usual `seed`."""
    saved = header.get("attempt")
    try:
        return Attempt(**saved)  # type: ignore[arg-type]
    except TypeError:
        return Attempt(1, header["seed"] if isinstance(header.get("seed"), int) else seed)


def is_by_hand(header: Mapping[str, Any]) -> bool:
    """Such an attempt may have shown its failures to the tester, even if no outcome was handed in."""
    return header.get("program") == "by hand"


def earlier_attempts(path: Path, family: str | None, seed: int) -> Iterator[Earlier]:
    for header, entries in earlier_journals(path, family):
        yield Earlier(attempt_in(header, seed), b'"failed": true' in entries)


def earlier_journals(path: Path, family: str | None) -> Iterator[tuple[dict[str, Any], bytes]]:
    """The header and the other lines of those that `path` replaced, or of all whose names start with `family`."""
    names = re.compile(rf"{re.escape(family)}.*\.jsonl(\.\d+)?" if family else rf"{re.escape(path.name)}\.\d+")
    for file in sorted(path.parent.iterdir()):
        if not names.fullmatch(file.name) or file == path:
            continue
        try:
            first, _, entries = file.read_bytes().partition(b"\n")
            header = json.loads(first)
        except (OSError, ValueError):
            continue
        if isinstance(header, dict) and (b'"test"' in entries or (is_by_hand(header) and file.suffix[1:].isdecimal())):
            yield header, entries
