from pathlib import Path

from relest.jobs import job
from relest.studies.overview import describe_subjects

with job(snakemake):
    describe_subjects([Path(facts) for facts in snakemake.input], Path(snakemake.output.section).parent)
