# The ledger of claims, and the page that gathers all results.

from relest.reporting.provenance import shareable, software

STUDIES = [study for study in studies() if study in SETTINGS.studies]
USES_SUBJECTS = any(studies()[study].uses_subjects for study in STUDIES)
SECTIONS = ["overview"] * USES_SUBJECTS + STUDIES


rule subject_overview:
    input:
        subject_facts,
    output:
        **section_outputs("overview", "The subjects"),
    log:
        "logs/subject_overview.log",
    benchmark:
        "logs/times/subject_overview/all.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=lambda wildcards: available_subjects(),
        code=script_digest("subject_overview.py"),
    script:
        "../scripts/subject_overview.py"


rule claims:
    input:
        [f"results/{study}/section.json" for study in STUDIES],
    output:
        claims=report("results/claims.csv", caption="../report/claims.rst", category="Claims"),
        numbers=report("results/claim_values.csv", caption="../report/claim_values.rst", category="Claims"),
    log:
        "logs/claims.log",
    benchmark:
        "logs/times/claims/all.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=list(studies()),
        code=script_digest("claims.py"),
    script:
        "../scripts/claims.py"


rule report_page:
    input:
        sections=[f"results/{part}/section.json" for part in SECTIONS],
        # Listed so that a deleted folder is made again.
        folders=[f"results/{part}/{kind}" for part in SECTIONS for kind in ("figures", "tables")],
        claims="results/claims.csv",
        numbers="results/claim_values.csv",
        facts=subject_facts if USES_SUBJECTS else [],
        left_out=["results/subjects/left_out.csv"] * USES_SUBJECTS,
    output:
        page=report("results/report.html", caption="../report/report.rst", category="Report"),
        provenance="results/provenance.json",
    log:
        "logs/report_page.log",
    benchmark:
        "logs/times/report_page/all.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        config=shareable(SETTINGS.model_dump(mode="json", exclude_none=True), SEARCHED),
        software=software(),
        inputs=subject_digests,
        parts=["overview", *studies()],
        # An earlier run's matrix or features may be this one's input.
        sources=[str(path) for path in CATALOGUE.sources()],
        code=script_digest("report_page.py"),
    script:
        "../scripts/report_page.py"
