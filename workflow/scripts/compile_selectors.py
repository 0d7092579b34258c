from relest.jobs import job
from relest.sampling.precompile import precompile

with job(snakemake):
    precompile(snakemake.params.selectors)
