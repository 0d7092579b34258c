from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.config.studies import RepresentativenessSettings
    from relest.execution.settings import ExecutionSettings
    from relest.studies.evidence import VerdictBasis
    from relest.studies.representativeness import write_section
    from relest.studies.subjects import StudySubject

    given = snakemake.params.settings
    write_section(
        map(StudySubject.read, snakemake.input.matrices),
        RepresentativenessSettings(**given["representativeness"]),
        ExecutionSettings(**given["execution"]),
        given["profiles"],
        given["seed"],
        Path(snakemake.output.section).parent,
        VerdictBasis.of(given),
    )
