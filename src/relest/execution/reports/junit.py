"""One file of JUnit XML, as pytest, Surefire, Gradle, CTest, GoogleTest, gotestsum, Node, Jest and mocha write it."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from junitparser import xunit2

from relest.errors import InputError
from relest.execution.reports.ages import span_of
from relest.execution.reports.counts import Tally, declared, gaps_in_counts, gaps_in_nodes_totals, unlisted_skips
from relest.execution.reports.model import Cause, Entry, Gap, Report, plain_id
from relest.execution.reports.namesakes import as_tests
from relest.execution.reports.stand_ins import gap_behind, gaps_behind_skips
from relest.execution.reports.writers import Writer, comments, writer_of
from relest.execution.result import Result, Status, shortened
from relest.files.cells import FAILURES, SKIPS
from relest.files.compressed import MEGABYTE
from relest.files.markup import Document, read_xml
from relest.wording import counted, listed

LARGEST_REPORT = 256 * MEGABYTE
_DEEPEST_SUITE = 100
_LONGEST_NAME = 2000
# A run that --maxfail stops always ends with a failure. A whole run does so about as often as its tests fail.
_USUAL_MAXFAIL, _RARE_ENDING = 10, 0.1
_SUITES = ("testsuites", "testsuite")
_RERUNS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")
# CTest, GoogleTest and others may give the outcome in an attribute alone.
_FAILED_WORDS = {*FAILURES, "broken", "aborted", "interrupted", "incomplete"}
_SKIPPED_WORDS = {*SKIPS, "suppressed", "filtered", "cancelled", "canceled"}
# CTest writes a test that it could not start as skipped, with the reason. Only these reasons are true skips.
_CTEST_SKIPS = ("SKIP_", "Disabled")
_NODE_LATE_ERROR = re.compile(r'Test "(.*?)"(?: at .*?)? generated asynchronous activity after the test ended')


def read_junit(path: Path | str) -> Report:
    """The facts of one file. Whether they allow a figure is for `guards.reports` to say."""
    path = Path(path)
    document = read_xml(path, LARGEST_REPORT)
    root = document.root
    if root.tag not in _SUITES:
        raise InputError(f"{path} is no JUnit report: it opens with <{root.tag}>, not <testsuites> or <testsuite>.")
    walk = _Walk(path, document)
    found = walk.read_suite(root, (), Writer.OTHER)
    tests, remarks = as_tests(walk.entries)
    tests = _with_late_errors(tests, root)
    gaps = [*filter(None, map(gap_behind, tests)), *gaps_behind_skips(tests), *walk.failed_suites]
    pending = unlisted_skips(root, found) if walk.suites[-1][2] is not Writer.PYTEST else 0
    for suite, tally, writer in walk.suites:
        gaps += gaps_in_counts(suite, tally, writer, pending)
    if writer_of(root) is Writer.NODE:
        gaps += gaps_in_nodes_totals(root, found)
    if pending:
        remarks.append(f"It counts {counted(pending, 'skipped test')} without an entry.")
    writers = {writer for _, _, writer in walk.suites}
    # Jest stops only between files, and Node not at all.
    ends_badly = bool(tests) and tests[-1].shows_failure and not writers & {Writer.JEST, Writer.NODE}
    failures = sum(test.shows_failure for test in tests)
    is_maxfail = Writer.PYTEST in writers and failures <= min(_USUAL_MAXFAIL, len(tests) * _RARE_ENDING)
    return Report(
        tests,
        gaps,
        remarks + walk.remarks,
        _blind_spots(writers, ends_badly),
        may_have_stopped=ends_badly and (failures == 1 or is_maxfail),
        span=span_of(path, root),
        is_of_one_class=writers == {Writer.OTHER} and _is_of_one_class(path, root, tests),
    )


def _is_of_one_class(path: Path, root: Element, tests: list[Entry]) -> bool:
    classes = {test.classname.partition("$")[0] for test in tests}
    return root.tag == "testsuite" and (path.name.startswith("TEST-") or classes == {root.get("name")})


def _blind_spots(writers: set[Writer], ends_badly: bool) -> list[str]:
    spots = []
    if ends_badly:
        spots.append("It ends with a failure: if the run was told to stop after so many, tests are missing.")
    if Writer.JEST in writers:
        spots.append("jest-junit shows a file that did not load only with JEST_JUNIT_REPORT_TEST_SUITE_ERRORS=true.")
    return spots


class _Walk:
    """Gathers a report's entries as they are written, and what each suite holds."""

    def __init__(self, path: Path, document: Document) -> None:
        self._path, self._lines = path, document.lines
        self.entries: list[tuple[Entry, Writer]] = []
        self.suites: list[tuple[Element, Tally, Writer]] = []
        self.failed_suites: list[Gap] = []
        self.remarks: list[str] = []

    def read_suite(self, suite: Element, around: tuple[str, ...], writer: Writer, depth: int = 0) -> Tally:
        if depth > _DEEPEST_SUITE:
            raise InputError(f"{self._path}: its suites lie more than {_DEEPEST_SUITE} deep. Flatten them.")
        writer, name = writer_of(suite, writer), suite.get("name", "")
        suites = (*around, _unquoted(name) if writer is Writer.NODE else name) if suite.tag == "testsuite" else around
        found = Tally()
        cases: dict[int, Element] = {}
        for child in suite:
            if child.tag in _SUITES:
                inner = self.read_suite(child, suites, writer, depth + 1)
                found += inner + Tally(suites=1, failing_suites=bool(inner.failures))
            elif child.tag == "testcase":
                cases[len(self.entries)] = child
                found += self._read_case(child, suites, writer)
            elif child.tag in ("failure", "error"):
                said = shortened(_said(child))
                why = f" ({said.splitlines()[0][:200]})" if said else ""
                self.failed_suites.append(Gap(Cause.OUTSIDE_TESTS, f"the suite '{name}' failed as a whole{why}"))
                found += Tally(failures=1)
        if writer is Writer.JEST and "tests" in suite.attrib:
            self._mark_to_dos(cases, declared(suite, "tests"))
        self.suites.append((suite, found, writer))
        return found

    def _read_case(self, element: Element, suites: tuple[str, ...], writer: Writer) -> Tally:
        if not (element.get("name", "").strip() or element.get("classname", "").strip()):
            advice = "See the runner's output for what went wrong, and give each test a name."
            if writer is Writer.PYTEST:
                advice = "pytest writes that when it is interrupted, so tests are missing. Run the suite to its end."
            raise InputError(f"{self._path}, line {self._lines[element]}: a <testcase> has no name. {advice}")
        entry = _attempt(element, suites, writer)
        self.entries.append((entry, writer))
        failures = max(entry.shows_failure, sum(child.tag in ("failure", "error", *_RERUNS) for child in element))
        is_skip = entry.result.status is Status.SKIPPED or element.find("skipped") is not None
        return Tally(cases=1, reruns=entry.reruns, skips=is_skip, failures=failures)

    def _mark_to_dos(self, cases: dict[int, Element], tests: int) -> None:
        """jest-junit writes a to-do as a pass that took no time, and leaves it out of the suite's count."""
        entries = {at: self.entries[at][0] for at in cases}
        to_dos = sum(gap_behind(entry) is None for entry in entries.values()) - tests
        alike = [at for at, entry in entries.items() if not entry.result.failed and cases[at].get("time") == "0"]
        if to_dos <= 0 or not alike:
            return
        for rank, at in enumerate(alike):
            result = Result(Status.SKIPPED, "It is taken for a to-do.") if rank < to_dos else entries[at].result
            self.entries[at] = replace(entries[at], result=result, may_be_to_do=True), Writer.JEST
        names = listed((entries[at].name.strip() for at in alike), most=5)
        which = f"among {names}, which look alike" if len(alike) > to_dos else f"({names})"
        self.remarks.append(f"Jest lists {counted(to_dos, 'to-do')} {which}; a to-do counts as skipped.")


def _unquoted(name: str) -> str:
    """Node escapes a quote twice."""
    return name.replace("&quot;", '"')


def _could_not_start(element: Element) -> bool:
    is_ctests = element.get("status") == "notrun" and "result" not in element.attrib
    reasons = (skip.get("message") for skip in element.findall("skipped"))
    return is_ctests and any(reason and not reason.startswith(_CTEST_SKIPS) for reason in reasons)


def _attempt(element: Element, suites: tuple[str, ...], writer: Writer) -> Entry:
    case = xunit2.TestCase.fromelem(element)
    classname, name = case.classname or "", case.name or ""
    if writer is Writer.NODE or classname == "test":
        name = _unquoted(name)
    words = {element.get(attribute, "").lower() for attribute in ("status", "result")}
    reruns = sum(child.tag in _RERUNS for child in element)
    failed = case.is_failure or case.is_error or bool(words & _FAILED_WORDS) or "failure" in element.attrib
    failed |= _could_not_start(element)
    skipped = not _SKIPPED_WORDS.isdisjoint([*words, *(child.tag for child in element)])
    messages = [_said(child) for child in element if child.tag in ("failure", "error", "skipped", *_RERUNS)]
    if failed or (reruns and skipped):
        status = Status.FAILED
    else:
        status = Status.FLAKY if reruns else Status.SKIPPED if skipped else Status.PASSED
    output = shortened("\n".join(filter(None, [*messages, case.system_out, case.system_err])))
    output = output or "The report gives no reason." * failed
    return Entry(
        id=plain_id(classname, name),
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


def _with_late_errors(tests: list[Entry], root: Element) -> list[Entry]:
    """Node reports a test as passed if its error came after its end, and tells of that only in a comment."""
    late = {found[1]: text for text in comments(root) if (found := _NODE_LATE_ERROR.search(text[:_LONGEST_NAME]))}
    marked = [
        replace(test, result=Result(Status.FAILED, late[test.name])) if test.name in late else test for test in tests
    ]
    unknown = sorted(late.keys() - {test.name for test in tests})
    return [*marked, *(Entry(name, "", name, Result(Status.FAILED, late[name])) for name in unknown)]
