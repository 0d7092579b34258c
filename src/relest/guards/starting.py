"""Whether a program works at all, or cannot start, or ends every test alike with an error."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from relest.errors import InputError
from relest.execution import symptoms
from relest.execution.model import Program
from relest.execution.pool import command_line
from relest.execution.result import Result, Status
from relest.execution.runner import Harness
from relest.execution.timeouts import TooManyTimeouts
from relest.progress import Progress
from relest.seeds import stream
from relest.wording import counted

HOPELESS_AFTER = 20
"""So many tests that do not start, and none that does, end the search. Other errors send it through the pool."""
LARGEST_BATCH = 256
ERRORS_THAT_OUTWEIGH_HELP = 5
"""With fewer other tests, a pool may be meant to try only the help and the usage errors."""


class DidNotRun(InputError):
    """A figure would say nothing of the program that the user means."""


@dataclass
class SignsOfLife:
    """Takes in one program's runs until one shows that it works: it ends well, or with another error."""

    harness: Harness
    works: bool = False
    errors: list[tuple[int, Result]] = field(default_factory=list)
    """The runs that showed nothing, each with its test's position."""
    gives_help: bool = False
    """Whether a test such as `--help` went well, which does not show that the program can do its work."""
    _usual: tuple[int, Result] | None = None

    def add(self, position: int, run: Result) -> None:
        tests = self.harness.pool.tests
        if self.works:
            return
        if not self._is_lifeless(position, run):
            if self.harness.needs_reference and symptoms.asks_about_program(tests[position]):
                self.gives_help = True
                return
            earlier, usual = self._usual = self._usual or (position, run)
            pair = tests[earlier], tests[position]
            alike = symptoms.end_alike(usual, run, pair) or (
                self.harness.needs_reference and symptoms.share_an_error(usual, run, pair)
            )
            self.works = not (alike and self._is_error(run))
        if not self.works:
            self.errors.append((position, run))

    @property
    def never_starts(self) -> bool:
        return bool(self.errors) and all(symptoms.says_it_cannot_start(run) for _, run in self.errors)

    @property
    def hopeless(self) -> bool:
        """Crashes are left to the search, as a program may raise an exception to reject its input."""
        return len(self.errors) >= HOPELESS_AFTER and all(
            symptoms.says_it_cannot_start(run) or run.status is Status.HUNG for _, run in self.errors
        )

    def account(self, who: str) -> str:
        """What went wrong, down to the program's own message."""
        pool, (position, run) = self.harness.pool, self.errors[0]
        name, command = pool.names[position], command_line(pool, position)[:200]
        tried = f"the {counted(len(self.errors), 'test')} tried"
        what = f"cannot start on {tried}" if self.never_starts else f"ends {tried} alike, with an error"
        message = symptoms.message_of(run)
        return (
            f"{who} {what}. On test {name}{f' ({command})' * (command not in ('', name))} it "
            f"{symptoms.ending_of(run)}" + (f" and prints:\n{message}" if message else ", and prints nothing.")
        )

    def refusal(self, who: str, advice: str = "") -> DidNotRun:
        if any(run.status is Status.HUNG for _, run in self.errors):
            advice += " If it is only slow, raise limits.seconds, or --timeout."
        if self.gives_help:
            advice += " That it prints its help or version does not show that it works."
        remedy = "They all end in the same error: mend it, and run again."
        if self.harness.pool.listing is None and any(run.digest for _, run in self.errors):
            remedy = (
                "Mend the program, `program` or the pool. Tests see nothing of your environment, and run in a copy "
                "of the folder that pool.inputs names."
            )
        return DidNotRun(f"{self.harness.origin}: {self.account(who)}\nNo figure can come of that. {remedy}{advice}")

    def _is_lifeless(self, position: int, run: Result) -> bool:
        if symptoms.says_it_cannot_start(run):
            return True
        # Under the other oracles, a failed assertion or a crash may be all that a test has to say.
        test = self.harness.pool.tests[position]
        return self.harness.needs_reference and (symptoms.crashed(run) or symptoms.lacks_code(run, test))

    def _is_error(self, run: Result) -> bool:
        if not run.digest:
            return run.status is Status.ERROR  # A framework tells a broken set-up from a failed test.
        expected = self.harness.pool.expected
        if expected and not run.failed and any(map(bytes.strip, expected)):
            return False  # The error is what the user expects, and silence would not pass every test.
        if not run.exited or run.exit_status != 0:
            return True
        return self.harness.needs_reference and (symptoms.complains(run) or bool(symptoms.error_messages(run)))


def look_for_life(harness: Harness, program: Program) -> SignsOfLife:
    """Run tests until one shows that the program works, which is the first for nearly every program."""
    signs, progress = SignsOfLife(harness), Progress(harness.name)
    for batch in growing_batches(len(harness.pool.tests)):
        try:
            harness.run(program, batch, excerpt_bytes=symptoms.EXCERPT_BYTES, on_result=signs.add)
        except TooManyTimeouts:
            break
        if signs.works or signs.hopeless:
            break
        progress.report(f"only errors so far, on {counted(len(signs.errors), 'test')}; looking for one that works")
    signs.works |= signs.gives_help and len(signs.errors) < ERRORS_THAT_OUTWEIGH_HELP
    return signs


def growing_batches(size: int) -> Iterator[list[int]]:
    """All positions of a pool, shuffled, since tests of a kind stand together."""
    order = stream("guards").permutation(size).tolist()
    start, step = 0, 1
    while start < size:
        yield order[start : start + step]
        start, step = start + step, min(4 * step, LARGEST_BATCH)
