"""Run a subject's pytest suite on one of its versions."""

from collections.abc import Callable, Sequence

from relest.execution.model import Ending, Observation, Program
from relest.execution.result import RunnerVerdict, Status
from relest.execution.runners.pytest.worker import CollectionError
from relest.execution.settings import ExecutionSettings
from relest.execution.timeouts import TooManyTimeouts
from relest.subjects.description.model import Pool, Subject
from relest.subjects.pools.pytest_pool import open_suite

# A version's test counts as hung once it takes this much longer than on the correct version.
SLOWDOWN = 20
SHORTEST_SECONDS = 5.0


def run_pytest(
    subject: Subject,
    pool: Pool,
    settings: ExecutionSettings,
    program: Program,
    positions: Sequence[int],
    reference: Sequence[Observation] | None = None,
    progress: Callable[[int], None] | None = None,
    on_result: Callable[[int, Observation], None] | None = None,
) -> list[Observation]:
    """A run for each position, with exit status 0 for a pass. `reference` holds the correct version's."""
    asked = [pool.names[position] for position in positions]
    usual = {test: run.seconds for test, run in zip(asked, reference or (), strict=False)}
    # A test's outcome can depend on those before it, so every version's whole run has the same tests.
    tests = pool.names if 2 * len(asked) > len(pool.names) else asked
    wanted = {test: index for index, test in enumerate(asked)}
    verdicts: dict[str, RunnerVerdict] = {}
    hangs: list[float] = []

    def take(test: str, verdict: RunnerVerdict) -> None:
        if test not in wanted:
            return
        verdicts[test] = verdict
        if on_result:
            on_result(wanted[test], _observation(verdict))
        if progress:
            progress(len(verdicts))
        if verdict.status is Status.HUNG:
            hangs.append(verdict.seconds)
            if sum(hangs) > subject.spec.limits.hang_seconds and len(verdicts) < len(asked):
                raise TooManyTimeouts(
                    f"It timed out on {len(hangs)} of the {len(verdicts)} tests run, which took it past "
                    f"`limits.hang_seconds` ({subject.spec.limits.hang_seconds:g}). Raise that to measure it."
                )

    with open_suite(subject, program, settings) as suite:

        def patience(test: str) -> float:
            if test in wanted and test not in usual:
                return suite.seconds
            return min(suite.seconds, max(SHORTEST_SECONDS, SLOWDOWN * usual.get(test, 0)))

        try:
            suite.collect(pool.collected)
        except CollectionError as error:
            for test in asked:
                take(test, RunnerVerdict(Status.ERROR, str(error)))
        else:
            suite.run(tests, take, last=True, patience=patience)
    return [_observation(verdicts[test]) for test in asked]


def _observation(verdict: RunnerVerdict) -> Observation:
    return Observation(
        Ending.TIMED_OUT if verdict.status is Status.HUNG else Ending.EXITED,
        verdict.status.encode(),
        status=int(verdict.failed),
        stderr=verdict.output.encode(errors="backslashreplace"),
        seconds=verdict.seconds,
    )
