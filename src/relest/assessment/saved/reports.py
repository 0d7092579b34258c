"""A batch's outcomes from the JUnit report of a runner that was started elsewhere."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from relest.assessment.saved.journal import Journal
from relest.errors import InputError
from relest.execution.reports.matching import ReportMatcher
from relest.execution.reports.merging import read_reports
from relest.execution.result import Result, Status
from relest.files.report_files import names_many, report_files
from relest.files.trees import file_digest
from relest.guards.reports import require_whole_for_pool
from relest.progress import notice
from relest.wording import counted, listed


def is_report(path: Path) -> bool:
    return names_many(path) or path.name.lower().removesuffix(".gz").endswith(".xml")


def _digest(path: Path) -> str:
    first, *others = digests = sorted(map(file_digest, report_files(path)))
    return (hashlib.sha256("".join(digests).encode()).hexdigest() if others else first)[:16]


class ReportedOutcomes:
    """Only tests that are drawn are taken from the report. One of a wider run may so answer several batches."""

    def __init__(self, path: Path, pool: Sequence[str], awaited: Collection[str], journal: Journal) -> None:
        self._digest, self._journal = _digest(path), journal
        report, matcher = read_reports(path), ReportMatcher(pool)
        reported = [entry for entry in report.entries if not entry.is_stale]
        results, strangers = matcher.match(reported)
        ran = {test for test, result in results.items() if result.status is not Status.SKIPPED}
        # Some runners list as skipped every test that they were not asked to run.
        is_wider = bool(ran - {*awaited, *journal.outcomes})
        absent = [test for test in pool if test not in results and test not in journal.outcomes] if is_wider else []
        require_whole_for_pool(path, matcher.gaps_of(report), absent)
        if not results:
            example = f"It names tests as in '{reported[0].id}'" if reported else "It has no tests"
            raise InputError(f"{path} reports none of the pool's tests. {example}; give the pool the same ids.")
        for test in sorted(ran & journal.outcomes.keys()):
            if journal.outcomes[test] != results[test].failed:
                raise InputError(f"{path}: '{test}' was recorded with the other outcome. Pass --restart to begin anew.")
        if not awaited and self._digest not in journal.reports and (unconfirmed := _unconfirmed(journal, results)):
            raise InputError(
                f"{path} is a new report, but this assessment already has all its outcomes. The report skips or lacks "
                f"{counted(len(unconfirmed), 'test')} that passed then ({listed(unconfirmed, most=3)}), so the saved "
                "answer may not hold for it. To assess a new run, pass --restart."
            )
        is_of_this_batch = not ran or not ran <= journal.outcomes.keys()
        counted_skips = results.keys() if is_wider else awaited if is_of_this_batch else ()
        self._results = {test: result for test, result in results.items() if test in ran or test in counted_skips}
        if report.remarks:
            notice(f"{path}: {' '.join(report.remarks)}")
        if absent:
            notice(
                f"{path} lacks {counted(len(absent), 'test')} of the pool ({listed(absent, most=3)}). If the run "
                "stopped early, as with -x, run the suite to its end. There is no answer while a drawn test is missing."
            )
        if failing := [test.id for test in strangers if test.shows_failure]:
            notice(f"{path} also has failures that are not in the pool, and do not count: {listed(failing, most=5)}.")
        if files := [test.id for test in strangers if test.result.output.startswith("collection skipped")]:
            notice(
                f"{path}: pytest skipped {listed(files, most=5)} whole, so the figures say nothing of those tests. "
                "See why with `pytest -rs`: a module of the program may fail to import."
            )
        if missing := [test for test in awaited if test not in self._results]:
            notice(
                f"{path} has no outcome for {counted(len(missing), 'test')} of the batch ({listed(missing, most=5)}). "
                "A missing test is no pass, and is asked for again."
            )

    @property
    def outcomes(self) -> dict[str, bool]:
        """Whether each test failed, drawn or not."""
        return {test: result.failed for test, result in self._results.items()}

    def take(self, awaited: Sequence[str]) -> bool:
        """Record what the report says of these tests, and return whether it says anything."""
        known = [test for test in awaited if test in self._results]
        for test in known:
            self._journal.record(test, self._results[test], self._digest)
        return bool(known)


def _unconfirmed(journal: Journal, results: Mapping[str, Result]) -> list[str]:
    """The saved passes that are no passes in the report."""
    passes = {test for test, result in results.items() if not result.failed}
    return [test for test, failed in journal.outcomes.items() if not failed and test not in passes]
