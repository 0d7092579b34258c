"""A comparison under way: two releases' outcomes on the same tests."""

from dataclasses import replace

import numpy as np

from relest.assessment.procedures.comparison import PairedTest
from relest.assessment.result import Difference
from relest.assessment.saved.events import note_events
from relest.assessment.saved.journal import Journal
from relest.assessment.targets.target import Target
from relest.assessment.trials import Trials
from relest.errors import InputError
from relest.execution.result import Status
from relest.progress import Progress
from relest.wording import counted, listed

_NOT_JUDGED = (Status.SKIPPED, Status.MISSING)


def places_in_old(old: Target, new: Target) -> list[int]:
    """Where each of the new release's tests is in the old one's pool."""
    places = {test: position for position, test in enumerate(old.tests)}
    for has, lacks, name in ((new, places, "old"), (old, set(new.tests), "new")):
        if missing := [test for test in has.tests if test not in lacks]:
            raise InputError(
                f"The {name} release lacks or skips {counted(len(missing), 'test')} of the other "
                f"({listed(missing, most=4)}). Run one suite on both releases, or take those tests out."
            )
    return [places[test] for test in new.tests]


class Releases:
    def __init__(self, old: Target, new: Target, journal: Journal, plan: PairedTest) -> None:
        self.old, self.new = Trials(old, journal.old, varying=plan.varying), Trials(new, journal, varying=plan.varying)
        self.journal, self.plan, self._places = journal, plan, places_in_old(old, new)

    def run_to_end(self) -> Difference:
        old, new, journal, plan = self.old, self.new, self.journal, self.plan
        progress = Progress(new.target.name)

        def before_recording() -> None:
            journal.is_holding = not (old.really_ran and new.really_ran)
            progress.report(lambda: f"{counted(len(plan.values), 'test')} run on both")

        def run_old(positions: list[int]) -> list[bool]:
            if log := plan.population.log:
                note_events(journal, log, plan.events_met())
            return old.run_round([self._places[position] for position in positions])

        def is_excused(position: int) -> bool:
            test = new.target.tests[position]
            before, now = (
                test in one.remarks or one.statuses.get(test) in _NOT_JUDGED for one in (journal.old, journal)
            )
            return before and not now

        old.before_recording = new.before_recording = before_recording
        with old.running(journal), new.running(journal):
            found = plan.run(run_old, new.run_round, is_excused)
        journal.finish()
        return self._beside_the_input(found)

    def _beside_the_input(self, found: Difference) -> Difference:
        """A sample must not demonstrate what two tables refute."""
        before, now, population = self.old.target.replayed, self.new.target.replayed, self.plan.population
        if before is None or now is None:
            return found
        lost = float(population.probability @ (now.astype(float) - before[np.array(self._places)]))
        exact = None if population.log else 0.0 - round(lost, 13)
        return replace(found, exact=exact, demonstrated=found.demonstrated and not self.plan.refutes(lost))
