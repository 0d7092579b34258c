"""The job that saves a subject's features."""

from pathlib import Path

from relest.subjects.features.arrays import write_features
from relest.subjects.features.given import read_features
from relest.subjects.features.model import FeatureTable
from relest.subjects.features.program import program_features
from relest.subjects.features.words import command_features
from relest.subjects.pipeline.prepared import Prepared
from relest.subjects.tables.forms import read_own_matrix
from relest.workflow.handover import take_over


def save_program_features(prepared_file: Path, given: Path | None, target: Path) -> None:
    prepared = take_over(prepared_file, Prepared)
    pool, kept = prepared.harness.pool, prepared.baseline.kept
    tests = [pool.names[position] for position in kept]
    if given:
        table = read_features(given, tests, whole_pool=pool.names)
    else:
        table = program_features(prepared.subject.name, pool, kept, prepared.coverage)
    write_features(target, tests, table)


def save_table_features(matrix: Path, given: Path | None, target: Path) -> None:
    reading = read_own_matrix(matrix)
    if given:
        table = read_features(given, reading.tests, faults=reading.faults)
    elif "command" in reading.described:
        table = command_features(reading.described["command"])
    else:
        table = FeatureTable.joined([], len(reading.tests))
    write_features(target, reading.tests, table)
