"""Run the correct version twice, and keep the tests that can judge other versions."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from relest.errors import InputError
from relest.execution.driver.runner import TooManyTimeouts
from relest.execution.model import Ending, Observation, Program
from relest.execution.symptoms import EXCERPT_BYTES, fatal_exception, lacks_code, never_started, rejects_input
from relest.guards.reference import AgreedErrors
from relest.progress import Progress, notice
from relest.subjects.running.verdicts import PoolRunner, Verdict
from relest.subjects.tables.results import Exclusion

UNSTABLE = "the correct version disagrees with itself"
NOT_STARTED = "the correct version cannot start"
DOUBTED_RUNS = 3
"""A test that an instrumented build gave another result must repeat itself this often, as it may do so once by luck."""
FEW_DOUBTED, FEW_DOUBTED_SHARE = 50, 0.05
_MISSING_CLASS = re.compile(rb"NoClassDefFoundError: (\w+(?:/[\w$]+)+)")
BAD_ENDINGS = {
    Ending.TIMED_OUT: "the correct version times out",
    Ending.FLOODED: "the correct version's output passes the limit",
    Ending.SIGNALLED: "the correct version dies of a signal",
}


@dataclass(frozen=True)
class Baseline:
    runs: list[Observation]
    """The correct version's, one for each test in the pool."""
    failed: list[bool]
    """The oracle's verdicts on those runs."""
    kept: list[int]
    """The positions of the tests that are not left out."""
    excluded: list[Exclusion]


def measure_baseline(
    runner: PoolRunner, correct: Program, instrumented_runs: Callable[[], Sequence[Observation]] = tuple
) -> Baseline:
    """`instrumented_runs` may give a run of each test on another build, which can stand in for its second."""
    subject, names = runner.subject, runner.pool.names
    progress = Progress(subject.name)

    def reporter(turn: str, count: int) -> Callable[[int], None]:
        title = f"the correct version's {turn} run"
        return lambda done: progress.report(lambda: f"{title}, test {min(done, count):,} of {count:,}")

    def run_again(positions: list[int]) -> None:
        positions = [position for position in positions if position not in reasons]
        second = judge_again(runner, correct, positions, progress=reporter("second", len(positions)))
        for position, verdict in zip(positions, second, strict=True):
            if not repeats(runner, first[position], verdict):
                reasons[position] = _flaw(runner, position, verdict) or UNSTABLE

    try:
        first = runner.judge(
            correct, range(len(names)), excerpt_bytes=EXCERPT_BYTES, progress=reporter("first", len(names))
        )
        reasons = {
            position: reason for position, verdict in enumerate(first) if (reason := _flaw(runner, position, verdict))
        }
        # With scripts, only `judge_again` shows the tests that print process or file numbers.
        others = () if runner.pool.surroundings else instrumented_runs()
        sound = [position for position in range(len(names)) if position not in reasons]
        doubted = [at for at in sound if not (others and _agrees(runner, first[at].run, others[at]))]
        stands_in = bool(others) and len(doubted) <= max(FEW_DOUBTED, FEW_DOUBTED_SHARE * len(sound))
        for _ in range(DOUBTED_RUNS if stands_in else 0):
            run_again(doubted)
        # Where one test is flaky, others may have agreed by luck.
        if not stands_in or any(position in reasons for position in doubted):
            run_again(sound)
    except TooManyTimeouts as error:
        raise InputError(
            f"{subject.origin}: the correct version hangs ({error}). Mend it, or raise limits.seconds."
        ) from None
    kept = [position for position in range(len(names)) if position not in reasons]
    if not kept:
        reason, count = Counter(reasons.values()).most_common(1)[0]
        raise InputError(
            f"{subject.origin}: no test is left: on {count} of {len(names)}, {reason}. "
            "`relest check` shows what the program does on a few of them."
        )
    agreed = AgreedErrors(runner)
    for position in kept:
        agreed.add(position, first[position].run)
    if remark := agreed.remark():
        notice(f"{subject.name}: {remark}")
    return Baseline(
        [verdict.run.excerpt(0) for verdict in first],
        [verdict.failed for verdict in first],
        kept,
        [Exclusion("test", names[at], reasons[at]) for at in sorted(reasons)],
    )


def _agrees(runner: PoolRunner, plain: Observation, instrumented: Observation) -> bool:
    """An instrumented run may have been given more time than a plain one."""
    return instrumented == plain and instrumented.seconds <= runner.subject.spec.limits.seconds


def judge_again(
    runner: PoolRunner,
    correct: Program,
    positions: list[int],
    *,
    excerpt_bytes: int = 0,
    progress: Callable[[int], None] | None = None,
) -> list[Verdict]:
    """A sandbox numbers its processes and files alike in every batch, which one more test ahead upsets."""
    ahead = positions[:1] if runner.pool.surroundings else []
    return runner.judge(correct, [*ahead, *positions], excerpt_bytes=excerpt_bytes, progress=progress)[len(ahead) :]


def repeats(runner: PoolRunner, first: Verdict, second: Verdict) -> bool:
    """Whether the oracle cannot tell two runs of one test apart."""
    if runner.needs_reference:
        return first.run == second.run
    return (first.failed, first.run.ending) == (second.failed, second.run.ending)


def unfit_reference(runner: PoolRunner, position: int, run: Observation) -> str | None:
    """Why this run of the correct version, with an excerpt of its output, can judge no other version."""
    if run.ending is not Ending.EXITED:
        return BAD_ENDINGS[run.ending]
    if run.problem:
        return run.problem
    # JUnit reports this as an error like any other, and alike on every version.
    if (
        runner.subject.is_archived
        and runner.subject.spec.program.main_class
        and (missing := _MISSING_CLASS.search(run.stderr + run.stdout))
    ):
        return f"no jar has the class {missing[1].decode()} (name one with `flags: -cp`)"
    return broken_reference(runner, position, run)


def broken_reference(runner: PoolRunner, position: int, run: Observation) -> str | None:
    """Why agreeing with this run is no pass: the correct version did not come to do the test's work."""
    # SIR's pools hold a few tests whose input is missing or that throw, and their matrices count them as passes.
    if runner.subject.is_archived:
        return None
    if never_started(run) or lacks_code(run, runner.pool.tests[position]):
        return NOT_STARTED
    exception = fatal_exception(run)
    if exception and not rejects_input(exception):
        return f"the correct version dies of an uncaught {exception.name}"
    return None


def _flaw(runner: PoolRunner, position: int, verdict: Verdict) -> str | None:
    if runner.needs_reference:
        return unfit_reference(runner, position, verdict.run)
    if not (verdict.failed and runner.subject.spec.faults.given):
        return None  # Without faults the program is itself under assessment, and its failures are the result.
    return BAD_ENDINGS.get(verdict.run.ending, "the correct version fails it")
