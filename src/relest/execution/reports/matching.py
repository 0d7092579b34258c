"""Which test of a pool each entry of a JUnit report speaks of."""

from collections.abc import Iterator, Sequence

from relest.execution.reports.junit import Entry
from relest.execution.result import Result, Status, shortened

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
        strangers = []
        broken_suites = {entry.suites: entry for entry in reported if _is_suites_own_failure(entry)}
        for entry in reported:
            if (test := self._test_of(entry)) is None:
                strangers.append(entry)
                continue
            entries.setdefault(test, []).append(entry.result)
            for depth in range(len(entry.suites) + 1):
                if not entry.result.failed and (broken := broken_suites.get(entry.suites[:depth])):
                    entries[test].append(Result(Status.ERROR, shortened(f"Its suite failed.\n{broken.result.output}")))
        return {test: min(found, key=_badness) for test, found in entries.items()}, strangers

    def _test_of(self, entry: Entry) -> str | None:
        node_ids = self._node_ids.get(f"{entry.classname}::{entry.name}", [])
        spellings = (*node_ids[: len(node_ids) == 1], *_spellings(entry))
        return next((spelling for spelling in spellings if spelling in self._ids), None)


def _is_suites_own_failure(entry: Entry) -> bool:
    return entry.shows_failure and not entry.classname and entry.name in ("(suite)", *entry.suites[-1:])


def _spellings(entry: Entry) -> Iterator[str]:
    yield entry.id
    if entry.classname:
        yield from (f"{entry.classname}{joint}{entry.name}" for joint in ("::", "#", ".", " "))
    for first in range(len(entry.suites)):
        yield from (joint.join((*entry.suites[first:], entry.name)) for joint in (" > ", " "))
    yield entry.name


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
