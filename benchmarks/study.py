"""The whole study: cold, with nothing to do, and after an edit; and its critical path."""

import os
import tempfile
from functools import cache
from pathlib import Path

import yaml

from benchmarks.measurement import Measurement
from benchmarks.workflow import job_records, run_workflow
from relest.resources import workflow_root

Job = tuple[str, ...]
"""A rule, then a subject or `all`, and perhaps a part."""

OTHER_STUDIES = ("beta", "effort", "representativeness")
WAITS_FOR = {
    "prepare_subject": ("build_subject",),
    "probe_subject": ("build_subject",),
    "run_versions": ("prepare_subject", "probe_subject"),
    "fault_matrix": ("run_versions",),
    "features": ("prepare_subject",),
    "replicate": ("fault_matrix", "features", "compile_selectors"),
    "trial": ("fault_matrix", "compile_selectors"),
    "sampling_summary": ("replicate",),
    "trial_summary": ("trial",),
    "sampling_analysis": ("sampling_summary", "trial_summary"),
    **dict.fromkeys((*OTHER_STUDIES, "subject_overview"), ("fault_matrix",)),
    "claims": ("sampling_analysis", "sequential", *OTHER_STUDIES),
    "report_page": ("claims", "subject_overview"),
}


def measure() -> list[Measurement]:
    """RELEST_EARLIER may name a checkout of an earlier release, after its `make env`, as the cold study's baseline."""
    quick, given = (
        yaml.safe_load((workflow_root() / "config" / name).read_text()) for name in ("quick.yaml", "config.yaml")
    )
    edits = {
        "With the budget 900 added": {"budgets": [*given["budgets"], 900]},
        "With the budget 250 added": {"budgets": [*given["budgets"], 250]},
        "With a budget removed": {"budgets": given["budgets"][:-1]},
        "With the technique srswr added": {"techniques": [*given["techniques"], "srswr"]},
    }
    with tempfile.TemporaryDirectory() as temporary:
        scratch, earlier, edited = Path(temporary), None, {}
        if checkout := os.environ.get("RELEST_EARLIER"):
            config = {"cache": str(scratch / "earlier cache"), "strict": True}
            earlier = run_workflow(scratch / "earlier", config, checkout=Path(checkout).absolute())
        default, folder = {"cache": str(scratch / "cache"), "strict": True}, scratch / "default"
        cold = run_workflow(folder, default)
        times, memory = job_records(folder, "s"), max(job_records(folder, "max_rss").values())
        idle = run_workflow(folder, default)
        for name, edit in edits.items():
            edited[name] = run_workflow(folder, default | edit)
            run_workflow(folder, default)
        grep = run_workflow(scratch / "grep", {"subjects": ["grep"], "cache": str(scratch / "grep cache")})
        bundled = run_workflow(scratch / "quick", quick)
    path = critical_path(times)
    steps = ", ".join(f"{'/'.join(job).removesuffix('/all')} {times[job]:.0f}" for job in path)
    return [
        Measurement("The default study, from a cold cache", cold, earlier, "s", "1 or more" if earlier else "420 s"),
        Measurement("Its largest job", memory, None, "MB", "2,000 MB"),
        Measurement(
            f"Its critical path ({steps}), against all {len(times)} jobs in a row",
            sum(times[job] for job in path),
            sum(times.values()),
            "s",
            "7 or more",
        ),
        Measurement("Again, with nothing to do", idle, None, "s", "5 s"),
        *(
            Measurement(f"{name}, against the cold study", took, cold, "s", "10 or more")
            for name, took in edited.items()
        ),
        Measurement("The study of grep alone, from a cold cache", grep, None, "s", "300 s"),
        Measurement("The quick study", bundled, None, "s", "90 s"),
    ]


def critical_path(times: dict[Job, float]) -> list[Job]:
    """The chain of jobs, each waiting for the one before, that takes longest."""

    def waits(job: Job, other: Job) -> bool:
        return other[0] in WAITS_FOR.get(job[0], ()) and (job[1] == other[1] or "all" in (job[1], other[1]))

    def length(chain: list[Job]) -> float:
        return sum(times[job] for job in chain)

    @cache
    def chain_to(job: Job) -> list[Job]:
        return [*max((chain_to(other) for other in times if waits(job, other)), key=length, default=[]), job]

    return max(map(chain_to, times), key=length)
