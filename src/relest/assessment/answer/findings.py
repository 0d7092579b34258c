"""What the summary and the page both show."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from relest.assessment.releases import Releases
from relest.assessment.result import Assessment, Difference
from relest.assessment.saved.journal import Journal
from relest.assessment.session import Session
from relest.assessment.trials import Trials
from relest.execution.result import Status
from relest.sampling.population import Population
from relest.wording import lower_limit, number, percent, signed, signed_limits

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
    headline: str
    demonstrated: bool | None
    figures: Mapping[str, str]
    """The few that stand out."""
    rows: Mapping[str, str]
    """The answer as the command prints it."""
    failures_so_far: list[int]
    """After each distinct test, in the order in which they were drawn."""
    domains: list[Domain]
    """The most used first."""
    failures: list[Failure]
    """The most used first, and at most MOST_FAILURES_SHOWN."""
    failing: int
    """How many there are in all."""
    kind: str = "Failing tests"
    fixes: Sequence[str] = ()
    trace: Sequence[tuple[int, float]] = ()
    """How the bound rose, where it did."""
    target: float | None = None

    @property
    def reason(self) -> str:
        """Why the claim is not demonstrated, as a sentence, if the verdict's line says."""
        reason = next((text for text in self.rows.values() if text.startswith("not demonstrated: ")), "")[18:]
        return reason and f"{reason[0].upper()}{reason[1:]}."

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
    name, demonstrated = session.target.name, None if target is None else found.demonstrates(target)
    claim = f"{name}: a reliability of {target or 0:.10g} is {'' if demonstrated else 'not '}demonstrated"
    figures = {
        "Estimate": number(found.reliability),
        f"{percent(found.confidence)} lower bound": lower_limit(found.lower_bound),
        "Failures in tests run": f"{found.failures:,} in {found.tests_run:,}",
    }
    return Findings(
        f"Reliability of {name}" if target is None else claim,
        demonstrated,
        figures,
        rows,
        **_of_the_sample(session.trials, session.population, session.trials.failing),
        trace=found.trace if len(found.trace) > 1 else (),
        target=target,
    )


def gather_changes(releases: Releases, found: Difference, rows: Mapping[str, str]) -> Findings:
    verdict = "is demonstrated" if found.demonstrated else "is not demonstrated"
    figures = {
        "New − old": signed(found.difference),
        f"{percent(found.confidence)} lower bound": signed_limits(found.lower_bound, 0)[0],
        "Regressions in tests run": f"{len(found.regressions):,} in {found.tests_run:,}",
    }
    return Findings(
        f"{releases.new.target.name}: a loss of less than {found.margin:.10g} in reliability {verdict}",
        found.demonstrated,
        figures,
        rows,
        **_of_the_sample(releases.new, releases.plan.population, set(found.regressions)),
        kind="Regressions",
        fixes=found.fixes,
    )


def _of_the_sample(trials: Trials, population: Population, failing_tests: Collection[str]) -> dict[str, Any]:
    tests, drawn = trials.target.tests, np.array(list(trials.drawn.values()), dtype=int)
    failed = np.array([test in failing_tests for test in trials.drawn], dtype=bool)
    count = len(population.domain_names)
    use = np.bincount(population.domain, population.probability, count)
    sizes, run, failing = (np.bincount(population.domain[at], minlength=count) for at in (..., drawn, drawn[failed]))
    domains = [
        Domain(str(name), float(use[at]), run[at] / max(len(drawn), 1), int(sizes[at]), int(run[at]), int(failing[at]))
        for at, name in enumerate(population.domain_names)
    ]
    worst = sorted(drawn[failed].tolist(), key=lambda at: (-population.probability[at], at))[:MOST_FAILURES_SHOWN]
    failures = [_failure(tests[at], trials.target.input_of(at), trials.journal) for at in worst]
    so_far = list(accumulate(map(int, failed))) or [0]
    domains.sort(key=lambda domain: -round(domain.use, 12))
    return {"failures_so_far": so_far, "domains": domains, "failures": failures, "failing": len(failing_tests)}


def _failure(test: str, command: str, journal: Journal) -> Failure:
    if saved := journal.results.get(test):
        return Failure(test, command, saved.status, saved.output)
    return Failure(test, command, Status.FAILED, journal.remarks.get(test, ""))
