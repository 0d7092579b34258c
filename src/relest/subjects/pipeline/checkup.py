"""A quick look at a subject before the study spends time on it."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median

import numpy as np

from relest.execution.model import Program
from relest.execution.pool import command_line, command_lines
from relest.execution.result import Result, Status
from relest.execution.settings import ExecutionSettings
from relest.execution.symptoms import EXCERPT_BYTES, message_of
from relest.execution.timeouts import TooManyTimeouts
from relest.guards.copies import unused_change
from relest.guards.loads import Loads
from relest.guards.reference import UNSTABLE, AgreedErrors, repeats, unfit_reference
from relest.guards.starting import DidNotRun
from relest.progress import Progress
from relest.subjects.build.unset_reads import remark_on_unset_reads
from relest.subjects.build.workspace import BuildError, Workspace, prepare_workspace
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.coverage.traces import NoCoverage
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Subject
from relest.subjects.faults.versions import Version, change_under_test
from relest.subjects.partitions.labels import given_labels
from relest.subjects.pipeline.guarding import guard_subject, require_change
from relest.subjects.pipeline.prepared import checked_versions, listed_faults
from relest.subjects.pools.load import describe_pool, load_pool
from relest.subjects.running.baseline import judge_again
from relest.subjects.running.harness import SubjectHarness
from relest.subjects.tables.table import make_table, read_located
from relest.wording import counted, listed

NOT_FOUND = 127
FEW_LEFT_OUT = 0.1
SLOW_SECONDS = 0.25
MOST_BUILDERS = 4
TRACED_TESTS = 10
_UNSTABLE = f"{UNSTABLE}; take out what depends on the time or on chance"


@dataclass
class Checkup:
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def check_table(located: SubjectLocation) -> Checkup:
    table = read_located(located)
    fact = (
        f"The table has {counted(table.population.size, 'test')} in "
        f"{counted(len(table.population.domain_names), 'domain')}, and {counted(len(table.faults), 'fault')}. "
        f"The assessed program fails {table.failed.sum():,}."
    )
    return Checkup([fact])


def check_subject(
    subject: Subject, scratch: Path, count: int, on_facts: Callable[[Checkup], None] = lambda _: None
) -> Checkup:
    """`on_facts` is shown the findings so far before each step that may take long."""
    checkup = Checkup()
    harness = SubjectHarness.of(subject, load_pool(subject, scratch / "pool"), ExecutionSettings())
    size, labels = len(harness.pool.tests), given_labels(subject, harness.pool)
    domains = f"in {counted(len({label.domain for label in labels}), 'domain')}" if labels else "and no domains yet"
    checkup.facts.append(f"The pool has {counted(size, 'test')} {domains}.")
    checkup.facts += harness.pool.notes
    on_facts(checkup)
    # This checks the spelling of names, as the study will.
    make_table(subject.name, harness.pool.names, describe_pool(harness.pool, labels, list(range(size))), {})
    workspace = prepare_workspace(subject, scratch)
    if subject.spec.setup:
        checkup.facts.append("The set-up command runs.")
    checkup.facts.append(f"The source builds{f' as {workspace.dialect}' if workspace.dialect else ''}.")
    checkup.facts += workspace.port.notes
    on_facts(checkup)
    positions = np.unique(np.linspace(0, size - 1, min(count, size)).astype(int)).tolist()
    injected = listed_faults(subject)
    versions = [] if injected is None else checked_versions(subject, injected)
    if change := change_under_test(subject):
        versions.append(change)
    if remark := remark_on_unset_reads(workspace, judged=not versions and not harness.needs_reference):
        checkup.warnings.append(f"The source {remark}")
    try:
        loads = guard_subject(harness, workspace, versions)
        usable = _check_correct(checkup, harness, workspace, positions)
        on_facts(checkup)
    except DidNotRun as error:
        checkup.problems.append(str(error))
    except TooManyTimeouts as error:
        checkup.problems.append(f"The correct version hangs. {error}")
    else:
        if usable and injected is None:
            checkup.warnings.append(
                "There is no fault list yet. `relest inject` makes it; else the study draws faults."
            )
        elif usable:
            _check_versions(checkup, harness, loads, workspace, versions, usable)
        if usable and not harness.needs_reference and not subject.spec.faults.given:
            _check_failures(checkup, harness, usable)
            on_facts(checkup)
            _check_coverage(checkup, harness, workspace, list(usable)[:: -(-len(usable) // TRACED_TESTS)])
    return checkup


def _check_failures(checkup: Checkup, harness: SubjectHarness, runs: dict[int, Result]) -> None:
    """Without faults the program's own failures are what the study measures, so they are no problem."""
    pool, failing = harness.pool, [position for position, run in runs.items() if run.failed]
    said = f"The program fails {len(failing)} of {counted(len(runs), 'test')}"
    said += " against the expected results." if pool.expected else "."
    if failing:
        first, run = failing[0], runs[failing[0]]
        said += f" The first is test {pool.names[first]}"
        if pool.expected:
            wanted, got = (text.decode(errors="replace").strip()[:200] for text in (pool.expected[first], run.stdout))
            said += f": {command_line(pool, first)[:200]}\nIt should print {wanted!r}, and prints {got!r}."
        said += _said(run) if run.stderr or not pool.expected else ""
    if len(failing) == len(runs) > 1:
        checkup.warnings.append(f"{said}\nCheck the pool's commands and its expected results.")
    else:
        checkup.facts.append(said)


def _check_coverage(checkup: Checkup, harness: SubjectHarness, workspace: Workspace, positions: list[int]) -> None:
    pool = harness.pool
    names, tests = [pool.names[at] for at in positions], [pool.tests[at] for at in positions]
    try:
        few = replace(pool, names=names, tests=tests, labels=None, commands=None, expected=None)
        places = CoverageRun(workspace, few, harness.settings).coverage().places
    except NoCoverage as reason:
        checkup.warnings.append(f"The features will hold no coverage, as it cannot be had ({reason}).")
    else:
        reached = counted(len(set(places)), "place")
        checkup.facts.append(f"Coverage can be measured: {reached} in the source, on {counted(len(tests), 'test')}.")


def _check_correct(
    checkup: Checkup, harness: SubjectHarness, workspace: Workspace, positions: list[int]
) -> dict[int, Result]:
    """Returns the runs of the tests that can judge other versions, by position."""
    pool, commands = harness.pool, command_lines(harness.pool)
    first = harness.run(workspace.correct, positions, excerpt_bytes=EXCERPT_BYTES)
    if harness.subject.starts_by_path:
        positions, first = _without_slow_tests(checkup, positions, first)
    second = judge_again(harness, workspace.correct, positions, excerpt_bytes=EXCERPT_BYTES)
    flaws: dict[int, str] = {}
    agreed = AgreedErrors(harness)
    for position, result, again in zip(positions, first, second, strict=True):
        if flaw := _flaw(harness, position, result, again):
            flaws[position] = flaw
        else:
            agreed.add(position, result)
    if remark := agreed.remark():
        checkup.warnings.append(remark[0].upper() + remark[1:])
    for flaw, count in Counter(flaws.values()).items():
        position = next(position for position in flaws if flaws[position] == flaw)
        said = _said(first[positions.index(position)])
        example = f"test {pool.names[position]}: {commands[position][:200]}{said}"
        # Every published pool has a few such tests, and no user can mend them.
        few = harness.subject.starts_by_path and len(flaws) <= FEW_LEFT_OUT * len(positions)
        (checkup.warnings if few else checkup.problems).append(
            f"On {count} of {counted(len(positions), 'test')}, {flaw}. The first is {example}"
        )
    if not flaws:
        who = "correct version" if harness.needs_reference or harness.subject.spec.faults.given else "program"
        checkup.facts.append(f"The {who} gives the same answers twice on {counted(len(positions), 'test')}.")
    if harness.needs_reference and len(positions) > 1 and len(set(first)) == 1 and not flaws:
        checkup.warnings.append(
            f"All these tests look alike to the oracle. Check the pool's commands and `oracle`.{_said(first[0])}"
        )
    return {position: result for position, result in zip(positions, first, strict=True) if position not in flaws}


def _without_slow_tests(checkup: Checkup, positions: list[int], first: list[Result]) -> tuple[list[int], list[Result]]:
    """A few of a published pool's tests may build whole programs, and would take most of the time on every version."""
    limit = max(SLOW_SECONDS, 10 * median(result.seconds for result in first))
    quick = [index for index, result in enumerate(first) if result.seconds <= limit or result.failed]
    if slow := len(first) - len(quick):
        checkup.facts.append(
            f"The correct version ran {counted(slow, 'slow test')}, which the rest of this check skips."
        )
    return [positions[index] for index in quick], [first[index] for index in quick]


def _flaw(harness: SubjectHarness, position: int, run: Result, again: Result) -> str | None:
    if run.exit_status == 2 and run.stderr.startswith(b"cannot open /"):
        return "the input file is missing; put it in the folder that pool.inputs names"
    if run.exit_status == NOT_FOUND and b"not found" in run.stderr:
        return "a command is not found; a line of the pool holds only the program's arguments"
    if not harness.needs_reference:
        if run.failed != again.failed:
            return _UNSTABLE
        fails = harness.subject.spec.faults.given and run.failed
        return "the correct version fails; mend the test or its expected output" if fails else None
    if unfit := unfit_reference(harness, position, run):
        if harness.subject.starts_by_path and run.status is not Status.HUNG:
            return f"{unfit}, so the test is left out"
        return f"{unfit}; mend it{'' if run.exited else ', or raise `limits`'}"
    return None if repeats(harness, run, again) else _UNSTABLE


def _said(run: Result) -> str:
    message = message_of(run)
    return f"\nIt printed:\n{message}" if message else ""


def _built_ahead(workspace: Workspace, versions: list[Version]) -> Iterator[tuple[Version, Future[Program]]]:
    builders = ThreadPoolExecutor(min(MOST_BUILDERS, len(os.sched_getaffinity(0))))
    try:
        yield from [(version, builders.submit(version.build, workspace)) for version in versions]
    finally:
        builders.shutdown(cancel_futures=True)


def _check_versions(
    checkup: Checkup,
    harness: SubjectHarness,
    loads: Loads,
    workspace: Workspace,
    versions: list[Version],
    usable: dict[int, Result],
) -> None:
    positions, reference = list(usable), list(usable.values())
    if not versions and harness.needs_reference:
        checkup.problems.append(
            "No version can fail: the source is its own reference. Add `faults` or `under_test`."
            + (" Or judge by expected outputs: `oracle: expected`." if harness.subject.spec.pool.table else "")
        )
    progress = Progress(harness.subject.name)
    failing = {}
    for number, (version, built) in enumerate(_built_ahead(workspace, versions), 1):
        progress.report(f"version {number} of {len(versions)}")
        try:
            program = built.result()
            require_change(workspace, version, program)
            if remark := remark_on_unset_reads(workspace, version.edit, version.cflags, whole=False):
                checkup.warnings.append(f"Version {version.name} {remark}")
            failing[version.name] = harness.failures(program, positions, reference)
            if not failing[version.name].any() and (remark := unused_change(loads, program)):
                checkup.warnings.append(f"Version {version.name}: {remark}")
        except DidNotRun as error:
            checkup.problems.append(str(error))
        except BuildError as error:
            checkup.problems.append(f"Version {version.name} does not build, and would be left out:\n{error}")
        except TooManyTimeouts as error:
            checkup.problems.append(f"Version {version.name} hangs, and would be left out. {error}")
    if failing:
        seen = sum(failed.any() for failed in failing.values())
        checkup.facts.append(f"{counted(len(failing), 'other version')} built; these tests detect {seen}.")
    if always := [name for name, failed in failing.items() if failed.all() and len(failed) > 1]:
        checkup.warnings.append(f"Every test tried fails on {listed(always)}. Check that this is meant.")
