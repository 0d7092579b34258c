"""The guards for a program that has no working source to stand in for it, on the runs that the budget pays for."""

import threading
from collections.abc import Iterable, Sequence

from relest.execution import symptoms
from relest.execution.model import Program
from relest.execution.result import OnResult, Result
from relest.execution.runner import Harness
from relest.guards.copies import WATCHED_AT_LEAST, WATCHED_AT_MOST, find_shadow, shadow_refusal
from relest.guards.loads import Copy, Loads
from relest.guards.starting import SignsOfLife
from relest.progress import notice

# A sound program may reject a small sample alike. Past these sizes, a broken set-up is the likelier cause.
CRASHES_THAT_REFUSE, ERRORS_THAT_REFUSE = 5, 30
WHO = "the program under test"


class SampleGuard:
    """`source` holds the runs of a source that does not work, where the program under test may have mended it."""

    def __init__(self, harness: Harness, program: Program, source: SignsOfLife | None = None) -> None:
        self._harness, self._program, self._source = harness, program, source
        self._signs, self._loads = SignsOfLife(harness), Loads(harness, program)
        self._can_be_hidden = harness.open(program).may_load_copies
        self._shadow: Copy | None = None
        self._is_resumed = False
        self._lock = threading.Lock()

    @property
    def really_ran(self) -> bool:
        return self._signs.works and not self._shadow

    def resume(self, saved_failures: Iterable[bool]) -> None:
        saved = list(saved_failures)
        self._signs.works, self._is_resumed = not (all(saved) or self._expects_silence), bool(saved)

    def run_watched(self, positions: Sequence[int], on_result: OnResult) -> Sequence[int]:
        """Run as many of the first tests as it takes to see whose code they load, and return the others."""

        def take(position: int, result: Result) -> None:
            self._shadow = find_shadow(self._loads, lambda: [self._program])
            on_result(position, result)

        while positions and self._can_be_hidden:
            count = (WATCHED_AT_MOST if self._shadow else WATCHED_AT_LEAST) - self._loads.tests
            if count <= 0:
                self._refuse_shadow()
                break
            self._loads.run(positions[:count], take)
            positions = positions[count:]
        return positions

    def add(self, position: int, result: Result) -> None:
        with self._lock:
            self._signs.add(position, result)
            if not self._signs.works and self._signs.hopeless:
                raise self._signs.refusal(WHO)

    def conclude(self) -> None:
        self._refuse_shadow()
        signs, runs = self._signs, [run for _, run in self._signs.errors]
        if signs.works:
            return
        if self._source:
            raise signs.refusal(WHO) if runs else self._source.refusal("the source")
        if not runs:
            return
        is_broken = all(map(symptoms.seems_broken, runs))
        enough = min(CRASHES_THAT_REFUSE if is_broken else ERRORS_THAT_REFUSE, max(len(self._harness.pool.tests), 2))
        # Where no output is ever expected, the errors would count as passes.
        if signs.never_starts or (len(runs) >= enough and not self._is_resumed) or self._expects_silence:
            larger = len(runs) < len(self._harness.pool.tests) and not signs.never_starts
            raise signs.refusal(WHO, " If the program does work on other tests, raise the budget." * larger)
        notice(f"{signs.account(WHO)}\nIf that is no fault of the program's, mend the subject and assess again.")

    @property
    def _expects_silence(self) -> bool:
        expected = self._harness.pool.expected
        # A command's own exit status shows its errors, whatever it prints.
        return self._harness.judged_by == "expected" and not any(map(bytes.strip, expected or ()))

    def _refuse_shadow(self) -> None:
        if self._shadow:
            raise shadow_refusal(self._loads, self._shadow)
