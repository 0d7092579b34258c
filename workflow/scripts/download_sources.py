from pathlib import Path

from relest.jobs import job
from relest.subjects.catalogue import download_sources

with job(snakemake):
    params = snakemake.params
    download_sources(
        params.archives,
        Path(snakemake.output[0]),
        others=params.others,
        strict=params.strict,
        cache=params.cache,
        mirror=params.mirror,
    )
