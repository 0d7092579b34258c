from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.workflow.stages import finish_subject

    shards = [Path(shard) for shard in snakemake.input.shards]
    probes = Path(snakemake.input.probes) if snakemake.input.probes else None
    finish_subject(Path(snakemake.input.prepared), shards, Path(snakemake.output.matrix).parent, probes)
