"""An assessment under way: a method, fed with one program's outcomes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from relest.arrays import Flags, Integers
from relest.assessment.procedures.callback import RunRound
from relest.assessment.procedures.recheck import rerun_some, with_recheck
from relest.assessment.result import Assessment
from relest.assessment.saved.attempts import Attempt
from relest.assessment.saved.batches import take_outcomes
from relest.assessment.saved.events import note_events, note_whole_log
from relest.assessment.saved.migrations import OTHER_TESTS
from relest.assessment.saved.reports import ReportedOutcomes, is_report
from relest.assessment.trials import Awaiting, Trials
from relest.files.outcomes import UNNAMED, NamedOutcome
from relest.progress import Progress, notice
from relest.sampling.intervals import exact_reliability
from relest.sampling.population import Population
from relest.wording import counted, lower_limit


@dataclass(frozen=True)
class Method:
    """How tests are chosen, and what is made of their outcomes."""

    request: Mapping[str, Any]
    """The settings that decide which tests are drawn. A saved assessment resumes only under the same."""
    estimate: Callable[[RunRound], Assessment]
    bound_so_far: Callable[[], float] | None = None
    """The lower bound while it runs, for a method that has one."""
    events_met: Callable[[], Integers] | None = None
    """Of a usage log, for a method that replays it."""
    look_ahead: Callable[[int, Callable[[int], bool]], list[int]] | None = None
    """The tests that it would come to next, for a method that knows them beyond the round."""


class Session:
    def __init__(self, trials: Trials, population: Population, method: Method, attempt: Attempt) -> None:
        self.trials, self.population, self.method, self.attempt = trials, population, method, attempt
        self.target, self.journal, self.drawn = trials.target, trials.journal, trials.drawn
        self.resumed = 0
        """How many outcomes an interrupted or finished run left."""
        self._warn_of_other_tests = self.journal.has_earlier_design

    @property
    def unused_outcomes(self) -> dict[str, bool]:
        """Saved outcomes of tests that were not drawn."""
        return {test: failed for test, failed in self.journal.outcomes.items() if test not in self.drawn}

    def ran_whole_pool(self, found: Assessment) -> bool:
        is_sample = self.trials.varying or self.population.log is not None
        return not is_sample and found.tests_run == found.distinct_tests == np.count_nonzero(
            self.population.probability
        )

    def run_to_end(self, recheck: int = 0) -> Assessment:
        """`recheck` is how many tests to run again afterwards."""
        trials, journal, live = self.trials, self.journal, self.target.live
        self.resumed, progress = len(journal.of_every_run()), Progress(self.target.name)

        def before_recording() -> None:
            journal.is_holding = not trials.really_ran

        trials.before_recording, trials.after_recording = before_recording, lambda: progress.report(self._state)
        with trials.running(journal):
            if live and not live.runner.isolates_tests and (rest := self._rest_of_a_whole_run()):
                live.run(rest, trials.record)
            found = self._estimate()
        if self.unused_outcomes:
            self._tell_of_other_tests()
        return self._finish(found, recheck)

    def advance_by_hand(self, outcomes: Path | None, named: NamedOutcome = UNNAMED) -> Assessment | list[str]:
        """Take in a table or a JUnit report of outcomes, and return the answer or the tests that are needed next."""

        def replay() -> Assessment | list[str]:
            try:
                return self._estimate()
            except Awaiting as waiting:
                return waiting.tests

        state = replay()
        if not isinstance(state, list):
            notice(
                f"the answer was complete before this command, from {counted(len(self.drawn), 'saved outcome')}. "
                "If the program has changed since, pass --restart."
            )
        if outcomes and is_report(outcomes):
            report = ReportedOutcomes(
                outcomes, self.target.tests, state if isinstance(state, list) else (), self.journal
            )
            self._note_whole_run(report.outcomes)
            while isinstance(state, list) and report.take(state):
                state = replay()
        elif outcomes:
            awaited = set(state) if isinstance(state, list) else set()
            # A batch may have been written under another design, or for certify under another budget or target.
            any_test = self.journal.has_earlier_design or "budget" not in self.method.request
            column = take_outcomes(
                outcomes, set(self.target.tests) if any_test else awaited, self.target, self.journal, named
            )
            self.target = replace(self.target, failures_from=column or self.target.failures_from)
            state = replay()
        if self.unused_outcomes:
            self._tell_of_other_tests()
        return state if isinstance(state, list) else self._finish(state)

    def batch_of(self, awaited: list[str], size: int | None) -> list[str]:
        """It may run ahead of the stop. The method still takes outcomes in the order drawn, and only up to there."""
        tests, method = self.target.tests, self.method
        if not (size and method.look_ahead):
            return awaited
        ahead = method.look_ahead(size, lambda position: tests[position] in self.journal.outcomes)
        if self.population.log and method.events_met:
            note_events(self.journal, self.population.log, method.events_met())
        return [tests[position] for position in ahead]

    def _rest_of_a_whole_run(self) -> list[int]:
        """If every test will be drawn, those that have no outcome yet."""
        used = np.flatnonzero(self.population.probability).tolist()
        if self.method.request.get("budget", 0) < len(used):
            return []
        if not self.ran_whole_pool(self.method.estimate(lambda positions: [False] * len(positions))):
            return []
        return [position for position in used if self.target.tests[position] not in self.journal.outcomes]

    def _estimate(self) -> Assessment:
        log, events_met = self.population.log, self.method.events_met

        def run_round(positions: list[int]) -> list[bool]:
            if log and events_met:
                note_events(self.journal, log, events_met())
            failed = self.trials.run_round(positions)
            if log and not events_met and any(failed):
                note_whole_log(self.journal)
            return failed

        return self.method.estimate(run_round)

    def _state(self) -> str:
        outcomes = self.journal.of_every_run()
        counts = f"{counted(len(outcomes), 'test')} run, {sum(outcomes):,} failed"
        bound_so_far = self.method.bound_so_far
        return f"{counts}; the bound is {lower_limit(bound_so_far())}" if bound_so_far else counts

    def _tell_of_other_tests(self) -> None:
        if self._warn_of_other_tests:
            self._warn_of_other_tests = False
            notice(OTHER_TESTS)

    def _finish(self, found: Assessment, recheck: int = 0) -> Assessment:
        found = self._rechecked(self._beside_the_input(self._within_known_failures(found)), recheck)
        self.journal.finish()
        return found

    def _rechecked(self, found: Assessment, count: int) -> Assessment:
        """A disagreement is saved, so that running the command again does not make it go away."""
        journal, tests, live = self.journal, self.target.tests, self.target.live
        if not (count or journal.changing):
            return found

        again: dict[int, bool] = {}

        def rerun(positions: list[int]) -> list[bool]:
            assert live is not None
            live.rerun(positions, lambda position, outcome: again.update({position: outcome.failed}))
            return [again[position] for position in positions]

        known = {at: test for at, test in enumerate(tests) if test in journal.changing}
        judged = {at: test for test, at in self.drawn.items() if test not in journal.remarks}
        outcomes = {at: journal.outcomes[test] for at, test in (judged | known).items()}
        recheck = rerun_some(tests, outcomes, count, rerun, found.seed, known, again)
        for test in sorted(set(recheck.disagreements) - journal.changing):
            journal.mark_changing(test)
        return with_recheck(found, recheck, self.population)

    def _note_whole_run(self, outcomes: Mapping[str, bool]) -> None:
        """A report may tell of more tests than are drawn. That is saved, or the same command without it would pass."""
        tests, known = self.target.tests, {**outcomes, **self.journal.outcomes}
        most = self._reliability(np.array([known.get(test, False) for test in tests]))
        is_whole = all(tests[at] in known for at in np.flatnonzero(self.population.probability).tolist())
        if is_whole or most < self.journal.at_most:
            self.journal.note_at_most(most, is_exact=is_whole)

    def _beside_the_input(self, found: Assessment) -> Assessment:
        """A sample must not demonstrate what the input refutes."""
        most, is_exact = self.journal.at_most, self.journal.is_exact
        if self.target.replayed is not None:
            most, is_exact = self._reliability(self.target.replayed), True
        is_exact &= self.population.log is None  # Then it is only the figure for the log's own events.
        return replace(found, exact=most if is_exact else None, ceiling=min(found.ceiling, most))

    def _reliability(self, failed: Flags) -> float:
        return float(exact_reliability(self.population.probability[failed].sum()))

    def _within_known_failures(self, found: Assessment) -> Assessment:
        """Failures outside the sample cannot enter the estimate, but no limit may deny them."""
        if not any(self.unused_outcomes.values()):
            return found
        failed = np.array([self.journal.outcomes.get(test, False) for test in self.target.tests])
        most = self._reliability(failed)
        return replace(found, lower=min(found.lower, most), lower_bound=min(found.lower_bound, most))
