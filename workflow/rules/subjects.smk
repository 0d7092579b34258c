# From each subject's description to its fault matrix.

import time


checkpoint download_sources:
    """Runs only while an archive is missing, and then in every run."""
    output:
        "work/.downloads.json",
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
        code=script_digest("left_out.py"),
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
        code=script_digest("table_subject.py"),
    script:
        "../scripts/table_subject.py"


rule build_subject:
    """Where faults are injected: make the pool and build the correct version, for the next two rules."""
    output:
        "work/{name}/built.pickle",
    log:
        "logs/build_subject/{name}.log",
    benchmark:
        "logs/times/build_subject/{name}.tsv"
    # Everything else waits for these jobs.
    priority: 25
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=subject_memory,
        runtime=doubling(120),
    params:
        subject=run_recipe,
        execution=SETTINGS.execution.model_dump(),
        code=script_digest("build_subject.py"),
    script:
        "../scripts/build_subject.py"


rule prepare_subject:
    """Run the pool twice on the correct version. Without injected faults, also do what the rules beside it do."""
    input:
        if_injected("built.pickle"),
    output:
        "work/{name}/prepared.pickle",
    log:
        "logs/prepare_subject/{name}.log",
    benchmark:
        "logs/times/prepare_subject/{name}.tsv"
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=subject_memory,
        runtime=doubling(120),
    params:
        subject=run_recipe,
        execution=SETTINGS.execution.model_dump(),
        code=script_digest("prepare_subject.py"),
    script:
        "../scripts/prepare_subject.py"


rule probe_subject:
    """See which tests reach each injected fault."""
    input:
        "work/{name}/built.pickle",
    output:
        "work/{name}/probes.pickle",
    log:
        "logs/probe_subject/{name}.log",
    benchmark:
        "logs/times/probe_subject/{name}.tsv"
    priority: 20
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=subject_memory,
        runtime=doubling(120),
    params:
        code=script_digest("probe_subject.py"),
    script:
        "../scripts/probe_subject.py"


rule run_versions:
    input:
        prepared="work/{name}/prepared.pickle",
        probes=if_injected("probes.pickle"),
    output:
        "work/{name}/shard-{shard,[0-9]+}.json",
    log:
        "logs/run_versions/{name}/{shard}.log",
    benchmark:
        "logs/times/run_versions/{name}/{shard}.tsv"
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=subject_memory,
        runtime=doubling(120),
    params:
        shards=subject_shards,
        code=script_digest("run_versions.py"),
    script:
        "../scripts/run_versions.py"


rule fault_matrix:
    input:
        prepared="work/{name}/prepared.pickle",
        probes=if_injected("probes.pickle"),
        shards=shard_files,
    output:
        matrix="results/subjects/{name}/fault_matrix.csv",
        excluded="results/subjects/{name}/excluded.csv",
        faults="results/subjects/{name}/faults.csv",
        facts="results/subjects/{name}/subject.json",
        hints="results/subjects/{name}/hints.csv",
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
        mem_mb=subject_memory,
        runtime=doubling(60),
    params:
        # All that prepare_subject has too, so that a change is noticed even when work/ has been deleted.
        subject=subject_recipe,
        execution=SETTINGS.execution.model_dump(),
        code=script_digest("fault_matrix.py"),
    script:
        "../scripts/fault_matrix.py"


rule features:
    """What is known of each test beforehand. This measures a program's coverage, unless prepare_subject has."""
    input:
        features_source,
    output:
        "results/subjects/{name}/features.npz",
    log:
        "logs/features/{name}.log",
    benchmark:
        "logs/times/features/{name}.tsv"
    priority: 10
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=subject_memory,
        runtime=doubling(120),
    params:
        subject=run_recipe,
        execution=SETTINGS.execution.model_dump(),
        given=given_features,
        code=script_digest("features.py"),
    script:
        "../scripts/features.py"


rule scores:
    """The scores that a subject's entry names, in the order of its matrix."""
    input:
        "results/subjects/{name}/fault_matrix.csv",
    output:
        "work/{name}/scores.npy",
    log:
        "logs/scores/{name}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        given=given_scores,
        code=script_digest("scores.py"),
    script:
        "../scripts/scores.py"
