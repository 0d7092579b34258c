"""Which tests' outcomes rest on undefined behaviour, by a C build that looks for it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from relest.errors import RelestError
from relest.execution.model import Program
from relest.execution.result import Result, Status
from relest.execution.timeouts import TooManyTimeouts
from relest.files.trees import remove_tree, touch_files
from relest.subjects.build.commands import BuildError
from relest.subjects.build.workspace import Edit
from relest.subjects.faults.versions import C_SUFFIXES, Version
from relest.subjects.pipeline.prepared import Prepared

# The checks that can change an outcome. Others, such as of a shift into the sign bit, flag code that works everywhere.
CHECKS = "address,bounds,null,integer-divide-by-zero,signed-integer-overflow,shift-exponent,float-cast-overflow"
FLAGS = f"-fsanitize={CHECKS} -fno-sanitize-recover=all"
# No sanitizer of gcc's sees a read of unset memory, but other values in it show in the output. Needs gcc 12 or clang 8.
OTHER_UNSET_VALUES = "-ftrivial-auto-var-init=pattern"
ENVIRONMENT = {
    "ASAN_OPTIONS": "detect_leaks=0:symbolize=0:abort_on_error=1:hard_rss_limit_mb=4096",
    "UBSAN_OPTIONS": "abort_on_error=1",
    # A variable for the dynamic linker keeps the fork server away, which the sanitizer would refuse.
    "LD_BIND_NOW": "1",
}
SLOWDOWN = 10
SHADOW_MB = 2**26
"""The address sanitizer reserves terabytes that it never touches."""
EXCERPT_BYTES = 2**16
UNSET_MEMORY = "its output changes with what unset memory holds"

_REPORT = re.compile(rb"ERROR: AddressSanitizer: ([\w-]+)|runtime error: ([^\n]{1,120})")
_START_UP_FAILURE = re.compile(rb"AddressSanitizer failed to|ASan runtime does not|Shadow memory range[^\n]*")


class NoSanitizers(RelestError):
    """The build with sanitizers cannot be had. The message says why."""


def undefined_behaviour(prepared: Prepared, version: Version, positions: Sequence[int]) -> dict[int, str]:
    """What the sanitizers find on each of these tests, where they find something."""
    harness, workspace = prepared.harness, prepared.workspace
    if not harness.open(workspace.correct).runs_machine_code:
        raise NoSanitizers("they are for C and C++ only")
    # The plain build gets the same variables, in case it prints its environment.
    tests = [replace(test, environment={**test.environment, **ENVIRONMENT}) for test in harness.pool.tests]
    harness = replace(harness, pool=replace(harness.pool, tests=tests))
    spec = harness.subject.spec
    limits = spec.limits.model_copy(update={"seconds": spec.limits.seconds * SLOWDOWN, "memory_mb": SHADOW_MB})
    roomy = replace(harness, limits=limits)
    plain, checked = version.build(workspace), _checked_build(prepared, version)
    try:
        usual = harness.run(plain, positions)
        # Only a test that ends at all is worth ten times its limit.
        ended = {at: run for at, run in zip(positions, usual, strict=True) if run.status is not Status.HUNG}
        runs = dict(zip(ended, roomy.run(checked, list(ended), excerpt_bytes=EXCERPT_BYTES), strict=True))
    except TooManyTimeouts:
        raise NoSanitizers(f"{version.name} hangs too often") from None
    finally:
        remove_tree(plain.folder)
        remove_tree(checked.folder)
    return {position: finding for position, run in runs.items() if (finding := _finding(run, ended[position]))}


def _checked_build(prepared: Prepared, version: Version) -> Program:
    def build(flags: str) -> Program:
        edit = partial(_edit_and_touch, version.edit)
        return prepared.workspace.build(f"{version.name} with sanitizers", edit, f"{version.cflags} {flags}")

    try:
        return build(f"{FLAGS} {OTHER_UNSET_VALUES}")
    except BuildError:
        try:
            return build(FLAGS)
        except BuildError as error:
            raise NoSanitizers(f"their build fails with: {error}") from None


def _edit_and_touch(edit: Edit, tree: Path) -> None:
    edit(tree)
    touch_files(tree, C_SUFFIXES)


def _finding(run: Result, usual: Result) -> str | None:
    printed = run.stderr + run.stdout
    if failure := _START_UP_FAILURE.search(printed):
        raise NoSanitizers(f"they do not start here ({failure[0].decode(errors='replace')})")
    if report := _REPORT.search(printed):
        return (report[1] or report[2]).decode(errors="replace")
    if run.status is Status.CRASHED:
        return "it crashes with sanitizers"
    return UNSET_MEMORY if run.exited and (run.digest != usual.digest or not usual.exited) else None
