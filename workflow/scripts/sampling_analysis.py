import json
from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.studies.sampling.section import analyse

    facts = [json.loads(Path(path).read_bytes()) for path in snakemake.input.facts]
    folder = Path(snakemake.output.section).parent
    kept = folder.parents[1] / "work" / ".figures"  # Within a module's prefix, if there is one.
    analyse(folder, facts, snakemake.params.significance, snakemake.threads, kept)
