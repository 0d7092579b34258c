"""The whole study: cold, with nothing to do, and with other budgets; and its critical path."""

import tempfile
from pathlib import Path

import yaml

from benchmarks.measurement import Measurement
from benchmarks.workflow import job_records, run_workflow
from relest.resources import workflow_root

OF_A_SUBJECT = ("prepare_subject", "run_versions", "fault_matrix", "replicate")
AT_THE_END = ("sampling_summary", "sampling_analysis", "claims", "report_page")


def measure() -> list[Measurement]:
    quick = yaml.safe_load((workflow_root() / "config" / "quick.yaml").read_text())
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        default, folder = {"cache": str(scratch / "cache"), "strict": True}, scratch / "default"
        cold = run_workflow(folder, default)
        times, memory = job_records(folder, "s"), max(job_records(folder, "max_rss").values())
        idle = run_workflow(folder, default)
        changed = run_workflow(folder, default | {"budgets": list(range(150, 900, 100))})
        grep = run_workflow(scratch / "grep", {"subjects": ["grep"], "cache": str(scratch / "grep cache")})
        bundled = run_workflow(scratch / "quick", quick)
    subject, path = critical_path(times)
    steps = ", ".join(f"{rule} {seconds:.0f}" for rule, seconds in path.items())
    return [
        Measurement("The default study, from a cold cache", cold, None, "s", "480 s"),
        Measurement("Its largest job", memory, None, "MB", "2,000 MB"),
        Measurement(
            f"Its critical path ({subject}: {steps}), against all {len(times)} jobs in a row",
            sum(path.values()),
            sum(times.values()),
            "s",
            "8 cores kept busy",
        ),
        Measurement("Again, with nothing to do", idle, None, "s", "5 s"),
        Measurement("Again, with other budgets", changed, None, "s", "120 s"),
        Measurement("The study of grep alone, from a cold cache", grep, None, "s", "300 s"),
        Measurement("The quick study", bundled, None, "s", "90 s"),
    ]


def critical_path(times: dict[tuple[str, ...], float]) -> tuple[str, dict[str, float]]:
    """The subject whose chain of jobs is longest, and the longest job of each rule on that chain."""

    def longest(*key: str) -> float:
        return max(seconds for job, seconds in times.items() if job[: len(key)] == key)

    subjects = [job[1] for job in times if job[0] == OF_A_SUBJECT[0]]
    chains = {subject: {rule: longest(rule, subject) for rule in OF_A_SUBJECT} for subject in subjects}
    slowest = max(chains, key=lambda subject: sum(chains[subject].values()))
    return slowest, chains[slowest] | {rule: longest(rule) for rule in AT_THE_END}
