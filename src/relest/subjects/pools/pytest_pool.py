"""A pytest suite as a pool: its files are the domains, and its test functions the classes."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import Program, TestCase
from relest.execution.result import DEFAULT_SECONDS, CollectedTest
from relest.execution.runners.pytest.suite import PytestProject, PytestSuite
from relest.execution.runners.pytest.worker import Collection
from relest.execution.sandbox import use_sandbox
from relest.execution.settings import ExecutionSettings
from relest.files.tables import read_table
from relest.progress import notice
from relest.subjects.description.model import Label, Pool, Subject
from relest.wording import counted, listed

MARKER_ARGUMENTS = ("domain", "test_class")


def collect_subject(subject: Subject, correct: Program, settings: ExecutionSettings) -> Pool:
    with open_suite(subject, correct, settings) as suite:
        return pool_of(suite, suite.collect(), subject.name)


@contextmanager
def open_suite(subject: Subject, program: Program, settings: ExecutionSettings, jobs: int = 1) -> Iterator[PytestSuite]:
    """The suite in a copy of a built version, which its tests may write to."""
    spec = subject.spec
    tests = Path(spec.pool.pytest or "")
    if not (program.folder / tests).exists():
        raise InputError(f"{subject.origin}, at pool.pytest: the source has no {tests}. Give a path within it.")
    seconds = spec.limits.seconds if "seconds" in spec.limits.model_fields_set else DEFAULT_SECONDS
    with tempfile.TemporaryDirectory(prefix="relest-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary).resolve()
        root = Path(shutil.copytree(program.folder, scratch / "project", symlinks=True))
        sandbox = use_sandbox(settings.sandbox)
        project = PytestProject(root, tests, python_of(subject), source_root(subject), sandbox)
        with PytestSuite(project, scratch, jobs=jobs, seconds=seconds) as suite:
            yield suite


def source_root(subject: Subject) -> Path:
    return (subject.folder / (subject.spec.source.folder or "")).resolve()


def python_of(subject: Subject) -> str | None:
    """A path counts from the subject's folder, and a bare name is looked for on PATH."""
    python = subject.spec.pool.python
    return str(subject.folder / python) if python and "/" in python and not python.startswith("~") else python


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
        collected=collected,
        left_out=left_out,
        hides_breakage=bool(broken),
    )


def labels_from_partition(path: Path, pool: Pool) -> list[Label]:
    """A row names a test, a function, a class, a file or a folder. The narrowest counts; without one, the default."""
    table = read_table(path, required=["test", "domain"], optional=["class"])
    names, domains = [name.rstrip("/") for name in table.identifiers("test")], table.text("domain")
    classes = table.text("class") if "class" in table else [""] * len(table)
    rows, known = {name: row for row, name in enumerate(names)}, set[str]()
    labels = []
    for test, label in zip(pool.names, pool.labels or (), strict=True):
        widening = [test, *(test[: cut.start()] for cut in reversed(list(re.finditer(r"/|::|\[", test))))]
        known.update(widening)
        row = next((rows[name] for name in widening if name in rows), None)
        labels.append(label if row is None else Label(domains[row], classes[row] or label.test_class))
    for row, name in enumerate(names):
        if name not in known:
            raise table.error(row, "test", f"the pool has no '{name}'. Name tests as pytest does: {pool.names[0]}")
        if not domains[row]:
            raise table.error(row, "domain", "the cell is empty. Name the domain")
    return labels


def _left_out(collection: Collection) -> str:
    marked, files = sum(test.skip for test in collection.tests), collection.skipped_files
    kinds = {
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
