# A rule for each paper that is one job, under the name of the paper's folder.

from relest.execution.tool_versions import tool_version
from relest.files.trees import tree_digest
from relest.studies.papers import STUDIES_PACKAGE

for study, described in studies().items():
    if described.has_own_rules:
        continue

    rule:
        name:
            study
        input:
            matrices=matrices if described.uses_subjects else [],
            facts=subject_facts if described.uses_subjects else [],
        output:
            **section_outputs(study, described.title),
        log:
            f"logs/{study}.log",
        benchmark:
            f"logs/times/{study}/all.tsv"
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=2000,
            runtime=30,
        params:
            settings=settings("seed", "significance", study, *described.keys),
            sources=[tree_digest(ROOT / "subjects" / name / "source") for name in described.builds],
            runner=code_digest("relest.execution.runners.native") if described.builds else None,
            compiler=tool_version("cc") if described.builds and not uses_conda(workflow) else None,
            section=code_digest(f"{STUDIES_PACKAGE}.{study}.section"),
            code=script_digest("paper.py"),
        script:
            "../scripts/paper.py"
