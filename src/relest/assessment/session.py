"""An assessment under way: each outcome comes from the journal if it is there, and else from the target."""

from collections.abc import Callable
from pathlib import Path

from relest.assessment.batches import take_outcomes
from relest.assessment.estimate import Assessment, RunRound
from relest.assessment.journal import Journal
from relest.assessment.targets import Target
from relest.errors import InputError
from relest.execution.runner import TooManyTimeouts
from relest.progress import Progress

Estimate = Callable[[RunRound], Assessment]


class _Awaiting(Exception):
    def __init__(self, tests: list[str]) -> None:
        self.tests = tests


def run_to_end(target: Target, estimate: Estimate, journal: Journal) -> Assessment:
    progress = Progress(target.name)

    def record(position: int, failed: bool, remark: str | None) -> None:
        journal.record(target.tests[position], failed, remark)
        progress.report(f"{len(journal.outcomes):,} tests run, {sum(journal.outcomes.values()):,} failed")

    def run_round(positions: list[int]) -> list[bool]:
        new = [position for position in positions if target.tests[position] not in journal.outcomes]
        if target.replayed is not None:
            for position in new:
                journal.record(target.tests[position], bool(target.replayed[position]))
        elif new and target.live:
            target.live.run(new, record)
        return [journal.outcomes[target.tests[position]] for position in positions]

    try:
        found = estimate(run_round)
    except TooManyTimeouts as error:
        raise InputError(f"{target.name}: the program hangs. {error}") from None
    journal.finish()
    return found


def advance_by_hand(
    target: Target, estimate: Estimate, journal: Journal, outcomes: Path | None
) -> Assessment | list[str]:
    """Take in a table of outcomes, and return the answer or the tests that are needed next."""

    def run_round(positions: list[int]) -> list[bool]:
        tests = [target.tests[position] for position in positions]
        if awaited := [test for test in tests if test not in journal.outcomes]:
            raise _Awaiting(awaited)
        return [journal.outcomes[test] for test in tests]

    def replay() -> Assessment | list[str]:
        try:
            return estimate(run_round)
        except _Awaiting as waiting:
            return waiting.tests

    state = replay()
    if outcomes:
        take_outcomes(outcomes, set(state) if isinstance(state, list) else (), journal)
        state = replay()
    if isinstance(state, Assessment):
        journal.finish()
    return state
