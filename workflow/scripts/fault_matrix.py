from pathlib import Path

from relest.jobs import job
from relest.subjects.stages import finish_subject

with job(snakemake):
    shares = [Path(share) for share in snakemake.input.shares]
    finish_subject(Path(snakemake.input.prepared), shares, Path(snakemake.output.matrix).parent)
