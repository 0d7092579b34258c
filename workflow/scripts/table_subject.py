from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.config.subjects import SubjectEntry
    from relest.loading.locate import locate
    from relest.subjects.tables.results import write_results
    from relest.subjects.tables.table import read_located

    table = read_located(locate(SubjectEntry(**snakemake.params.subject["entry"])))
    write_results(Path(snakemake.output.matrix).parent, table)
