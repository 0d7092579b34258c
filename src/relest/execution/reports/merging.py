"""A folder or glob of JUnit reports, as one report."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from relest.execution.reports.ages import stale_files
from relest.execution.reports.junit import read_junit
from relest.execution.reports.model import Entry, Gap, Report, plain_id
from relest.execution.reports.namesakes import told_apart
from relest.execution.result import Result, Status
from relest.files.report_files import fixed_part, names_many, report_files
from relest.wording import counted, listed

# A skip is no outcome: some runners list as skipped all the tests of the other shards.
_WORST_FIRST = (Status.FAILED, Status.FLAKY, Status.ERROR, Status.PASSED, Status.SKIPPED)


def read_reports(source: Path) -> Report:
    """The facts of a file, a folder or a glob."""
    if not names_many(source):
        return read_junit(source)
    reports = {file: read_junit(file) for file in report_files(source)}
    root, stale = fixed_part(source), stale_files(reports)
    names = {file: str(file.relative_to(root)) for file in reports}
    copies: dict[tuple[object, ...], dict[Path, Entry]] = {}
    for file, report in reports.items():
        for key, entry in _keyed(report.entries):
            copies.setdefault(key, {})[file] = entry
    old = set(stale)
    tests = told_apart([_worst(found, old) for found in copies.values()])
    remarks = [f"It has {counted(len(reports), 'report')}."]
    if repeated := [test.id for test, found in zip(tests, copies.values(), strict=True) if _ran_twice(found)]:
        remarks.append(
            f"More than one report has {counted(len(repeated), 'test')} ({listed(repeated, most=5)}); "
            "each counts once, and has failed if it failed in any."
        )
    if stale:
        remarks.append(
            f"An earlier run seems to have left {listed((names[file] for file in stale), most=5)}, since a long pause "
            "follows. Failures there count, but passes there demonstrate nothing."
        )
    own = dict.fromkeys(remark for report in reports.values() for remark in report.remarks)
    shards = {file: report for file, report in reports.items() if not report.is_of_one_class}
    spots = dict.fromkeys(spot for report in shards.values() for spot in report.blind_spots)
    return Report(
        tests,
        [Gap(gap.cause, f"in {names[file]}, {gap.what}", gap.entry) for file in reports for gap in reports[file].gaps],
        [*remarks, *list(own)[:5], *[f"{len(own) - 5:,} more such remarks are left out."] * (len(own) > 5)],
        [*spots, "A shard or class that wrote no report leaves no trace, so check the number of tests."],
        may_have_stopped=False,
        shards=shards,
        stale=[names[file] for file in stale],
    )


def _keyed(entries: Sequence[Entry]) -> Iterator[tuple[tuple[object, ...], Entry]]:
    """What makes a test the same in another file. Shards name their suites freely, so a class says more."""
    seen = Counter[tuple[object, ...]]()
    for entry in entries:
        has_class = entry.classname not in ("", "test", entry.name)
        key = (entry.classname, entry.name, *(() if has_class else (entry.file, entry.suites)))
        seen[key] += 1
        yield (*key, seen[key]), replace(entry, id=plain_id(entry.classname, entry.name), shared_id="")


def _ran_twice(copies: Mapping[Path, Entry]) -> bool:
    return sum(entry.result.status is not Status.SKIPPED for entry in copies.values()) > 1


def _worst(copies: Mapping[Path, Entry], stale: set[Path]) -> Entry:
    counting = [entry for file, entry in copies.items() if file not in stale or entry.shows_failure]
    worst = min(counting or copies.values(), key=lambda entry: _WORST_FIRST.index(entry.result.status))
    if worst.shows_failure and any(entry.result.status is Status.PASSED for entry in counting):
        return replace(worst, result=Result(Status.FLAKY, worst.result.output))
    return replace(worst, is_stale=not counting)
