"""Whether a run of the correct version can judge other versions."""

import re
from dataclasses import dataclass, field

from relest.execution import symptoms
from relest.execution.result import Result, Status
from relest.execution.runner import Harness
from relest.wording import counted

UNSTABLE = "the correct version disagrees with itself"
NOT_STARTED = "the correct version cannot start"
_MISSING_CLASS = re.compile(rb"NoClassDefFoundError: (\w+(?:/[\w$]+)+)")
# JUnit's text runner catches what a test throws, and a pool's script may have taken either line out.
_JUNIT_FAILED = re.compile(rb"(?m)^(FAILURES!!!|There (was|were) \d+ (error|failure)s?:)")
BAD_ENDINGS = {
    Status.HUNG: "the correct version times out",
    Status.FLOODED: "the correct version's output passes the limit",
    Status.CRASHED: "the correct version dies of a signal",
}


def repeats(harness: Harness, first: Result, second: Result) -> bool:
    """Whether the oracle cannot tell two runs of one test apart."""
    if harness.needs_reference:
        return first == second
    return (first.failed, first.exited) == (second.failed, second.exited)


def unfit_reference(harness: Harness, position: int, run: Result) -> str | None:
    """Why this run of the correct version, with an excerpt of its output, can judge no other version."""
    if not run.exited:
        return BAD_ENDINGS[run.status]
    if run.problem:
        return run.problem
    # JUnit reports this as an error like any other, and alike on every version.
    if harness.is_archived and (missing := _MISSING_CLASS.search(run.stderr + run.stdout)):
        return f"no jar has the class {missing[1].decode()} (name one with `flags: -cp`)"
    return broken_reference(harness, position, run)


def broken_reference(harness: Harness, position: int, run: Result) -> str | None:
    """Why agreeing with this run is no pass: the correct version did not come to do the test's work."""
    # Published pools hold a few tests whose input is missing or that throw, and their matrices count them as passes.
    if harness.is_archived:
        return None
    if symptoms.never_started(run) or symptoms.lacks_code(run, harness.pool.tests[position]):
        return NOT_STARTED
    exception = symptoms.fatal_exception(run)
    if exception and not symptoms.rejects_input(exception):
        return f"the correct version dies of an uncaught {exception.name}"
    return None


@dataclass
class AgreedErrors:
    """Takes in the correct version's runs. Their errors may be meant, so they get a remark and no refusal."""

    harness: Harness
    _tests: int = 0
    _exceptions: dict[int, Result] = field(default_factory=dict)
    _errors: dict[int, Result] = field(default_factory=dict)

    def add(self, position: int, run: Result) -> None:
        self._tests += 1
        if symptoms.shows_exception(run) or symptoms.says_it_cannot_start(run) or _JUNIT_FAILED.search(run.stdout):
            self._exceptions[position] = run
        if symptoms.error_messages(run) or (run.exit_status != 0 and run.stderr.strip()):
            self._errors[position] = run

    def remark(self) -> str | None:
        """Of any exception, and of other errors if most tests have one."""
        if not self.harness.needs_reference:
            return None
        if 2 * len(self._errors) > self._tests:
            runs, what = self._errors | self._exceptions, "an error"
        else:
            runs, what = self._exceptions, "an exception or something missing"
        if not runs:
            return None
        position = min(self._exceptions or runs)
        return (
            f"the correct version reports {what} on {len(runs):,} of {counted(self._tests, 'test')} looked at. "
            "A program that does the same passes them, so check that this is meant. "
            f"On test {self.harness.pool.names[position]} it prints:\n{symptoms.message_of(runs[position])}"
        )
