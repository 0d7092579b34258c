"""The bar of `assess` and `certify`."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from rich.console import Group, RenderableType
from rich.live import Live

from relest.assessment.session import Session
from relest.cli._terminal.screen import Screen, bars, roughly
from relest.progress import shown_by
from relest.wording import lower_limit

QUIET_SECONDS = 1.5
"""A shorter run shows no bar."""


@contextmanager
def assessment_bar(session: Session, budget: int, target: float | None) -> Iterator[None]:
    bar = _Bar(session, budget, target)
    live = Live(
        console=bar.console, get_renderable=bar.lines, transient=True, redirect_stdout=False, refresh_per_second=2
    )
    start = threading.Timer(QUIET_SECONDS, live.start, [True])
    start.start()
    try:
        with shown_by(bar):
            yield
    finally:
        start.cancel()
        start.join()
        live.stop()


class _Bar(Screen):
    def __init__(self, session: Session, budget: int, target: float | None) -> None:
        super().__init__()
        self._session, self._target = session, target
        self._most = (
            budget if session.trials.varying else min(budget, int(np.count_nonzero(session.population.probability)))
        )
        self._saved = len(session.journal.of_every_run())
        self._first_seen: tuple[float, int] | None = None

    def progress(self, message: str) -> None:
        """Once tests are running, the bar says the same."""
        if self._first_seen is None:
            super().progress(message)

    def lines(self) -> RenderableType:
        outcomes = self._session.journal.of_every_run()
        run, bound_so_far = len(outcomes), self._session.method.bound_so_far
        if run == self._saved:
            return Group(bars((None, "Waiting for the first outcome")), *self.latest_report())
        words = f"{run:,} of {self._most:,} tests, {sum(outcomes):,} failed"
        if left := self._seconds_left(run):
            words += f", {'at most' if bound_so_far else 'about'} {roughly(left)} left"
        rows = [(run / self._most, words)]
        if bound_so_far and self._target:
            bound = bound_so_far()
            # While no test fails, this share grows about evenly with the tests.
            share = (1 - self._target) / (1 - bound) if 0 < bound < self._target else float(bound > 0)
            rows.append((share, f"the bound is {lower_limit(bound)}, the target {self._target:.10g}"))
        return bars(*rows)

    def _seconds_left(self, run: int) -> float | None:
        """The pace is taken from the first outcome on, so that the build does not count."""
        since, before = self._first_seen = self._first_seen or (time.monotonic(), run)
        return (time.monotonic() - since) / (run - before) * (self._most - run) if before < run < self._most else None
