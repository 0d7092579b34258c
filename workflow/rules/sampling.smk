# Pietrantuono and Russo's study: replicate every technique on every subject, then rank them.

import math

from relest.studies.sampling.design import ASSESSED, LEVEL_OF, RARE, Plan, grid_budgets

# Each part pays for a start and for the index of the features. So a subject is cut only as far as it takes to give
# eight cores work, or to keep a part under a minute or so.
FEWEST_TESTS_A_PART, MOST_TESTS_A_PART = 6_000_000, 30_000_000
MOST_PARTS = JOBS_WANTED = 16
TESTS_A_SUBJECT = 2 * SETTINGS.profiles * len(SETTINGS.techniques) * sum(SETTINGS.budgets) * SETTINGS.replications
PARTS_WANTED = max(JOBS_WANTED / max(len(SUBJECTS), 1), TESTS_A_SUBJECT / MOST_TESTS_A_PART)
PARTS = math.ceil(min(PARTS_WANTED, TESTS_A_SUBJECT / FEWEST_TESTS_A_PART, MOST_PARTS))
PLAN_KEYS = tuple(Plan.model_fields)
PAPERS_TECHNIQUES = [technique for technique in SETTINGS.techniques if technique.name in LEVEL_OF]
OF_THE_TRIAL = {
    "techniques": [one.model_dump() for one in PAPERS_TECHNIQUES],
    "budgets": grid_budgets(SETTINGS.budgets),
}
# Apart, so that the trial does not run again for another technique. `ancient` would not do: Snakemake 9.27 then
# overlooks a change in the params of the jobs that wait.
COMPILED = {"papers": PAPERS_TECHNIQUES, "others": [one for one in SETTINGS.techniques if one not in PAPERS_TECHNIQUES]}


rule compile_selectors:
    """Once for all the jobs below, while the subjects are being built."""
    output:
        touch("work/.compiled-{techniques,papers|others}"),
    log:
        "logs/compile_selectors/{techniques}.log",
    benchmark:
        "logs/times/compile_selectors/{techniques}.tsv"
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        selectors=lambda wildcards: sorted({one.selector for one in COMPILED[wildcards.techniques]}),
        with_options=lambda wildcards: [one.model_dump() for one in COMPILED[wildcards.techniques] if one.options],
        code=script_digest("compile_selectors.py"),
    script:
        "../scripts/compile_selectors.py"


rule replicate:
    """Every technique on right and wrong profiles. It computes the cells that work/NAME/cells lacks."""
    input:
        matrix="results/subjects/{name}/fault_matrix.csv",
        facts="results/subjects/{name}/subject.json",
        hints=hints_file,
        features=features_file,
        scores=scores_file,
        compiled=[f"work/.compiled-{techniques}" for techniques in COMPILED],
    output:
        "work/{name}/samples-{part,[0-9]+}.json",
    log:
        "logs/replicate/{name}/{part}.log",
    benchmark:
        "logs/times/replicate/{name}/{part}.tsv"
    # Ahead of the other papers' studies, which are short enough to fill the gaps at the end.
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        plan=settings(*PLAN_KEYS, "profile_error"),
        parts=PARTS,
        plug_ins=[code_digest(file.absolute()) for one in SETTINGS.techniques for file in one.files],
        code=script_digest("replicate.py"),
    script:
        "../scripts/replicate.py"


rule sampling_summary:
    input:
        parts=lambda wildcards: [
            f"work/{name}/samples-{part + 1}.json" for name in available_subjects() for part in range(PARTS)
        ],
    output:
        summary=report("results/sampling/summary.csv", caption="../report/summary.rst", category="Adaptive sampling"),
        skipped="results/sampling/skipped.csv",
        sensitivity="results/sampling/sensitivity.csv",
        profile_error="results/sampling/profile_error.csv",
        one_round="results/sampling/one_round.csv",
    log:
        "logs/sampling_summary.log",
    benchmark:
        "logs/times/sampling_summary/all.tsv"
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=lambda wildcards: available_subjects(),
        code=script_digest("sampling_summary.py"),
    script:
        "../scripts/sampling_summary.py"


rule trial:
    """The paper's techniques under every likelihood, at one level of reliability."""
    input:
        matrix="results/subjects/{name}/fault_matrix.csv",
        facts="results/subjects/{name}/subject.json",
        hints=hints_file,
        compiled="work/.compiled-papers",
    output:
        "work/{name}/trial-{reliability,assessed|rare}.json",
    log:
        "logs/trial/{name}/{reliability}.log",
    benchmark:
        "logs/times/trial/{name}/{reliability}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        plan=settings(*PLAN_KEYS, "trial") | OF_THE_TRIAL,
        plug_ins=[code_digest(file.absolute()) for one in PAPERS_TECHNIQUES for file in one.files],
        code=script_digest("trial.py"),
    script:
        "../scripts/trial.py"


rule trial_summary:
    input:
        lambda wildcards: [
            f"work/{name}/trial-{reliability}.json"
            for name in tried_subjects()
            for reliability in (ASSESSED, RARE)
            if PAPERS_TECHNIQUES
        ],
    output:
        trial=report("results/sampling/trial.csv", caption="../report/trial.rst", category="Adaptive sampling"),
        grid="results/sampling/paper_grid.csv",
    log:
        "logs/trial_summary.log",
    benchmark:
        "logs/times/trial_summary/all.tsv"
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=lambda wildcards: tried_subjects(),
        code=script_digest("trial_summary.py"),
    script:
        "../scripts/trial_summary.py"


rule sampling_analysis:
    input:
        rules.sampling_summary.output,
        rules.trial_summary.output,
        facts=subject_facts,
    output:
        **section_outputs("sampling", "Adaptive sampling"),
        friedman="results/sampling/friedman.csv",
        nemenyi="results/sampling/nemenyi.csv",
        ranks="results/sampling/ranks.csv",
    log:
        "logs/sampling_analysis.log",
    benchmark:
        "logs/times/sampling_analysis/all.tsv"
    priority: 5
    conda:
        ENVIRONMENT
    # The report waits for this job alone, so its figures are drawn side by side.
    threads: 4
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        significance=SETTINGS.significance,
        code=script_digest("sampling_analysis.py"),
    script:
        "../scripts/sampling_analysis.py"
