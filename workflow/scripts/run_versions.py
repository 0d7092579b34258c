from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.workflow.stages import run_shard

    shard, shards = int(snakemake.wildcards.shard), snakemake.params.shards
    probes = Path(snakemake.input.probes) if snakemake.input.probes else None
    run_shard(Path(snakemake.input.prepared), shard, shards, Path(snakemake.output[0]), probes)
