"""From each subject's description to its fault matrix."""

import re

from relest.config.subjects import SubjectEntry
from relest.subjects.locate import locate_all
from relest.subjects.trees import file_digest

with plain_errors():
    SUBJECTS = locate_all(SETTINGS.subjects, [Path.cwd(), ROOT])


def available_subjects():
    return [name for name, located in SUBJECTS.items() if located.kind == "table"]


rule table_subject:
    output:
        matrix="results/subjects/{name}/fault_matrix.csv",
        excluded="results/subjects/{name}/excluded.csv",
        faults="results/subjects/{name}/faults.csv",
        facts="results/subjects/{name}/subject.json",
    log:
        "logs/subjects/{name}/table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        path=lambda wildcards: str(SUBJECTS[wildcards.name].path),
        content=lambda wildcards: file_digest(SUBJECTS[wildcards.name].path),
    script:
        "../scripts/table_subject.py"


rule left_out:
    output:
        "results/subjects/left_out.csv",
    shell:
        "echo subject,reason > {output}"
