from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.studies.sampling.summary import gather, gather_profile_errors

    folder, parts = Path(snakemake.output.summary).parent, [Path(part) for part in snakemake.input.parts]
    gather(parts, folder)
    gather_profile_errors(parts, folder)
