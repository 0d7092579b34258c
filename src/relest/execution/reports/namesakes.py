"""Entries that share a name: separate tests, or attempts at one.

Attempts count once, and have failed if any of them failed: a user gets no second attempt.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from relest.execution.reports.model import Entry
from relest.execution.reports.writers import Writer
from relest.execution.result import Result, Status, shortened
from relest.wording import counted, listed


def as_tests(entries: Sequence[tuple[Entry, Writer]]) -> tuple[list[Entry], list[str]]:
    """Each test once, with an id of its own, in the order of its last entry; and what to tell the user."""
    places: dict[tuple[object, ...], list[int]] = {}
    for place, (entry, _) in enumerate(entries):
        places.setdefault((entry.suites, entry.file, entry.id), []).append(place)
    tests: dict[int, Entry] = {}
    doubtful = []
    for group in places.values():
        same, writer = [entries[place][0] for place in group], entries[group[0]][1]
        if writer is Writer.OTHER and len(same) > 1 and all(entry.shows_failure for entry in same[:-1]):
            doubtful.append(same[0].id)
        start = 0
        for end in _ends_of_tests(same, writer):
            tests[group[end - 1]] = _merged(same[start:end], writer)
            start = end
    named = told_apart([tests[place] for place in sorted(tests)])
    return named, _remarks(named, doubtful)


def _ends_of_tests(same: list[Entry], writer: Writer) -> Sequence[int]:
    """Where to cut the namesakes, so that each piece is one test."""
    if writer is Writer.PYTEST:
        # An empty entry is an attempt that another follows, and an error in tear-down gets an entry of its own.
        cuts = [
            at
            for at in range(1, len(same))
            if same[at - 1].result.failed and not same[at].result.output.startswith("failed on teardown")
        ]
        return [*cuts, len(same)]
    # Gradle and gotestsum write retries as namesakes. Only for this pattern is one test the worse reading.
    if writer is Writer.OTHER and len(same) == 2 and same[0].shows_failure and not same[1].result.failed:
        return [2]
    return range(1, len(same) + 1)


def _merged(attempts: list[Entry], writer: Writer) -> Entry:
    if len(attempts) == 1:
        return attempts[0]
    statuses = [attempt.result.status for attempt in attempts]
    if writer is Writer.PYTEST:
        # pytest's rerun plug-ins leave an empty <testcase>, which looks like a pass, for each attempt that failed.
        statuses[:-1] = [Status.FAILED if status is Status.PASSED else status for status in statuses[:-1]]
    if {Status.FAILED, Status.PASSED} <= set(statuses):
        statuses.append(Status.FLAKY)
    status = next(worst for worst in (Status.FLAKY, Status.FAILED, Status.SKIPPED, Status.PASSED) if worst in statuses)
    output = "\n".join(dict.fromkeys(filter(None, (attempt.result.output for attempt in attempts))))
    tear_downs = sum(attempt.result.output.startswith("failed on teardown") for attempt in attempts[1:])
    reruns = len(attempts) - 1 - tear_downs + sum(attempt.reruns for attempt in attempts)
    return replace(attempts[0], result=Result(status, shortened(output)), reruns=reruns)


def told_apart(tests: list[Entry]) -> list[Entry]:
    """Node gives every test the class `test`, so that only its suites and file tell it from a namesake."""
    homes = Counter(name for name, _, _ in {(test.id, test.file, test.suites) for test in tests})
    ids = [
        "::".join(filter(None, (test.file, *test.suites, test.id))) if homes[test.id] > 1 else test.id for test in tests
    ]
    taken, uses = set(ids), Counter[str]()
    named = []
    for test, shared in zip(tests, ids, strict=True):
        uses[shared] += 1
        if uses[shared] == 1:
            named.append(test if shared == test.id else replace(test, id=shared))
            continue
        while f"{shared} #{uses[shared]}" in taken:
            uses[shared] += 1
        named.append(replace(test, id=f"{shared} #{uses[shared]}", shared_id=shared))
    return named


def _remarks(tests: list[Entry], doubtful: list[str]) -> list[str]:
    remarks = []
    if rerun := [test.id for test in tests if test.reruns]:
        remarks.append(f"{counted(len(rerun), 'test')} ran more than once ({listed(rerun, most=5)}); each counts once.")
    if flaky := [test.id for test in tests if test.result.status is Status.FLAKY]:
        remarks.append(f"A test that both failed and passed counts as failed: {listed(flaky, most=5)}.")
    if shared := dict.fromkeys(test.shared_id for test in tests if test.shared_id):
        remarks.append(f"Entries that share a name count as separate tests: {listed(shared, most=5)}.")
    if doubtful:
        remarks.append(
            f"The entries named {listed(doubtful, most=5)} may be separate tests or attempts at one, "
            "and are read in the way that is worse for the program."
        )
    return remarks
