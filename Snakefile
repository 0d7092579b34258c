from snakemake.utils import min_version

from relest.workflow.events import post_events
from relest.workflow.jobs import root_of

min_version("9.27")

ROOT = root_of(workflow.current_basedir)


configfile: ROOT / "config" / "config.yaml"


report: "workflow/report/study.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/subjects.smk"
include: "workflow/rules/sampling.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/provenance.json",
        all_features,


post_events(workflow, sections=[f"results/{part}/section.json" for part in SECTIONS])


onstart:
    lift_default_rate_limit(workflow.scheduler)
    with plain_errors():
        lock_study(Path(".snakemake"))


onsuccess:
    if Path("results/report.html").exists():
        print(f"relest: the report is {Path('results/report.html').absolute()}", file=sys.stderr)
