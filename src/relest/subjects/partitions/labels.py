"""Domains and classes for a pool that brings none. No faulty version, and so no outcome, is ever seen here."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.execution.pool import Label, Pool
from relest.files.tables import read_table
from relest.progress import notice
from relest.spelling import DIFFERENCE, both, composed, other_spelling
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.coverage.traces import NoCoverage
from relest.subjects.description.model import Subject
from relest.subjects.partitions.ward import PackedBits, ward_clusters

UNMATCHED = "other"


def given_labels(subject: Subject, pool: Pool) -> list[Label] | None:
    """The labels that need no run: from the subject's table or patterns, else the pool's own."""
    partition = subject.spec.partition
    if partition.table:
        return labels_from_table(subject.folder / partition.table, pool.names)
    if partition.patterns:
        return labels_from_patterns(partition.patterns, pool.tests, subject.name)
    return pool.labels


def is_clustered(subject: Subject, pool: Pool) -> bool:
    partition = subject.spec.partition
    return not (partition.table or partition.patterns or pool.labels) and max(partition.domains, partition.classes) > 1


def label_tests(subject: Subject, pool: Pool, run: CoverageRun) -> list[Label]:
    """A label a test: the given ones, or else by coverage."""
    if labels := given_labels(subject, pool):
        return labels
    partition = subject.spec.partition
    if is_clustered(subject, pool):
        try:
            coverage = run.blocks().rows
        except NoCoverage as reason:
            notice(
                f"{subject.name} has one domain, because its coverage cannot be had ({reason}). "
                "Give `partition` a table or patterns for more."
            )
        else:
            return labels_from_coverage(coverage, partition.domains, partition.classes)
    return [Label("all", "all")] * len(pool.tests)


def labels_from_table(path: Path, names: list[str]) -> list[Label]:
    """Rows for tests that are not in `names` are passed over, since unstable tests leave the pool."""
    table = read_table(path, required=["test", "domain"], optional=["class", "boundary"])
    domains = table.text("domain")
    if "" in domains:
        raise table.error(domains.index(""), "domain", "the cell is empty. Name the test's domain")
    classes = table.text("class") if "class" in table else domains
    boundary = table.flags("boundary").tolist() if "boundary" in table else [False] * len(table)
    labels = {
        name: Label(domain, test_class or domain, is_boundary)
        for name, domain, test_class, is_boundary in zip(
            table.identifiers("test"), domains, classes, boundary, strict=True
        )
    }
    labels = {composed(name): label for name, label in labels.items()} | labels
    if missing := [name for name in names if name not in labels and composed(name) not in labels]:
        if other := other_spelling(missing[0], labels):
            raise InputError(
                f"{path}: the pool's test and this table's, {both(missing[0], other)}, differ {DIFFERENCE}. "
                "Spell it as the pool does, or give it a row of its own."
            )
        raise InputError(
            f"{path}: no row for test '{missing[0]}' ({len(missing)} of the pool's {len(names)} tests "
            "have none). Give each test a row."
        )
    return [labels.get(name) or labels[composed(name)] for name in names]


def labels_from_patterns(patterns: Mapping[str, str], tests: Sequence[TestCase], subject_name: str) -> list[Label]:
    """A test takes the name, `domain` or `domain/class`, of the first pattern found in its command line."""
    compiled = {}
    for name, pattern in patterns.items():
        try:
            compiled[name] = re.compile(pattern)
        except re.error as problem:
            raise InputError(
                f"{subject_name}, at partition.patterns.{name}: {pattern!r} is not a regular expression "
                f"({problem}). Put a backslash before characters that are meant literally."
            ) from None
    chosen = [
        next((name for name, pattern in compiled.items() if pattern.search(line)), UNMATCHED)
        for line in map(_command_line, tests)
    ]
    for name in sorted(patterns.keys() - set(chosen)):
        notice(f"{subject_name}: no test falls to the pattern '{name}'. Check it, and those before it.")
    return [Label(name.partition("/")[0], name) for name in chosen]


def labels_from_coverage(coverage: PackedBits, domains: int, classes: int) -> list[Label]:
    """Domains d1, d2, … and their classes d1.1, d1.2, …, numbered in order of appearance."""
    clusters = ward_clusters(coverage, [domains, max(domains, classes)])
    known: dict[int, tuple[str, dict[int, int]]] = {}
    labels = []
    for domain, test_class in zip(*(cluster.tolist() for cluster in clusters), strict=True):
        name, numbers = known.setdefault(domain, (f"d{len(known) + 1}", {}))
        labels.append(Label(name, f"{name}.{numbers.setdefault(test_class, len(numbers) + 1)}"))
    return labels


def _command_line(test: TestCase) -> str:
    """Without quotes, so that a pattern need not guess how the pool's author wrote them."""
    if test.script is not None:
        return test.script
    return " ".join([*test.arguments, *(["<", test.stdin] if test.stdin is not None else [])])
