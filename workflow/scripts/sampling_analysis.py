from pathlib import Path

from relest.jobs import job
from relest.studies.sampling.section import analyse

with job(snakemake):
    analyse(Path(snakemake.output.section).parent)
