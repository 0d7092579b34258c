"""The interface that every kind of runner has, and the harness through which the rest of relest uses them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Literal, Self

from relest.execution import runners
from relest.execution.model import Limits, Oracle, Program
from relest.execution.pool import Pool
from relest.execution.result import OnResult, Result
from relest.execution.settings import ExecutionSettings
from relest.execution.tool_versions import C_COMPILERS
from relest.plug_ins import load_plug_in, plug_in_names

OracleKind = Literal["reference", "expected", "exit_status"]


class Runner(ABC):
    """Runs a pool's tests on one program. Each module of `relest.execution.runners` names one as `RUNNER`.

    The contract, which tests/execution/test_contract.py holds every runner to:

    - Each test that is asked for gets a result. Only one that ran to its end, and was right, is PASSED.
    - A test that crashes, hangs or floods its output costs no other test its result.
    - A test that cannot be found is no pass.
    - If the program cannot start, the runner raises InputError, or its results say so and the guards refuse them.
    - Whatever it starts has ended once it is closed.

    The attributes tell the rest of relest all that it needs to know of the kind.
    """

    tools: ClassVar[tuple[str, ...]] = ()
    """Commands that must be on PATH."""
    compilers: ClassVar[tuple[str, ...]] = C_COMPILERS
    """Those that a build command which names none is likely to call."""
    overhead_mb: ClassVar[int] = 0
    """Memory that a test needs beyond `limits.memory_mb`."""
    usual_seconds: ClassVar[float] = 60.0
    """A test's time limit, where the user gives none."""
    audited_tests: ClassVar[int | None] = None
    """How many tests audit a version, where a plain run is too slow for the usual number."""
    lists_tests: ClassVar[bool] = False
    """Whether `list_tests` gives the pool."""
    isolates_tests: ClassVar[bool] = False
    """Whether each test starts from a clean folder and process, so that tests may run side by side and in any order."""

    def __init__(self, program: Program, harness: "Harness") -> None:
        """Starts nothing yet."""
        self.program, self.harness, self.pool = program, harness, harness.pool

    @property
    def runs_machine_code(self) -> bool:
        """Whether sanitizers, block coverage and memory addresses concern the program."""
        return False

    @property
    def may_load_copies(self) -> bool:
        """Whether tests could load another copy of the program's files, unseen by the runner."""
        return any(test.script is not None for test in self.pool.tests)

    @property
    def takes_shortcuts(self) -> bool:
        """Whether tests are started otherwise than by hand, which `settings.fast` allows. An audit must follow."""
        return False

    @abstractmethod
    def run(
        self,
        positions: Sequence[int],
        on_result: OnResult,
        *,
        reference: Sequence[Result] | None = None,
        excerpt_bytes: int = 0,
        last: bool = False,
    ) -> None:
        """Run the tests at these positions of the pool, and tell each result as soon as it is final.

        `reference` holds the correct version's results of the same tests. With `excerpt_bytes`, outputs are kept,
        but cut to that size. `last` says that no call follows, not even of `finish`.
        """

    def finish(self, on_result: OnResult) -> None:  # noqa: B027
        """After the last round. If what all tests share fails now, take their passes back and raise InputError."""

    def rerun_in_order(self, positions: Sequence[int], on_result: OnResult) -> bool:
        """Run these afresh as a whole run would, and tell the results of the tests before them too.

        Returns False, and runs nothing, if the runner knows of no such order.
        """
        return False

    def list_tests(self) -> Pool:
        raise NotImplementedError

    def environment(self) -> list[str]:
        """Digests of what the outcomes depend on besides the program's files and the tools."""
        return []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:  # noqa: B027
        pass


def runner_names() -> list[str]:
    return plug_in_names(runners.__name__)


def runner_named(name: str) -> type[Runner]:
    return load_plug_in(runners.__name__, name).RUNNER


@dataclass(frozen=True, kw_only=True)
class Harness:
    """A pool, with all that is needed to run it on any version of a program and to judge the runs."""

    pool: Pool
    name: str = ""
    origin: Path | str = ""
    """What a message about the pool or the program names."""
    judged_by: OracleKind = "reference"
    compared: Oracle = Oracle()  # noqa: RUF009 (the settings are frozen)
    limits: Limits = Limits()  # noqa: RUF009
    settings: ExecutionSettings = ExecutionSettings()  # noqa: RUF009
    jobs: int = 1
    trace_bytes: int = 0
    """If given, descriptor 198 of each test is a zeroed file of that size, which comes back as `Result.trace`."""
    is_archived: bool = False
    """Whether the pool is a published one, whose few broken tests nobody can mend."""
    undo_changes: Callable[[], None] | None = None
    """For a runner in the user's project to call between its processes. It raises if their results cannot stand."""
    witness: Path | None = None
    """Where such a runner may list the files that its tests write, each path ended by a zero byte."""

    @property
    def needs_reference(self) -> bool:
        return self.judged_by == "reference"

    @property
    def plain(self) -> Self:
        """The same without shortcuts: each test starts as it would by hand."""
        return replace(self, settings=self.settings.model_copy(update={"fast": False}))

    def open(self, program: Program) -> Runner:
        return runner_named(program.runner)(program, self)

    def run(
        self,
        program: Program,
        positions: Sequence[int],
        reference: Sequence[Result] | None = None,
        *,
        excerpt_bytes: int = 0,
        progress: Callable[[int], None] | None = None,
        on_result: OnResult | None = None,
    ) -> list[Result]:
        """One batch, with a runner of its own. Threads may call this at once.

        Under the oracle `reference`, a program that is given no `reference` is taken for the correct version.
        `progress` is told how many tests have run. Raises TooManyTimeouts if hangs cost over `limits.hang_seconds`.
        """
        results: dict[int, Result] = {}

        def take(position: int, result: Result) -> None:
            results[position] = result
            if on_result:
                on_result(position, result)
            if progress:
                progress(len(results))

        if len(positions):
            with self.open(program) as runner:
                runner.run(positions, take, reference=reference, excerpt_bytes=excerpt_bytes, last=True)
        return [results[position] for position in positions]
