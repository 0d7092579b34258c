"""What the summary and the page both show."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from relest.assessment.result import Assessment
from relest.assessment.saved.journal import Journal
from relest.assessment.session import Session
from relest.execution.result import Status

MOST_FAILURES_SHOWN = 50


@dataclass(frozen=True)
class Domain:
    name: str
    use: float
    """Its share of the profile."""
    sample: float
    """Its share of the distinct tests that were run."""
    tests: int
    run: int
    failed: int


@dataclass(frozen=True)
class Failure:
    test: str
    command: str
    status: str
    output: str


@dataclass(frozen=True)
class Findings:
    name: str
    found: Assessment
    target: float | None
    rows: Mapping[str, str]
    """The answer as the command prints it."""
    failures_so_far: list[int]
    """After each distinct test, in the order in which they were drawn."""
    domains: list[Domain]
    """The most used first."""
    failures: list[Failure]
    """The most used first, and at most MOST_FAILURES_SHOWN."""

    @property
    def demonstrated(self) -> bool | None:
        return None if self.target is None else self.found.demonstrates(self.target)

    @property
    def headline(self) -> str:
        if self.target is None:
            return f"Reliability of {self.name}"
        return f"{self.name}: a reliability of {self.target:.10g} is {'' if self.demonstrated else 'not '}demonstrated"

    def main_domains(self, most: int) -> list[Domain]:
        """At most `most`, of which the last may stand for all the rest."""
        if len(self.domains) <= most:
            return self.domains
        # A domain with failures is worth a row, however little it is used.
        ranked = sorted(self.domains, key=lambda domain: not domain.failed)
        shown, rest = sorted(ranked[: most - 1], key=self.domains.index), ranked[most - 1 :]
        others = Domain(
            f"{len(rest):,} other domains",
            use=sum(domain.use for domain in rest),
            sample=sum(domain.sample for domain in rest),
            tests=sum(domain.tests for domain in rest),
            run=sum(domain.run for domain in rest),
            failed=sum(domain.failed for domain in rest),
        )
        return [*shown, others]


def gather(session: Session, found: Assessment, target: float | None, rows: Mapping[str, str]) -> Findings:
    tests, population = session.target.tests, session.population
    drawn = np.array(list(session.drawn.values()), dtype=int)
    failed = np.array([session.journal.outcomes[test] for test in session.drawn], dtype=bool)
    count = len(population.domain_names)
    use = np.bincount(population.domain, population.probability, count)
    sizes, run, failing = (np.bincount(population.domain[at], minlength=count) for at in (..., drawn, drawn[failed]))
    domains = [
        Domain(str(name), float(use[at]), run[at] / len(drawn), int(sizes[at]), int(run[at]), int(failing[at]))
        for at, name in enumerate(population.domain_names)
    ]
    worst = sorted(drawn[failed].tolist(), key=lambda at: (-population.probability[at], at))[:MOST_FAILURES_SHOWN]
    commands = session.target.described.get("command")
    failures = [_failure(tests[at], commands[at] if commands else "", session.journal) for at in worst]
    so_far = list(accumulate(map(int, failed)))
    domains.sort(key=lambda domain: -round(domain.use, 12))
    return Findings(session.target.name, found, target, rows, so_far, domains, failures)


def _failure(test: str, command: str, journal: Journal) -> Failure:
    if saved := journal.results.get(test):
        return Failure(test, command, saved.status, saved.output)
    return Failure(test, command, Status.FAILED, journal.remarks.get(test, ""))
