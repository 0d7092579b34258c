from pathlib import Path

from relest.workflow.jobs import job

with job(snakemake):
    from relest.plug_ins import load_plug_in
    from relest.studies.papers import STUDIES_PACKAGE
    from relest.studies.subjects import StudySubject

    folder = Path(snakemake.output.section).parent
    section = load_plug_in(STUDIES_PACKAGE, f"{folder.name}.section")
    section.write_section(map(StudySubject.read, snakemake.input.matrices), snakemake.params.settings, folder)
