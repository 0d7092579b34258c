from pathlib import Path

from relest.jobs import job
from relest.studies.sampling.summary import gather

with job(snakemake):
    gather([Path(part) for part in snakemake.input], Path(snakemake.output.summary).parent)
