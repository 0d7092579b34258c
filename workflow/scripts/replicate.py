from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.atomic import write_json
    from relest.studies.sampling.runs import Plan, run_part
    from relest.studies.subjects import StudySubject

    subject, plan = (
        StudySubject.read(snakemake.input.matrix, snakemake.input.scores or None),
        Plan(**snakemake.params.plan),
    )
    rows = run_part(subject, plan, int(snakemake.wildcards.part), snakemake.params.parts)
    write_json(snakemake.output[0], {"format": 1, "rows": rows})
