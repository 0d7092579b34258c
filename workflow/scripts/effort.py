from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.config.studies import EffortSettings
    from relest.studies.effort import write_section
    from relest.studies.evidence import VerdictBasis
    from relest.studies.subjects import StudySubject

    given, folder = snakemake.params.settings, Path(snakemake.output.section).parent
    subjects = map(StudySubject.read, snakemake.input.matrices)
    write_section(
        subjects, EffortSettings(**given["effort"]), given["profiles"], given["seed"], folder, VerdictBasis.of(given)
    )
