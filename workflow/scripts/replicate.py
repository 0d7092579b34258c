from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.atomic import write_json
    from relest.studies.sampling.cells import saved_cells
    from relest.studies.sampling.design import ProfileErrorPlan
    from relest.studies.sampling.one_round import one_round_rows
    from relest.studies.sampling.runs import run_part
    from relest.studies.sampling.wrong_profiles import profile_error_rows

    plan, output = ProfileErrorPlan(**snakemake.params.plan), Path(snakemake.output[0])
    files = dict(snakemake.input.items())
    with saved_cells(output.with_name("cells"), plan, files, Path(snakemake.log[0])) as (subject, cells):
        given = (subject, plan, int(snakemake.wildcards.part), snakemake.params.parts, cells)
        tables = {"rows": run_part, "profile_error": profile_error_rows, "one_round": one_round_rows}
        write_json(output, {"format": 2} | {name: list(rows(*given)) for name, rows in tables.items()})
