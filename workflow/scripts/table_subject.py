from pathlib import Path

from relest.jobs import job
from relest.subjects.results import write_results
from relest.subjects.table import read_subject_table

with job(snakemake):
    entry = snakemake.params.subject["entry"]
    table = read_subject_table(entry["path"], entry["name"])
    write_results(Path(snakemake.output.matrix).parent, table)
