"""Failing entries that are no tests: each stands for a hook, a file or a run, and so for any number of tests."""

import re
from collections.abc import Iterator, Sequence

from relest.execution.reports.model import Cause, Entry, Gap

_MOCHA_HOOK = re.compile(r'"(before|after) (all|each)" hook(:| for "| in "|$)')
_JEST_HOOK = "Test execution failure: could be caused by test hooks"
_UNITTEST_HOOK = re.compile(r"(setUp|tearDown)(Class|Module)( \(|$)")
_OF_A_JAVA_CLASS = ("", "initializationError", "executionError", "classMethod")
_SET_UP = re.compile(r"(?i)set_?up(_?(class|all|suite))?|before_?(class|all|suite|method|test|each)|init")
_SCRIPT = re.compile(r"\.[cm]?[jt]sx?$")
_GO_PANIC = re.compile(r"^(panic|fatal error): ", re.MULTILINE)


def gap_behind(entry: Entry) -> Gap | None:
    found = _meaning(entry) if entry.shows_failure else None
    return found and Gap(*found, entry)


def gaps_behind_skips(entries: Sequence[Entry]) -> Iterator[Gap]:
    """After a failed hook, Vitest and TestNG skip its tests, and write the group or the hook as one failing test."""
    skipped = [entry for entry in entries if entry.result.failed and not entry.shows_failure]
    classes = {entry.classname for entry in skipped}
    groups = {
        (entry.classname, entry.name[: joint.start()])
        for entry in skipped
        for joint in re.finditer(" > ", entry.name[:2000])
    }
    for entry in entries:
        is_set_up = entry.classname in classes and _SET_UP.fullmatch(entry.name)
        if entry.shows_failure and (is_set_up or (entry.classname, entry.name) in groups):
            yield Gap(Cause.OUTSIDE_TESTS, f"a hook failed ({entry.id}), and its tests were skipped", entry)


def _meaning(entry: Entry) -> tuple[Cause, str] | None:
    name, classname, output = entry.name.strip(), entry.classname, entry.result.output
    suite = entry.suites[-1] if entry.suites else ""
    if output.startswith("collection failure"):
        return Cause.NOT_LOADED, f"pytest could not collect {entry.id}"
    if classname == "Test suite failed to run" or "● Test suite failed to run" in output[:80]:
        return Cause.NOT_LOADED, f"the file {name} did not load"
    if classname == "unittest.loader._FailedTest":
        return Cause.NOT_LOADED, f"the module {name} did not load"
    if name == "TestMain" and (not classname or "[build failed]" in output or "[setup failed]" in output):
        is_unbuilt = "[build failed]" in output or "[setup failed]" in output
        return Cause.NOT_LOADED if is_unbuilt else Cause.OUTSIDE_TESTS, f"the package {suite} failed as a whole"
    is_file_of_node, is_file_of_vitest = "test failed" in output[:40], classname == name == suite
    if _SCRIPT.search(name) and (is_file_of_node or is_file_of_vitest):
        return Cause.OUTSIDE_TESTS, f"the file {name} did not load, or ended early"
    if _MOCHA_HOOK.search(name) or _UNITTEST_HOOK.match(name):
        return Cause.OUTSIDE_TESTS, f"a hook failed ({name})"
    if _JEST_HOOK in name:
        return Cause.OUTSIDE_TESTS, f"a hook failed in the file of the suite '{suite}'"
    if name in _OF_A_JAVA_CLASS:
        return Cause.OUTSIDE_TESTS, f"the class {classname} could not be set up or torn down"
    if (classname, name) == ("pytest", "internal") or classname.startswith("Gradle Test Executor"):
        return Cause.OUTSIDE_TESTS, f"the runner itself failed ({entry.id})"
    if name.startswith(("Test", "Example", "Fuzz")) and "goroutine " in output and _GO_PANIC.search(output):
        return Cause.CUT_SHORT, f"a panic in {name} ended the package {suite} before its later tests"
    return None
