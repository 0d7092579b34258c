"""Where a command's outcomes are saved, and which attempt it is."""

import argparse
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from relest.assessment.saved.attempts import Attempt, attempt_in, earlier_attempts, earlier_journals, next_attempt
from relest.assessment.saved.events import without_met_events
from relest.assessment.saved.journal import Journal
from relest.assessment.saved.migrations import identity_as_first_read
from relest.assessment.saved.opening import open_journal
from relest.assessment.targets.target import Target
from relest.cli._options import STATE_FOLDER
from relest.progress import notice
from relest.sampling.population import Population
from relest.wording import counted


@dataclass(frozen=True)
class Begun:
    """What a method needs to know of the attempt that it begins or resumes."""

    journal: Journal
    request: Mapping[str, Any]
    attempt: Attempt
    confidence: float
    population: Population


@contextmanager
def saving(
    arguments: argparse.Namespace,
    target: Target,
    population: Population,
    request: Mapping[str, Any],
    seed: int,
    by_hand: bool = False,
) -> Iterator[Begun]:
    """`request` has the settings that name the saved assessment, and `seed` is that of a first attempt."""
    request = {**request, **({"outcomes": "varying"} if arguments.varying else {})}

    def begun(journal: Journal) -> Begun:
        attempt = attempt_in(journal.header, seed)
        attempt = replace(attempt, spends_risk=attempt.spends_risk or arguments.spend_risk)
        return Begun(journal, request, attempt, attempt.confidence(arguments.confidence), population)

    if not (target.live or by_hand or arguments.state):
        yield begun(Journal())
        return
    path = arguments.state or STATE_FOLDER / f"{target.name}-{'-'.join(map(str, request.values()))}.jsonl"
    identity = {**target.identity(population), **request}
    family = None if arguments.state else f"{target.name}-{request['technique']}-"

    def new_attempt() -> Attempt:
        earlier, is_given = list(earlier_attempts(path, family, seed)), arguments.seed is not None
        attempt = next_attempt(
            earlier, seed, keeps_seed=is_given or target.sees_program, spends_risk=arguments.spend_risk
        )
        if request["seed"] != "own" and any(one.met_failures and one.attempt.seed == attempt.seed for one in earlier):
            notice(
                "warning: an earlier attempt met failures, and this seed draws the same tests. If you have mended "
                "those, give another --seed: a program looks too good on the tests that it was mended for."
            )
        return attempt

    with open_journal(
        path,
        identity,
        new_attempt=new_attempt,
        given_seed=arguments.seed,
        restart=arguments.restart,
        replace_finished=not arguments.state,
        circumstances=target.circumstances,
        setup=None if by_hand else target.setup,
        as_first_read=lambda: identity_as_first_read(target, arguments.profile),
    ) as journal:
        if population.log:
            others = earlier_journals(path, None if arguments.state else f"{target.name}-")
            mended = (
                lines for was, lines in others if not target.sees_program or was.get("program") != identity["program"]
            )
            population = replace(population, log=(log := without_met_events(population.log, journal, mended)))
            if len(log.met):
                notice(f"earlier attempts met {len(log.met):,} of the log's {counted(log.size, 'event')}.")
        yield begun(journal)
