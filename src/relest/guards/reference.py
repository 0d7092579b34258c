"""Tests that pass by agreeing with a correct version that itself reports an error."""

from dataclasses import dataclass, field

from relest.execution import symptoms
from relest.execution.model import Observation
from relest.subjects.running.verdicts import PoolRunner
from relest.wording import counted


@dataclass
class AgreedErrors:
    """Takes in the correct version's runs. Their errors may be meant, so they get a remark and no refusal."""

    runner: PoolRunner
    _tests: int = 0
    _exceptions: dict[int, Observation] = field(default_factory=dict)
    _errors: dict[int, Observation] = field(default_factory=dict)

    def add(self, position: int, run: Observation) -> None:
        self._tests += 1
        if symptoms.shows_exception(run) or symptoms.says_it_cannot_start(run):
            self._exceptions[position] = run
        if symptoms.error_messages(run) or (run.status != 0 and run.stderr.strip()):
            self._errors[position] = run

    def remark(self) -> str | None:
        """Of any exception, and of other errors if most tests have one."""
        if not self.runner.needs_reference:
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
            f"On test {self.runner.pool.names[position]} it prints:\n{symptoms.message_of(runs[position])}"
        )
