from pathlib import Path

from relest.config.studies import RepresentativenessSettings
from relest.config.subjects import ExecutionSettings
from relest.jobs import job
from relest.studies.representativeness import write_section
from relest.studies.subjects import Measured

with job(snakemake):
    given = snakemake.params.settings
    write_section(
        map(Measured.read, snakemake.input.matrices),
        RepresentativenessSettings(**given["representativeness"]),
        ExecutionSettings(**given["execution"]),
        given["profiles"],
        given["seed"],
        Path(snakemake.output.section).parent,
    )
