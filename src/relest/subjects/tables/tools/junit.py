"""A JUnit report, or a folder or glob of them, as a subject: the outcomes of one run of a suite."""

from pathlib import Path

import numpy as np

from relest.errors import InputError
from relest.execution.reports.merging import read_reports
from relest.execution.result import Status
from relest.guards.reports import require_whole
from relest.subjects.tables.reading import Reading, partition_by

OPENINGS = {"xml": ""}


def read(path: Path) -> Reading:
    report = read_reports(path)
    doubt = require_whole(path, report)
    tests = report.entries
    if not tests:
        raise InputError(f"{path} reports no tests. See the runner's output for why it ran none.")
    # CTest gives each test a class of its own, and Node gives all the same.
    groups = [
        test.classname if test.classname not in ("", "test", test.name) else ".".join(test.suites) for test in tests
    ]
    return Reading(
        [test.id for test in tests],
        "a JUnit report, in which an error is a failure and the tests' classes give the partition",
        partition_by(groups),
        failed=np.array([test.shows_failure for test in tests]),
        skipped=np.array([test.result.status is Status.SKIPPED for test in tests]),
        remarks=report.remarks + report.blind_spots,
        doubt=doubt,
    )
