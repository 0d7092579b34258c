"""What the readers of PIT and Stryker share: a mutant's killers, kept as bits until all tests are known."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from relest.errors import InputError
from relest.subjects.tables.reading import Exclusion, Reading, Site, check_size, partition_by


@dataclass(frozen=True)
class ReportedMutant:
    name: str
    fuller_name: str
    """Used where another mutant has the same name."""
    site: Site
    killers: bytes
    unusable: str | None
    """Why the report does not say which tests fail with it."""


class TestNumbers(dict[str, int]):
    """Numbers tests in order of appearance."""

    def __missing__(self, test: str) -> int:
        return self.setdefault(test, len(self))

    def pack(self, tests: Collection[str]) -> bytes:
        numbers = np.fromiter(map(self.__getitem__, tests), np.int64, len(tests))
        bits = np.zeros(len(self), bool)
        bits[numbers] = True
        return np.packbits(bits).tobytes()


def mutation_reading(
    path: Path, account: str, mutants: Sequence[ReportedMutant], tests: dict[str, int], groups: Sequence[str]
) -> Reading:
    """`tests` has each test's name and its number in the mutants' bits, in the order of the pool."""
    check_size(path, len(mutants), len(tests))
    if not tests or all(mutant.unusable for mutant in mutants):
        raise InputError(f"{path} has no mutant on which tests were run. See the tool's output for why.")
    reading = Reading(list(tests), account, partition_by(groups), draws=True)
    numbers = np.array(list(tests.values()))
    size = int(numbers.max()) + 1
    uses = Counter(mutant.name for mutant in mutants)
    names = told_apart(mutant.name if uses[mutant.name] == 1 else mutant.fuller_name for mutant in mutants)
    for name, mutant in zip(names, mutants, strict=True):
        if mutant.unusable:
            reading.excluded.append(Exclusion("version", name, mutant.unusable))
        else:
            bits = np.unpackbits(np.frombuffer(mutant.killers or b"\0", np.uint8), count=size)
            reading.faults[name], reading.sites[name] = bits.view(bool)[numbers], mutant.site
    return reading


def told_apart(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that came before."""
    distinct: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for name in names:
        candidate = name
        while candidate in distinct:
            uses[name] += 1
            candidate = f"{name} ({uses[name] + 1})"
        distinct[candidate] = None
    return list(distinct)
