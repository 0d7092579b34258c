from pathlib import Path

from relest.jobs import job
from relest.subjects.stages import run_share

with job(snakemake):
    share, shares = int(snakemake.wildcards.share), snakemake.params.shares
    run_share(Path(snakemake.input[0]), share, shares, Path(snakemake.output[0]))
