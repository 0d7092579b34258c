"""Whether the tests start the program that is meant, and load its own code."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from relest.execution.model import Program
from relest.execution.runner import Harness
from relest.guards.loads import (
    OWN,
    Copy,
    Loads,
    changed_files,
    content_of,
    file_names,
    is_code,
)
from relest.guards.starting import DidNotRun, growing_batches
from relest.wording import counted, listed

WATCHED_AT_LEAST, WATCHED_AT_MOST = 5, 85
"""The larger number applies while it seems that another copy runs, which a later test may disprove."""
SOURCE = "the correct version"

_STAND_IN, _MARK = "stand-in", "../../.started"


def require_calls(harness: Harness, source: Program) -> None:
    """A test that is a script may start some other program. A stand-in shows whether any starts ours."""
    tests = harness.pool.tests
    if harness.pool.surroundings or any(test.script is None for test in tests):
        return
    marking = replace(harness, pool=replace(harness.pool, tests=[replace(test, outputs=(_MARK,)) for test in tests]))
    with tempfile.TemporaryDirectory(prefix="relest-") as folder:
        stand_in = Path(folder, _STAND_IN)
        stand_in.write_text('#!/bin/sh\n: > "${0%/*}/../experiment/.started"\n')
        stand_in.chmod(0o755)
        loads = Loads(harness, source)
        for batch in growing_batches(len(tests)):
            runs = marking.run(Program(source.name, Path(folder), _STAND_IN), batch, excerpt_bytes=1)
            if any(run.files[_MARK] is not None for run in runs):
                return
            # These tests do not start it by name, but they may know where its files are.
            loads.run(batch)
            if loads.own:
                return
            if loads.tests >= WATCHED_AT_MOST:
                break
    other = next((f" They run {loads.place_of(copy.loaded)}." for copy in loads.copies()), "")
    raise DidNotRun(
        f"{harness.origin}: none of the {counted(loads.tests, 'test')} tried starts the program.{other} "
        f"Let the tests call it as `{source.name}`, without a path, or set `program.name` to what they call."
    )


def require_own_code(harness: Harness, source: Program, programs: Callable[[], Iterable[Program]]) -> Loads:
    """Watch tests on the source for copies of what `programs` change, which are built only if there is a copy."""
    loads = Loads(harness, source)
    if not harness.open(source).may_load_copies:
        return loads
    shadow = None
    for batch in growing_batches(len(harness.pool.tests)):
        loads.run(batch)
        shadow = find_shadow(loads, programs)
        if loads.tests >= (WATCHED_AT_MOST if shadow or _may_load_later(loads, programs) else WATCHED_AT_LEAST):
            break
    if shadow:
        raise shadow_refusal(loads, shadow)
    return loads


def find_shadow(loads: Loads, programs: Callable[[], Iterable[Program]]) -> Copy | None:
    """A copy that hides what one of the programs is. One that equals the program's file hides nothing."""
    copies, watched = loads.copies(), loads.program
    for program in programs() if copies else ():
        for copy in copies:
            own = content_of(program, copy.name)
            if program != watched and own == content_of(watched, copy.name):
                continue
            if copy.loaded.is_relative_to(OWN):
                # A build may make this copy anew for each version.
                hides = own != content_of(program, str(copy.loaded.relative_to(OWN)))
            else:
                # The reference loads it too, so the two would agree whatever it holds.
                hides = own != copy.content or (loads.harness.needs_reference and program != watched)
            if hides:
                return copy
    return None


def shadow_refusal(loads: Loads, copy: Copy) -> DidNotRun:
    return DidNotRun(
        f"{loads.harness.origin}: the program under test is not the code that runs. The "
        f"{counted(loads.tests, 'test')} tried never load its {copy.name}, but take another copy: "
        f"{loads.place_of(copy.loaded)}. Remove that copy, or make the program load its own files first."
    )


def unused_change(loads: Loads, program: Program) -> str | None:
    """A remark where the change seems not to matter. The figure is right for such a program."""
    changed = sorted(changed_files(loads.program, program))
    if not changed:
        return "it is built the same as the correct version, byte for byte. Check that this is meant."
    if loads.own and not loads.own & set(changed):
        return (
            f"none of the {counted(loads.tests, 'test')} watched loads {listed(changed, most=3)}, which is all that "
            "it changes. Other tests may; if none does, the figure says nothing of the change."
        )
    return None


def _may_load_later(loads: Loads, programs: Callable[[], Iterable[Program]]) -> bool:
    """Whether the inputs hold a namesake of changed code that no test has loaded yet."""
    inputs, source = loads.harness.pool.inputs, loads.program
    namesakes = {PurePosixPath(name).name for name in file_names(inputs)} if inputs else set()
    unseen = [name for name in loads.files if name not in loads.own and PurePosixPath(name).name in namesakes]
    return any(
        content_of(program, name) != content
        for name in unseen
        if is_code(name, content := content_of(source, name) or b"")
        for program in programs()
    )
