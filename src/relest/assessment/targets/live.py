"""A subject's program under test, built on first need and run on the tests of a round."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from multiprocessing.pool import ThreadPool
from pathlib import Path

from relest.assessment.live_tests import Record
from relest.assessment.outcome import Outcome, account_of
from relest.errors import InputError
from relest.execution.driver.runner import TooManyTimeouts
from relest.execution.model import Observation, Program
from relest.execution.symptoms import EXCERPT_BYTES, message_of, never_started
from relest.guards.copies import SOURCE, require_calls, require_change, require_own_code, unused_change
from relest.guards.reference import AgreedErrors
from relest.guards.sample import Vouching
from relest.guards.starting import SignsOfLife, look_for_life
from relest.progress import notice
from relest.subjects.build.workspace import BuildError, Workspace, prepare_workspace
from relest.subjects.faults.assessed import draw_faults, fixed_faults
from relest.subjects.faults.versions import Version, change_under_test, combined, pick
from relest.subjects.pipeline.prepared import checked_versions, listed_faults
from relest.subjects.running.baseline import UNSTABLE, broken_reference, measure_baseline, unfit_reference
from relest.subjects.running.verdicts import PoolRunner, Verdict

SAVED_PASSES_REVIEWED = 20


@dataclass
class LiveProgram:
    """A `LiveTests` whose tests relest runs and judges itself."""

    has_own_order = False

    runner: PoolRunner
    folder: Path
    jobs: int
    faults: Sequence[str] = ()
    """Replaces what the subject says is under test."""
    _told_of_no_start: bool = field(default=False, init=False)
    _doubts_shown: set[str] = field(default_factory=set, init=False)
    _agreed: AgreedErrors = field(init=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    def __post_init__(self) -> None:
        self._agreed = AgreedErrors(self.runner)

    @cached_property
    def workspace(self) -> Workspace:
        return prepare_workspace(self.runner.subject, self.folder)

    @cached_property
    def program(self) -> Program:
        subject, version = self.runner.subject, self._version()
        if version is None and self.runner.needs_reference:
            raise InputError(
                f"{subject.origin}: nothing is under test, as the source is also the reference. Add `under_test`, "
                "or judge the source itself with the oracle `expected` or `exit_status`."
            )
        if version is None:
            return self.workspace.correct
        try:
            program = version.build(self.workspace)
        except BuildError as error:
            raise InputError(f"{subject.origin}: the program under test does not build. Mend it:\n{error}") from None
        require_change(self.workspace, version, program)
        return program

    @property
    def really_ran(self) -> bool:
        return self._vouching is None or self._vouching.really_ran

    def begin(self, saved: Mapping[int, bool], record: Record) -> None:
        if self._vouching:
            self._vouching.resume(saved.values())
        if self.runner.needs_reference:
            self._review([position for position, failed in saved.items() if not failed], record)

    def conclude(self, record: Record) -> None:
        if self._vouching:
            self._vouching.conclude()
        if remark := self._agreed.remark():
            notice(remark)

    def run(self, positions: Sequence[int], record: Record) -> None:
        program, vouching, expected = self.program, self._vouching, self.runner.pool.expected

        def take(position: int, verdict: Verdict, doubt: str | None = None, correct: Observation | None = None) -> None:
            if vouching:
                vouching.add(position, verdict)
            elif never_started(verdict.run) and not doubt and not self._told_of_no_start:
                self._told_of_no_start = True
                name = self.runner.pool.names[position]
                notice(f"on test {name}, the program under test cannot start:\n{message_of(verdict.run)}")
            if verdict.failed or doubt:
                account = account_of(verdict.run, correct, expected[position] if expected else None)
                record(position, Outcome(True, doubt, account=account))
            else:
                record(position, Outcome(False))

        if vouching:
            positions = vouching.run_watched(positions, take)
        shares = [positions[job :: self.jobs] for job in range(min(self.jobs, len(positions)))]
        # These threads do not hold up an interruption, and the tests end with this process.
        with ThreadPool(max(len(shares), 1)) as threads:
            threads.map(lambda share: self._run_share(program, share, take), shares)

    @cached_property
    def _vouching(self) -> Vouching | None:
        """None once the guards have passed on the source, whose runs cost nothing of the budget."""
        runner, program, source = self.runner, self.program, self.workspace.correct
        signs = None if program == source else self._source_life
        require_calls(runner, source)
        if not (signs and signs.works):
            return Vouching(runner, program, signs)
        if remark := unused_change(require_own_code(runner, source, lambda: [program]), program):
            notice(f"the program under test: {remark}")
        return None

    @cached_property
    def _source_life(self) -> SignsOfLife:
        signs = look_for_life(self.runner, self.workspace.correct)
        if self.runner.needs_reference and not signs.works:
            raise signs.refusal(SOURCE)
        return signs

    def _run_share(self, program: Program, positions: Sequence[int], take: Callable[..., None]) -> None:
        runner = self.runner
        if not runner.needs_reference:
            runner.judge(program, positions, excerpt_bytes=EXCERPT_BYTES, on_verdict=take)
            return
        reference = runner.run(self.workspace.correct, positions, excerpt_bytes=EXCERPT_BYTES)
        correct = dict(zip(positions, reference, strict=True))

        def compare(position: int, verdict: Verdict) -> None:
            doubt = unfit_reference(runner, position, correct[position])
            self._note_reference(position, correct[position], doubt)
            if verdict.failed and not doubt and runner.run(self.workspace.correct, [position]) != [correct[position]]:
                doubt = UNSTABLE
            take(position, verdict, doubt, correct[position])

        runner.judge(program, positions, reference, excerpt_bytes=EXCERPT_BYTES, on_verdict=compare)

    def _review(self, saved_passes: Sequence[int], record: Record) -> None:
        """Run the reference on some saved passes, and on all if one only agreed with its crash."""
        step = max(math.ceil(len(saved_passes) / SAVED_PASSES_REVIEWED), 1)
        some = saved_passes[::step]
        if self._withdraw_false_passes(some, record):
            self._withdraw_false_passes(sorted(set(saved_passes) - set(some)), record)

    def _withdraw_false_passes(self, positions: Sequence[int], record: Record) -> bool:
        runs = self.runner.run(self.workspace.correct, positions, excerpt_bytes=EXCERPT_BYTES)
        found = False
        for position, run in zip(positions, runs, strict=True):
            doubt = broken_reference(self.runner, position, run)
            self._note_reference(position, run, doubt)
            if doubt:
                record(position, Outcome(True, doubt))
                found = True
        return found

    def _note_reference(self, position: int, run: Observation, doubt: str | None) -> None:
        with self._lock:
            if not doubt:
                self._agreed.add(position, run)
            elif doubt not in self._doubts_shown and (message := message_of(run)):
                self._doubts_shown.add(doubt)
                notice(f"on test {self.runner.pool.names[position]}, {doubt}:\n{message}")

    def _version(self) -> Version | None:
        subject = self.runner.subject
        under_test = subject.spec.under_test
        if not self.faults and (change := change_under_test(subject)):
            return change
        injected = listed_faults(subject)
        if injected is None:
            raise InputError(f"{subject.origin} has no fault list yet. Make it with `relest inject`.")
        versions = checked_versions(subject, injected)
        names = self.faults or (under_test and under_test.faults)
        chosen = pick(subject, versions, names, "--faults") if names else fixed_faults(subject, versions)
        if chosen is None:
            chosen = self._draw(versions)
        return combined(subject, chosen) if chosen else None

    def _draw(self, versions: Sequence[Version]) -> list[Version]:
        """The faults that the study would assess."""
        subject = self.runner.subject
        if not self._source_life.works:
            raise self._source_life.refusal(SOURCE)
        notice(f"{subject.name} draws its faults by failure rate, which runs the pool first. --faults saves that.")
        baseline = measure_baseline(self.runner, self.workspace.correct)
        reference = [baseline.runs[position] for position in baseline.kept]

        def failure_rate(version: Version) -> float:
            try:
                return float(self.runner.failures(version.build(self.workspace), baseline.kept, reference).mean())
            except (BuildError, TooManyTimeouts):
                return 0.0

        return draw_faults(subject, versions, failure_rate)[0]
