"""Run the correct version twice, and keep the tests that can judge other versions."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.result import Result
from relest.execution.symptoms import EXCERPT_BYTES
from relest.execution.timeouts import TooManyTimeouts
from relest.guards.reference import BAD_ENDINGS, UNSTABLE, AgreedErrors, repeats, unfit_reference
from relest.progress import Progress, notice
from relest.subjects.running.audit import audit_sample
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.tables.results import Exclusion

DOUBTED_RUNS = 3
"""A test that an instrumented build gave another result must repeat itself this often, as it may do so once by luck."""
FEW_DOUBTED, FEW_DOUBTED_SHARE = 50, 0.05


@dataclass(frozen=True)
class Baseline:
    runs: list[Result]
    """The correct version's, one for each test in the pool."""
    kept: list[int]
    """The positions of the tests that are not left out."""
    excluded: list[Exclusion]
    allows_shortcuts: bool = True
    """False if their audit failed on the correct version, so that these runs are plain ones."""


def measure_baseline(
    harness: SubjectHarness, correct: Program, instrumented_runs: Callable[[], Sequence[Result]] = tuple
) -> Baseline:
    """`instrumented_runs` may give a run of each test on another build, which can stand in for its second."""
    subject, names = harness.subject, harness.pool.names
    progress = Progress(subject.name)

    def reporter(turn: str, count: int) -> Callable[[int], None]:
        title = f"the correct version's {turn} run"
        return lambda done: progress.report(lambda: f"{title}, test {min(done, count):,} of {count:,}")

    def run_again(positions: list[int]) -> None:
        positions = [position for position in positions if position not in reasons]
        second = judge_again(harness, correct, positions, progress=reporter("second", len(positions)))
        for position, result in zip(positions, second, strict=True):
            if not repeats(harness, first[position], result):
                reasons[position] = _flaw(harness, position, result) or UNSTABLE

    try:
        first = harness.run(
            correct, range(len(names)), excerpt_bytes=EXCERPT_BYTES, progress=reporter("first", len(names))
        )
        reasons = {
            position: reason for position, result in enumerate(first) if (reason := _flaw(harness, position, result))
        }
        # With scripts, only `judge_again` shows the tests that print process or file numbers.
        others = () if harness.pool.surroundings else instrumented_runs()
        sound = [position for position in range(len(names)) if position not in reasons]
        doubted = [at for at in sound if not (others and _agrees(harness, first[at], others[at]))]
        stands_in = bool(others) and len(doubted) <= max(FEW_DOUBTED, FEW_DOUBTED_SHARE * len(sound))
        for _ in range(DOUBTED_RUNS if stands_in else 0):
            run_again(doubted)
        # Where one test is flaky, others may have agreed by luck.
        if not stands_in or any(position in reasons for position in doubted):
            run_again(sound)
        if not _shortcuts_hold(harness, correct, first, reasons):
            notice(
                f"{subject.name}: the correct version gives a test another result when it is started plainly, "
                "so every version runs plainly, which is slower."
            )
            return replace(measure_baseline(harness.plain, correct), allows_shortcuts=False)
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
    agreed = AgreedErrors(harness)
    for position in kept:
        agreed.add(position, first[position])
    if remark := agreed.remark():
        notice(f"{subject.name}: {remark}")
    return Baseline(
        [result.excerpt(0) for result in first],
        kept,
        [Exclusion("test", names[at], reasons[at]) for at in sorted(reasons)],
    )


def _shortcuts_hold(harness: SubjectHarness, correct: Program, first: list[Result], flaws: dict[int, str]) -> bool:
    """Plain runs must repeat the results of the sound tests, and find the others unfit too."""
    runner = harness.open(correct)
    if not runner.takes_shortcuts:
        return True
    flawed = np.array(sorted(flaws), dtype=np.int64)
    sample = audit_sample(runner, "", np.setdiff1d(np.arange(len(first)), flawed), flawed)
    runs = dict(zip(sample, harness.plain.run(correct, sample, excerpt_bytes=EXCERPT_BYTES), strict=True))
    if not all(repeats(harness, first[at], run) for at, run in runs.items() if at not in flaws):
        return False
    cured = [at for at, run in runs.items() if at in flaws and not _flaw(harness, at, run)]
    # A flaky test may repeat itself by luck, but hardly all of them, and hardly so often.
    if not cured:
        return True
    later = (zip(cured, judge_again(harness.plain, correct, cured), strict=True) for _ in range(2 * DOUBTED_RUNS))
    return not all(repeats(harness, runs[at], run) for results in later for at, run in results)


def _agrees(harness: SubjectHarness, plain: Result, instrumented: Result) -> bool:
    """An instrumented run may have been given more time than a plain one."""
    return instrumented == plain and instrumented.seconds <= harness.limits.seconds


def judge_again(
    harness: SubjectHarness,
    correct: Program,
    positions: list[int],
    *,
    excerpt_bytes: int = 0,
    progress: Callable[[int], None] | None = None,
) -> list[Result]:
    """A sandbox numbers its processes and files alike in every batch, which one more test ahead upsets."""
    ahead = positions[:1] if harness.pool.surroundings else []
    return harness.run(correct, [*ahead, *positions], excerpt_bytes=excerpt_bytes, progress=progress)[len(ahead) :]


def _flaw(harness: SubjectHarness, position: int, result: Result) -> str | None:
    if harness.needs_reference:
        return unfit_reference(harness, position, result)
    if not (result.failed and harness.subject.spec.faults.given):
        return None  # Without faults the program is itself under assessment, and its failures are the result.
    return BAD_ENDINGS.get(result.status, "the correct version fails it")
