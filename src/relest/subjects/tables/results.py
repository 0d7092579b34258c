"""The files under results/subjects/<name>/."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from relest.files.atomic import write_json
from relest.files.tables import write_csv
from relest.subjects.tables.reading import Exclusion, Site
from relest.subjects.tables.table import SubjectTable, write_subject_table

__all__ = ["Exclusion", "Facts", "Site", "write_results"]

FAULT_COLUMNS = ("fault", "failing_tests", "failure_rate", "assessed", "operator", "file", "line", "unstable")


@dataclass(frozen=True)
class Facts:
    """What subject.json says of a subject beyond its matrix; None where unknown."""

    kind: str = "table"
    description: str = ""
    language: str | None = None
    version: str | None = None
    stand_in_for: str | None = None
    held_out: bool = False
    source_lines: int | None = None
    frames: int | None = None
    assessed_faults: Sequence[str] = ()
    combination: str = "given"
    combination_note: str | None = None
    line_coverage: float | None = None
    coverage_kind: str | None = None
    compiler: str | None = None
    dialect: str | None = None
    sha256: str | None = None
    seeds: Mapping[str, int] = field(default_factory=dict)
    published_cells_differing: int | None = None
    published_cells: int | None = None
    published_failures: int | None = None
    published_failures_found: int | None = None
    published_failures_not_compared: int | None = None
    published_columns: Mapping[str, str] | None = None
    """Each fault's column, where the published matrix numbers its faults anew and was matched by outcomes."""
    sir_object: str | None = None
    notes: Sequence[str] = ()
    """What was chosen or mended to make a SIR object run."""
    skipped_runs: int | None = None
    audited_runs: int | None = None
    failed_audits: Sequence[str] = ()
    read_as: str | None = None
    toolchain: Mapping[str, str] = field(default_factory=dict)
    fixed_addresses: bool | None = None
    repeated_runs: int | None = None
    unstable_versions: Sequence[str] = ()


def write_results(
    folder: Path,
    table: SubjectTable,
    facts: Facts | None = None,
    excluded: Sequence[Exclusion] = (),
    sites: Mapping[str, Site] | None = None,
) -> None:
    """Write a subject's four files. Without `facts` it is a table subject."""
    if facts is None:
        combination = "given" if table.failed_is_given else "union"
        facts = Facts(
            assessed_faults=table.assessed, combination=combination, combination_note=table.note, read_as=table.account
        )
        excluded, sites = table.excluded, table.sites
    assessed = set(facts.assessed_faults)
    population = table.population
    failing = {name: int(outcomes.sum()) for name, outcomes in table.faults.items()}
    write_csv(folder / "excluded.csv", Exclusion._fields, excluded)
    write_csv(
        folder / "faults.csv",
        FAULT_COLUMNS,
        (
            (name, count, count / population.size, int(name in assessed), *site, unstable)
            for name, count in failing.items()
            for site in [(sites or {}).get(name, Site())]
            for unstable in [int(name in facts.unstable_versions) if facts.repeated_runs else None]
        ),
    )
    measured = {
        "tests": population.size,
        "domains": len(population.domain_names),
        "classes": int(population.test_class.max()) + 1,
        "faults": len(failing),
        "undetected": [name for name, count in failing.items() if count == 0],
        "pool_reliability": float(1 - table.failed.mean()),
    }
    write_json(folder / "subject.json", {"format": 1, "name": table.name, **asdict(facts), **measured})
    write_subject_table(folder / "fault_matrix.csv", table)
