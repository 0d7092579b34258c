"""From each subject's description to its fault matrix."""

import re
import time

from relest.subjects.catalogue import Catalogue

DOWNLOAD_RECORD = "work/.downloads.json"
TABLE_CODE = code_digest(
    "files", "subjects/table.py", "subjects/results.py", "subjects/sir", "sampling/population.py"
)
PROGRAM_CODE = code_digest("files", "subjects", "execution", "seeds.py", "sampling/population.py")

with plain_errors():
    CATALOGUE = Catalogue(
        SETTINGS.subjects,
        SEARCHED,
        config_files=CONFIG_FILES,
        cache=SETTINGS.cache,
        strict=SETTINGS.strict,
        quiet=not workflow.is_main_process,
    )
SUBJECTS = CATALOGUE.configured


def download_record():
    if workflow.is_main_process:
        checkpoints.download_sources.get()
    return Path(DOWNLOAD_RECORD)


def left_out_subjects():
    with plain_errors():
        return CATALOGUE.left_out(download_record)


def available_subjects():
    """Call this only in input and params functions: it may have to wait for the downloads."""
    left_out = left_out_subjects()
    return [name for name in SUBJECTS if name not in left_out]


def matrices(wildcards):
    return [f"results/subjects/{name}/fault_matrix.csv" for name in available_subjects()]


def subject_facts(wildcards):
    return [f"results/subjects/{name}/subject.json" for name in available_subjects()]


def subject_recipe(wildcards):
    with plain_errors():
        return CATALOGUE.recipe(wildcards.name)


def subject_shares(wildcards):
    with plain_errors():
        return CATALOGUE.shares(wildcards.name)


def share_files(wildcards):
    return [f"work/{wildcards.name}/share-{number + 1}.json" for number in range(subject_shares(wildcards))]


def after_downloads(wildcards):
    left_out_subjects()
    return []


def subject_pattern(*kinds):
    return "|".join(map(re.escape, CATALOGUE.names(*kinds))) or "(?!)"


checkpoint download_sources:
    """Runs only while an archive is missing, and then in every run."""
    output:
        DOWNLOAD_RECORD,
    log:
        "logs/download_sources.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        archives=lambda wildcards: CATALOGUE.downloads,
        others=lambda wildcards: len(SUBJECTS) - len(CATALOGUE.downloads) - len(CATALOGUE.without_toolchain),
        strict=SETTINGS.strict,
        cache=lambda wildcards: SETTINGS.cache,
        mirror=lambda wildcards: SETTINGS.mirror,
        attempt=time.time_ns(),
    script:
        "../scripts/download_sources.py"


rule left_out:
    input:
        after_downloads,
    output:
        "results/subjects/left_out.csv",
    log:
        "logs/left_out.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        reasons=lambda wildcards: left_out_subjects(),
    script:
        "../scripts/left_out.py"


rule table_subject:
    output:
        matrix="results/subjects/{name}/fault_matrix.csv",
        excluded="results/subjects/{name}/excluded.csv",
        faults="results/subjects/{name}/faults.csv",
        facts="results/subjects/{name}/subject.json",
    log:
        "logs/table_subject/{name}.log",
    wildcard_constraints:
        name=subject_pattern("table"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        subject=subject_recipe,
        code=TABLE_CODE,
    script:
        "../scripts/table_subject.py"


rule prepare_subject:
    """Build the correct version, run the pool on it twice, and see which tests reach each fault."""
    output:
        "work/{name}/prepared.pickle",
    log:
        "logs/prepare_subject/{name}.log",
    benchmark:
        "logs/times/prepare_subject/{name}.tsv"
    # Everything else waits for these jobs.
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        subject=subject_recipe,
        execution=SETTINGS.execution.model_dump(),
        code=PROGRAM_CODE,
    script:
        "../scripts/prepare_subject.py"


rule run_versions:
    input:
        "work/{name}/prepared.pickle",
    output:
        "work/{name}/share-{share,[0-9]+}.json",
    log:
        "logs/run_versions/{name}/{share}.log",
    benchmark:
        "logs/times/run_versions/{name}/{share}.tsv"
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        shares=subject_shares,
    script:
        "../scripts/run_versions.py"


rule fault_matrix:
    input:
        prepared="work/{name}/prepared.pickle",
        shares=share_files,
    output:
        matrix="results/subjects/{name}/fault_matrix.csv",
        excluded="results/subjects/{name}/excluded.csv",
        faults="results/subjects/{name}/faults.csv",
        facts="results/subjects/{name}/subject.json",
    log:
        "logs/fault_matrix/{name}.log",
    benchmark:
        "logs/times/fault_matrix/{name}.tsv"
    wildcard_constraints:
        name=subject_pattern("program", "sir"),
    priority: 15
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        # As for prepare_subject, so that a change is noticed even when work/ has been deleted.
        subject=subject_recipe,
        execution=SETTINGS.execution.model_dump(),
        code=PROGRAM_CODE,
    script:
        "../scripts/fault_matrix.py"
