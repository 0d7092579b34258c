from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.studies.sampling.summary import gather, gather_profile_errors

    folder = Path(snakemake.output.summary).parent
    gather([Path(part) for part in snakemake.input.parts], folder)
    gather_profile_errors([Path(part) for part in snakemake.input.profile_errors], folder)
