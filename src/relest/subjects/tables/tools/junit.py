"""A JUnit report as a subject: the outcomes of one run of a suite."""

from pathlib import Path

import numpy as np

from relest.errors import InputError
from relest.execution.reports.junit import describe_reruns, read_junit
from relest.execution.result import Status
from relest.subjects.tables.reading import Reading, partition_by

OPENINGS = {"xml": ""}
# Java's runners report a class that fails before its first test as one case, however many tests it has.
_OF_A_WHOLE_CLASS = ("", "initializationError", "classMethod")


def read(path: Path) -> Reading:
    tests = read_junit(path)
    if not tests:
        raise InputError(f"{path} reports no tests. See the runner's output for why it ran none.")
    if broken := [test.id for test in tests if test.result.output.startswith("collection failure")]:
        raise InputError(f"{path}: pytest could not collect {broken[0]}, so its tests are missing. Mend it first.")
    ran = {test.classname for test in tests if test.name not in _OF_A_WHOLE_CLASS}
    if broken := [test.classname for test in tests if test.shows_failure and test.classname not in ran]:
        raise InputError(f"{path}: the class {broken[0]} could not be set up, so its tests are missing. Mend it first.")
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
        remarks=list(filter(None, [describe_reruns(tests)])),
    )
