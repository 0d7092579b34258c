from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.atomic import write_json
    from relest.studies.sampling.cells import saved_cells
    from relest.studies.sampling.design import TrialPlan
    from relest.studies.sampling.trial_runs import grid_rows, verdict_rows

    plan, output = TrialPlan(**snakemake.params.plan), Path(snakemake.output[0])
    files = dict(snakemake.input.items())
    with saved_cells(output.with_name("trial-cells"), plan, files, Path(snakemake.log[0])) as (subject, cells):
        given = (subject, plan, snakemake.wildcards.reliability, cells)
        write_json(output, {"format": 1, "trial": verdict_rows(*given), "paper_grid": grid_rows(*given)})
