"""Which test of a pool each entry of a JUnit report speaks of."""

from collections import Counter
from collections.abc import Iterator, Sequence

from relest.execution.reports.model import Cause, Entry, Gap, Report
from relest.execution.result import Result, Status

_WORST_FIRST = (Status.FAILED, Status.FLAKY, Status.ERROR, Status.SKIPPED, Status.PASSED)


class ReportMatcher:
    """An entry speaks of one test at most: the one whose id spells its name most fully."""

    def __init__(self, pool: Sequence[str]) -> None:
        self._ids = set(pool)
        self._node_ids: dict[str, list[str]] = {}
        for test in pool:
            if spelling := _as_pytest_reports(test):
                self._node_ids.setdefault(spelling, []).append(test)

    def match(self, reported: Sequence[Entry]) -> tuple[dict[str, Result], list[Entry]]:
        """The results by id, and the entries that speak of no test of the pool.

        An id that several entries bear passes only if all of them do.
        """
        entries: dict[str, list[Result]] = {}
        tests = [self.test_of(entry) for entry in reported]
        strangers = [entry for entry, test in zip(reported, tests, strict=True) if test is None]
        # Of the entries that may be a suite's to-dos, those that the pool leaves out are the likeliest.
        unlisted = Counter(entry.suites for entry in strangers if entry.may_be_to_do and not entry.result.failed)
        for entry, test in zip(reported, tests, strict=True):
            if test is None:
                continue
            is_cleared = entry.may_be_to_do and entry.result.failed and unlisted[entry.suites] > 0
            unlisted[entry.suites] -= is_cleared
            entries.setdefault(test, []).append(Result(Status.PASSED) if is_cleared else entry.result)
        return {test: min(found, key=_badness) for test, found in entries.items()}, strangers

    def gaps_of(self, report: Report) -> list[Gap]:
        """The report's gaps, but for stand-ins that the pool names: those are tests that failed."""
        return [
            gap
            for gap in report.gaps
            if gap.cause is Cause.CUT_SHORT or gap.entry is None or self.test_of(gap.entry) is None
        ]

    def test_of(self, entry: Entry) -> str | None:
        node_ids = self._node_ids.get(f"{entry.classname}::{entry.name}", [])
        spellings = (*node_ids[: len(node_ids) == 1], *_spellings(entry))
        return next((spelling for spelling in spellings if spelling in self._ids), None)


def _spellings(entry: Entry) -> Iterator[str]:
    yield entry.id
    if entry.shared_id:
        yield entry.shared_id
    if entry.classname:
        yield from (f"{entry.classname}{joint}{entry.name}" for joint in ("::", "#", ".", " "))
    for first in range(len(entry.suites)):
        yield from (joint.join((*entry.suites[first:], entry.name)) for joint in (" > ", " "))
    # Jest puts a space before a name outside any suite, and a list made from Node's report has its escapes.
    yield from (entry.name, entry.name.strip(), entry.name.replace('"', "&quot;"))


def _as_pytest_reports(node_id: str) -> str | None:
    """tests/test_a.py::TestB::test_c[1] is reported in the class tests.test_a.TestB as test_c[1]."""
    path, bracket, parameters = node_id.partition("[")
    file, *names = path.split("::")
    if not names:
        return None
    classname = ".".join([file.removesuffix(".py").replace("/", "."), *names[:-1]])
    return f"{classname}::{names[-1]}{bracket}{parameters}"


def _badness(result: Result) -> int:
    return _WORST_FIRST.index(result.status)
