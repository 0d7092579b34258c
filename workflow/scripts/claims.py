from relest.workflow.jobs import job

with job(snakemake):
    from relest.files.tables import write_csv
    from relest.reporting.section import read_section
    from relest.studies.claims import LedgerEntry, Value, ledger, listed_values

    measures = {section.folder.name: section.measures for section in map(read_section, snakemake.input)}
    write_csv(snakemake.output.claims, LedgerEntry._fields, ledger(measures))
    write_csv(snakemake.output.numbers, Value._fields, listed_values(measures))
