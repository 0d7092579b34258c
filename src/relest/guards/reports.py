"""A report must add up: tests that it leaves out could all have failed."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from relest.errors import InputError
from relest.execution.reports.model import Cause, Gap, Report, describe_gaps
from relest.wording import counted, listed


def require_whole(source: Path, report: Report) -> str:
    """For the report of a run, where nothing else says which tests there are.

    Whole runs too may end with one of a few failures. That is no ground to refuse a figure, only to demonstrate no
    target, so it is returned in words.
    """
    _refuse(source, report.gaps)
    doubts = [_doubt_of_its_end(file, run, source) for file, run in (report.shards or {source: report}).items()]
    if passes := sum(entry.is_stale and not entry.result.failed for entry in report.entries):
        doubts.append(
            f"{source}: {counted(passes, 'test')} passed only in {listed(report.stale, most=5)}, which an earlier run "
            "seems to have left. Remove the old reports, or empty the folder and run the whole suite again."
        )
    return next(filter(None, doubts), "")


def _doubt_of_its_end(file: Path, report: Report, source: Path) -> str:
    failures = [entry for entry in report.entries if entry.shows_failure]
    has_pass = any(not entry.result.failed for entry in report.entries)
    if has_pass and report.may_have_stopped:
        which = "its only failure" if len(failures) == 1 else f"the last of its {len(failures)} failures"
        given = source.name if file == source else shlex.quote(str(source))
        doubt = (
            f"{file}: {which} ({failures[-1].id}) is its last entry, as when -x, --maxfail or --bail stops a run, so "
            "any number of tests may be missing. Run the suite to its end. If it did, give the list of tests, an id a "
            f"line, in the report's place: ids.txt --outcomes {given}"
        )
        if len(failures) == 1:
            raise InputError(doubt)
        return doubt
    return ""


def require_whole_for_pool(source: Path, gaps: Sequence[Gap], absent: Sequence[str]) -> None:
    """`absent` are the listed tests that a run of more than a batch lacks.

    The list settles whether a run was cut short. It cannot excuse what failed outside the tests: a file that does not
    load is missing from a list that the runner made, too.
    """
    if not absent:
        _refuse(source, [gap for gap in gaps if gap.cause is not Cause.CUT_SHORT])
    elif gaps:
        lack = f"it lacks {counted(len(absent), 'test')} of the pool ({listed(absent, most=3)})"
        _refuse(source, [gaps[0], Gap(Cause.CUT_SHORT, lack), *gaps[1:]])


def _refuse(source: Path, gaps: Sequence[Gap]) -> None:
    if gaps:
        raise InputError(f"{source} {describe_gaps(gaps)}")
