"""JUnit XML, as pytest, Surefire, Gradle, CTest, GoogleTest, Node and Jest write it.

A test that was run several times counts once, and has failed if any attempt failed: a user gets no second attempt.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Comment, Element

from junitparser import xunit2

from relest.errors import InputError
from relest.execution.result import Result, Status, shortened
from relest.files.cells import FAILURES, SKIPS
from relest.files.compressed import MEGABYTE
from relest.files.markup import read_xml
from relest.wording import counted, listed

LARGEST_REPORT = 256 * MEGABYTE
_DEEPEST_SUITE = 100
_LONGEST_NAME = 2000
_SUITES = ("testsuites", "testsuite")
_RERUNS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")
# CTest, GoogleTest and others may give the outcome in an attribute alone.
_FAILED_WORDS = {*FAILURES, "broken", "aborted", "interrupted", "incomplete"}
_SKIPPED_WORDS = {*SKIPS, "suppressed", "filtered", "cancelled", "canceled"}
# CTest fails these tests, but writes them as skipped.
_CTEST_COULD_NOT_RUN = {
    "Unable to find executable",
    "Required Files Missing",
    "Fixture dependency failed",
    "Missing Configuration",
    "Failed to start",
}
_NODE_LATE_ERROR = re.compile(r'Test "(.*?)"(?: at .*?)? generated asynchronous activity after the test ended')


@dataclass(frozen=True)
class Entry:
    """Where a report places a test, and its result."""

    id: str
    """`classname::name`, or the name alone if the class adds nothing. Namesakes get their suites in front."""
    classname: str
    name: str
    result: Result
    """An error is FAILED, a failure that a rerun made good FLAKY, and an expected failure SKIPPED."""
    reruns: int = 0
    suites: tuple[str, ...] = ()
    """The names of the suites around it, from the outermost."""
    file: str = ""

    @property
    def shows_failure(self) -> bool:
        return self.result.status not in (Status.PASSED, Status.SKIPPED)


def read_junit(path: Path | str) -> list[Entry]:
    """Each test of the report once, in the order of first mention. `describe_reruns` words what to tell the user."""
    path = Path(path)
    root = read_xml(path, LARGEST_REPORT)
    if root.tag not in _SUITES:
        raise InputError(f"{path} is no JUnit report: it opens with <{root.tag}>, not <testsuites> or <testsuite>.")
    attempts: dict[tuple[object, ...], list[Entry]] = {}
    for test in _attempts(path, root, ()):
        attempts.setdefault((test.suites, test.file, test.id), []).append(test)
    by_pytest = root.get("name") == "pytest tests"
    tests = [_merged(same, by_pytest or same[0].suites == ("pytest",)) for same in attempts.values()]
    if _declares_failures(root) and not any(test.shows_failure for test in tests):
        raise InputError(f"{path} counts failures or errors, but names no test that had one. See the runner's output.")
    return _told_apart(_with_late_errors(tests, root))


def describe_reruns(tests: Sequence[Entry]) -> str | None:
    """A sentence on the tests that were run more than once, if any were."""
    rerun = [test.id for test in tests if test.reruns]
    if not rerun:
        return None
    sentence = f"{counted(len(rerun), 'test')} ran more than once ({listed(rerun, most=5)}); each counts once."
    if flaky := [test.id for test in tests if test.result.status is Status.FLAKY]:
        sentence += f" A test that both failed and passed counts as failed: {listed(flaky, most=5)}."
    return sentence


def _attempts(path: Path, suite: Element, around: tuple[str, ...], depth: int = 0) -> Iterator[Entry]:
    if depth > _DEEPEST_SUITE:
        raise InputError(f"{path}: its suites lie more than {_DEEPEST_SUITE} deep. Flatten them.")
    suites = (*around, suite.get("name", "")) if suite.tag == "testsuite" else around
    for child in suite:
        if child.tag in _SUITES:
            yield from _attempts(path, child, suites, depth + 1)
        elif child.tag == "testcase":
            yield _attempt(path, child, suites)
        elif child.tag in ("failure", "error"):  # A suite's own set-up or tear-down.
            name = suite.get("name") or "(suite)"
            yield Entry(name, "", name, Result(Status.FAILED, _said(child)), suites=suites)


def _attempt(path: Path, element: Element, suites: tuple[str, ...]) -> Entry:
    case = xunit2.TestCase.fromelem(element)
    classname, name = case.classname or "", case.name or ""
    if not (name or classname):
        raise InputError(f"{path}: a <testcase> has no name. See the runner's output for what went wrong.")
    words = {element.get(attribute, "").lower() for attribute in ("status", "result")}
    reruns = sum(child.tag in _RERUNS for child in element)
    failed = case.is_failure or case.is_error or bool(words & _FAILED_WORDS) or "failure" in element.attrib
    failed |= any(skip.get("message") in _CTEST_COULD_NOT_RUN for skip in element.findall("skipped"))
    skipped = not _SKIPPED_WORDS.isdisjoint([*words, *(child.tag for child in element)])
    messages = [_said(child) for child in element if child.tag in ("failure", "error", "skipped", *_RERUNS)]
    if failed or (reruns and skipped):
        status = Status.FAILED
    else:
        status = Status.FLAKY if reruns else Status.SKIPPED if skipped else Status.PASSED
    output = shortened("\n".join(filter(None, [*messages, case.system_out, case.system_err])))
    output = output or "The report gives no reason." * failed
    return Entry(
        id=f"{classname}::{name}" if name and classname not in ("", name) else name or classname,
        classname=classname,
        name=name,
        result=Result(status, output),
        reruns=reruns,
        suites=suites,
        file=element.get("file", ""),
    )


def _said(result: Element) -> str:
    message, details = result.get("message", ""), "".join(result.itertext()).strip()
    return details if message in details else f"{message}\n{details}".strip()


def _merged(attempts: list[Entry], by_pytest: bool) -> Entry:
    if len(attempts) == 1:
        return attempts[0]
    statuses = [attempt.result.status for attempt in attempts]
    if by_pytest:
        # pytest's rerun plug-ins leave an empty <testcase>, which looks like a pass, for each attempt that failed.
        statuses[:-1] = [Status.FAILED if status is Status.PASSED else status for status in statuses[:-1]]
    if {Status.FAILED, Status.PASSED} <= set(statuses):
        statuses.append(Status.FLAKY)
    status = next(worst for worst in (Status.FLAKY, Status.FAILED, Status.SKIPPED, Status.PASSED) if worst in statuses)
    output = "\n".join(dict.fromkeys(filter(None, (attempt.result.output for attempt in attempts))))
    reruns = len(attempts) - 1 + sum(attempt.reruns for attempt in attempts)
    return replace(attempts[0], result=Result(status, shortened(output)), reruns=reruns)


def _with_late_errors(tests: list[Entry], root: Element) -> list[Entry]:
    """Node reports a test as passed if its error came after its end, and tells of that only in a comment."""
    comments = (node.text or "" for node in root.iter() if cast(object, node.tag) is Comment)
    late = {
        found[1]: comment.strip() for comment in comments if (found := _NODE_LATE_ERROR.search(comment[:_LONGEST_NAME]))
    }
    marked = [
        replace(test, result=Result(Status.FAILED, late[test.name])) if test.name in late else test for test in tests
    ]
    unknown = sorted(late.keys() - {test.name for test in tests})
    return [*marked, *(Entry(name, "", name, Result(Status.FAILED, late[name])) for name in unknown)]


def _declares_failures(root: Element) -> bool:
    counts = (suite.get(kind, "") for tag in _SUITES for suite in root.iter(tag) for kind in ("failures", "errors"))
    return any(count.isdecimal() and count.strip("0") for count in counts)


def _told_apart(tests: list[Entry]) -> list[Entry]:
    """Node gives every test the class `test`, so that only its suites and file tell it from a namesake."""
    uses = Counter(test.id for test in tests)
    named = [
        replace(test, id="::".join(filter(None, (test.file, *test.suites, test.id)))) if uses[test.id] > 1 else test
        for test in tests
    ]
    same_id: dict[str, list[Entry]] = {}
    for test in named:
        same_id.setdefault(test.id, []).append(test)
    return [_merged(same, by_pytest=False) for same in same_id.values()]
