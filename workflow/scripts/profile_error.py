from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.atomic import write_json
    from relest.studies.sampling.design import ProfileErrorPlan
    from relest.studies.sampling.one_round import one_round_rows
    from relest.studies.sampling.wrong_profiles import profile_error_rows
    from relest.studies.subjects import StudySubject

    subject = StudySubject.read(snakemake.input.matrix, snakemake.input.scores or None)
    plan = ProfileErrorPlan(**snakemake.params.plan)
    rows = {"profile_error": list(profile_error_rows(subject, plan)), "one_round": list(one_round_rows(subject, plan))}
    write_json(snakemake.output[0], {"format": 1, **rows})
