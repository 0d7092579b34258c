"""A subject's fault matrix, through the workflow's stages but without Snakemake."""

import csv
import json
from dataclasses import dataclass

import numpy as np

from relest.subjects.tables.table import read_subject_table
from relest.workflow.stages import finish_subject, prepare_subject, run_shard


@dataclass
class Results:
    tests: list
    failing: dict
    failed: set
    excluded: dict
    facts: dict
    described: dict


def measure(entry, folder, **execution):
    entry = entry if isinstance(entry, dict) else {"path": entry}
    prepared, shard = folder / "work" / "prepared.pickle", folder / "work" / "shard.json"
    prepare_subject(entry | {"path": str(entry["path"])}, execution, prepared)
    run_shard(prepared, 1, 1, shard)
    finish_subject(prepared, [shard], folder / "results")
    table = read_subject_table(folder / "results" / "fault_matrix.csv")
    tests = np.array([int(test) if test.isdigit() else test for test in table.population.tests])
    with (folder / "results" / "excluded.csv").open() as file:
        excluded = {row["name"]: row["reason"] for row in csv.DictReader(file)}
    return Results(
        tests.tolist(),
        {name: set(tests[failed].tolist()) for name, failed in table.faults.items()},
        set(tests[table.failed].tolist()),
        excluded,
        json.loads((folder / "results" / "subject.json").read_text()),
        table.described,
    )
