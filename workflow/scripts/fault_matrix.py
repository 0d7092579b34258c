from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.workflow.stages import finish_subject

    shards = [Path(shard) for shard in snakemake.input.shards]
    probes = Path(snakemake.input.probes) if snakemake.input.probes else None
    folder, entry = Path(snakemake.output.matrix).parent, snakemake.params.subject["entry"]
    finish_subject(Path(snakemake.input.prepared), shards, folder, probes, entry)
