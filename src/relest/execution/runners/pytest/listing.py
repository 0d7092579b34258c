"""A pytest suite as a pool: its files are the domains, and its test functions the classes."""

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.execution.pool import Label, Pool
from relest.execution.runners.pytest.suite import PytestSuite
from relest.execution.runners.pytest.worker import CollectedTest, Collection
from relest.progress import notice
from relest.wording import counted, listed

MARKER_ARGUMENTS = ("domain", "test_class")


def pool_of(suite: PytestSuite, collection: Collection, name: str) -> Pool:
    """The tests that are not marked to be skipped, sorted by id, so that a shuffled collection gives the same pool."""
    if collection.errors:
        raise suite.collection_error(collection.describe_errors())
    collected = [test for test in collection.tests if not test.skip]
    left_out = _left_out(collection)
    if broken := suite.hidden_breakage(collection):
        left_out = left_out or "any tests that conftest.py ignores"
        left_out += f", while importing the project's own {listed(broken, most=4)} fails"
    if not collected:
        raise InputError(
            f"{suite.project.place}: pytest finds no test to run{f', but for {left_out}' if left_out else ''}. "
            "Give the folder in which `pytest` runs the tests."
        )
    if left_out:
        notice(f"{name}: the pool leaves out {left_out}. The figures say nothing of those.")
    tests = sorted(collected, key=lambda test: test.id)
    return Pool(
        names=[test.id for test in tests],
        tests=[TestCase(arguments=(test.id,)) for test in tests],
        labels=[_label(test) for test in tests],
        commands=[test.id for test in tests],
        listing=collected,
        left_out=left_out,
        hides_breakage=bool(broken),
    )


def _left_out(collection: Collection) -> str:
    marked, files = sum(test.skip for test in collection.tests), collection.skipped_files
    empty = collection.without_cases
    marked -= len(empty)
    kinds = {
        f"the cases of {counted(len(empty), 'function')} with an empty list of parameters ({listed(empty, most=4)}), "
        "where any number of tests may be missing": len(empty),
        f"{counted(marked, 'test')} marked to be skipped": marked,
        f"{counted(len(files), 'file')} skipped whole ({listed(files, most=4)})": len(files),
        f"{counted(collection.deselected, 'test')} that pytest's settings deselect": collection.deselected,
    }
    return listed(kind for kind, count in kinds.items() if count)


def _label(test: CollectedTest) -> Label:
    if unknown := sorted(test.marked.keys() - set(MARKER_ARGUMENTS)):
        raise InputError(f"{test.id}: the marker `relest` has no '{unknown[0]}'. Use `domain` and `test_class`.")
    return Label(
        test.marked.get("domain") or test.id.partition("::")[0], test.marked.get("test_class") or test.function
    )
