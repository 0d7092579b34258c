"""What became of one test, and how a run of a program is put into words."""

from dataclasses import dataclass

from relest.execution.model import Ending, Observation
from relest.execution.result import RunnerVerdict, Status, shortened
from relest.execution.symptoms import ending_of

OUTPUT_BYTES = 3000
"""How much of each stream is kept."""
_STATUSES = {Ending.TIMED_OUT: Status.HUNG, Ending.SIGNALLED: Status.CRASHED}


@dataclass(frozen=True)
class Outcome:
    failed: bool
    remark: str | None = None
    """Why the test could not be judged, if so."""
    verdict: RunnerVerdict | None = None
    """What a test runner said."""
    account: RunnerVerdict | None = None
    """How a program that relest ran itself came to fail."""
    report: str | None = None
    """The digest of the report that it was taken from, if the test ran elsewhere."""


def account_of(run: Observation, correct: Observation | None, expected: bytes | None) -> RunnerVerdict:
    """A failing run, beside what the oracle compared it with."""
    parts = [_described("It", run)]
    if correct:
        parts.append(_described("The correct version", correct))
    elif expected is not None:
        parts.append(f"--- expected ---\n{_text(expected)}")
    return RunnerVerdict(_STATUSES.get(run.ending, Status.FAILED), "\n\n".join(parts))


def _described(who: str, run: Observation) -> str:
    streams = {"standard output": run.stdout, "standard error": run.stderr}
    printed = [f"--- {name} ---\n{_text(output)}" for name, output in streams.items() if output]
    return "\n".join([f"{who} {ending_of(run)}.", *printed])


def _text(output: bytes) -> str:
    """A run holds only the two ends of a long stream, so how much is left out is not known."""
    if len(output) > OUTPUT_BYTES:
        output = output[: OUTPUT_BYTES // 2] + b"\n[the middle is left out]\n" + output[-OUTPUT_BYTES // 2 :]
    return shortened(output.decode(errors="backslashreplace"))
