"""A study's jobs as they start and finish: its stage, the share that is done and the time left."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

STAGES: dict[str, dict[str, float]] = {
    "Downloading the subjects' sources": {"download_sources": 3},
    "Building the subjects and running their tests": {
        "table_subject": 1,
        "build_subject": 4,
        "prepare_subject": 11,
        "probe_subject": 6,
        "run_versions": 7,
        "fault_matrix": 1.5,
        "features": 2,
        "scores": 1,
    },
    "Sampling with each technique": {"compile_selectors": 4, "replicate": 25, "trial": 12},
    "Analysing the results": {
        "subject_overview": 1,
        "sampling_summary": 1,
        "trial_summary": 1,
        "sampling_analysis": 20,
        "beta": 7,
        "sequential": 12,
        "effort": 4,
        "representativeness": 4,
        "left_out": 0.5,
    },
    "Writing the report": {"claims": 1, "report_page": 1, "all": 0},
}
"""Each stage's rules, with a rough guess of a job's seconds in the default study. Only the proportions matter."""
_GUESSES = {rule: seconds for rules in STAGES.values() for rule, seconds in rules.items()}
_OTHER_SECONDS = 5.0


@dataclass(frozen=True)
class Job:
    rule: str
    subject: str | None
    started: float

    def __str__(self) -> str:
        return f"{self.rule} ({self.subject})" if self.subject else self.rule


class Schedule:
    def __init__(self) -> None:
        self.planned: Counter[str] = Counter()
        self.is_whole = False
        self.running: dict[int, Job] = {}
        self.finished: Counter[str] = Counter()
        self._began: float | None = None

    def plan(self, jobs: Mapping[str, int], whole: bool) -> None:
        self.planned, self.is_whole = Counter(jobs), whole

    def start(self, number: int, job: Job) -> None:
        self.running[number] = job
        # The time that the downloads take says nothing of the rest.
        if self.is_whole and self._began is None:
            self._began = job.started

    def finish(self, number: int) -> None:
        if job := self.running.pop(number, None):
            self.finished[job.rule] += 1

    @property
    def stage(self) -> str:
        """Stages overlap. This is the first that has jobs left, so it never goes back."""
        left = self.planned - self.finished
        idle = "Finishing" if self.is_whole and self.finished else "Planning the study"
        return next((stage for stage, rules in STAGES.items() if left.keys() & rules), idle)

    @property
    def share_done(self) -> float | None:
        return _guess(self.finished) / _guess(self.planned) if self.is_whole and _guess(self.planned) else None

    def seconds_left(self, now: float) -> float | None:
        """At the rate at which the guessed work has got done so far. A running job counts as half done."""
        done = _guess(self.finished) + _guess(Counter(job.rule for job in self.running.values())) / 2
        if self._began is None or not (self.finished and done):
            return None
        return (now - self._began) * max(_guess(self.planned) - done, 0) / done


def _guess(jobs: Mapping[str, int]) -> float:
    return sum(_GUESSES.get(rule, _OTHER_SECONDS) * count for rule, count in jobs.items())
