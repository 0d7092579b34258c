"""SIR's fault-matrix file, without its object."""

from pathlib import Path

from relest.files.sir_matrix import read_fault_matrix
from relest.subjects.tables.reading import Reading

OPENINGS = {"text": r"\A[0-9]+[ \t]+list(?:versions|tests)[ \t]*(?:[\r\n]|\Z)"}


def read(path: Path) -> Reading:
    faults = read_fault_matrix(path)
    tests = [str(number) for number in range(1, len(next(iter(faults.values()))) + 1)]
    return Reading(tests, "SIR's fault matrix, with its tests numbered from 1", faults=faults)
