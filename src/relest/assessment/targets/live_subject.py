"""A subject's program under test, built on first need and run on the tests of a round."""

import math
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from relest.assessment.targets.live import LiveTests, with_account
from relest.errors import InputError
from relest.execution.model import Program
from relest.execution.result import OnResult, Result, Status
from relest.execution.symptoms import EXCERPT_BYTES, message_of, never_started
from relest.execution.timeouts import TooManyTimeouts
from relest.guards.copies import SOURCE, require_calls, require_own_code, unused_change
from relest.guards.reference import UNSTABLE, AgreedErrors, broken_reference, unfit_reference
from relest.guards.sample import SampleGuard
from relest.guards.starting import SignsOfLife, look_for_life
from relest.progress import notice
from relest.subjects.build.unset_reads import remark_on_unset_reads
from relest.subjects.build.workspace import BuildError, Edit, Workspace, prepare_workspace
from relest.subjects.faults.assessed import draw_faults, fixed_faults
from relest.subjects.faults.versions import Version, change_under_test, combined, pick
from relest.subjects.pipeline.guarding import require_change
from relest.subjects.pipeline.prepared import checked_versions, listed_faults
from relest.subjects.running.baseline import measure_baseline
from relest.subjects.running.harness import SubjectHarness

SAVED_PASSES_REVIEWED = 20


class LiveSubject(LiveTests):
    harness: SubjectHarness

    def __init__(self, harness: SubjectHarness, folder: Path, stack: ExitStack, faults: Sequence[str] = ()) -> None:
        """`faults` replaces what the subject says is under test. The runner lives until `stack` closes."""
        super().__init__(harness, lambda: stack.enter_context(harness.open(self.program)))
        self.folder, self.faults = folder, faults
        self._told_of_no_start = False
        self._doubts_shown: set[str] = set()
        self._agreed, self._lock = AgreedErrors(harness), threading.Lock()

    @cached_property
    def workspace(self) -> Workspace:
        return prepare_workspace(self.harness.subject, self.folder)

    @cached_property
    def program(self) -> Program:
        subject, version = self.harness.subject, self._version()
        if version is None and self.harness.needs_reference:
            raise InputError(
                f"{subject.origin}: nothing is under test, as the source is also the reference. Add `under_test`, "
                "or judge the source itself with the oracle `expected` or `exit_status`."
            )
        if version is None:
            self._tell_of_unset_reads()
            return self.workspace.correct
        try:
            program = version.build(self.workspace)
        except BuildError as error:
            raise InputError(f"{subject.origin}: the program under test does not build. Mend it:\n{error}") from None
        require_change(self.workspace, version, program)
        self._tell_of_unset_reads(version.edit, version.cflags)
        return program

    def _tell_of_unset_reads(self, edit: Edit | None = None, cflags: str = "") -> None:
        if remark := remark_on_unset_reads(self.workspace, edit, cflags):
            notice(f"the program under test {remark}")

    def begin(self, saved: Mapping[int, bool], record: OnResult) -> None:
        super().begin(saved, record)
        if self.harness.needs_reference:
            self._review([position for position, failed in saved.items() if not failed], record)

    def conclude(self, record: OnResult) -> None:
        super().conclude(record)
        if remark := self._agreed.remark():
            notice(remark)

    @cached_property
    def guard(self) -> SampleGuard | None:
        """None once the guards have passed on the source, whose runs cost nothing of the budget."""
        harness, program, source = self.harness, self.program, self.workspace.correct
        signs = None if program == source else self._source_life
        require_calls(harness, source)
        if not (signs and signs.works):
            return SampleGuard(harness, program, signs)
        if remark := unused_change(require_own_code(harness, source, lambda: [program]), program):
            notice(f"the program under test: {remark}")
        return None

    @cached_property
    def _source_life(self) -> SignsOfLife:
        signs = look_for_life(self.harness, self.workspace.correct)
        if self.harness.needs_reference and not signs.works:
            raise signs.refusal(SOURCE)
        return signs

    def _run(self, positions: Sequence[int], take: OnResult) -> None:
        harness, source = self.harness, self.workspace.correct
        reference = harness.run(source, positions, excerpt_bytes=EXCERPT_BYTES) if harness.needs_reference else None
        correct = dict(zip(positions, reference or (), strict=False))

        def compare(position: int, run: Result) -> None:
            doubt = None
            if reference:
                doubt = unfit_reference(harness, position, correct[position])
                self._note_reference(position, correct[position], doubt)
                if run.failed and not doubt and harness.run(source, [position]) != [correct[position]]:
                    doubt = UNSTABLE
            if doubt:
                run = replace(run, status=run.status if run.failed else Status.FAILED)
            elif not self.guard and never_started(run) and not self._told_of_no_start:
                self._told_of_no_start = True
                notice(
                    f"on test {harness.pool.names[position]}, the program under test cannot start:\n{message_of(run)}"
                )
            run = replace(run, problem=doubt)
            take(position, with_account(run, correct[position]) if reference else run)

        self.runner.run(positions, compare, reference=reference, excerpt_bytes=EXCERPT_BYTES)

    def _review(self, saved_passes: Sequence[int], record: OnResult) -> None:
        """Run the reference on some saved passes, and on all if one only agreed with its crash."""
        step = max(math.ceil(len(saved_passes) / SAVED_PASSES_REVIEWED), 1)
        some = saved_passes[::step]
        if self._withdraw_false_passes(some, record):
            self._withdraw_false_passes(sorted(set(saved_passes) - set(some)), record)

    def _withdraw_false_passes(self, positions: Sequence[int], record: OnResult) -> bool:
        runs = self.harness.run(self.workspace.correct, positions, excerpt_bytes=EXCERPT_BYTES)
        found = False
        for position, run in zip(positions, runs, strict=True):
            doubt = broken_reference(self.harness, position, run)
            self._note_reference(position, run, doubt)
            if doubt:
                record(position, Result(Status.FAILED, problem=doubt))
                found = True
        return found

    def _note_reference(self, position: int, run: Result, doubt: str | None) -> None:
        with self._lock:
            if not doubt:
                self._agreed.add(position, run)
            elif doubt not in self._doubts_shown and (message := message_of(run)):
                self._doubts_shown.add(doubt)
                notice(f"on test {self.harness.pool.names[position]}, {doubt}:\n{message}")

    def _version(self) -> Version | None:
        subject = self.harness.subject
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
        subject = self.harness.subject
        if not self._source_life.works:
            raise self._source_life.refusal(SOURCE)
        notice(f"{subject.name} draws its faults by failure rate, which runs the pool first. --faults saves that.")
        # No outcome of these runs enters the answer, so they take the study's shortcuts.
        harness = replace(self.harness, jobs=1, settings=self.harness.settings.model_copy(update={"fast": True}))
        baseline = measure_baseline(harness, self.workspace.correct)
        harness = harness if baseline.allows_shortcuts else harness.plain
        reference = [baseline.runs[position] for position in baseline.kept]

        def failure_rate(version: Version) -> float:
            try:
                return float(harness.failures(version.build(self.workspace), baseline.kept, reference).mean())
            except (BuildError, TooManyTimeouts):
                return 0.0

        return draw_faults(subject, versions, failure_rate)[0]
