"""From the options of `assess` and `certify` to what they are pointed at."""

import argparse
import math
import os
import shlex
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any

from relest.assessment.targets.target import Target, table_target
from relest.cli._options import COLUMN_OPTIONS
from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.execution.runner import Runner
from relest.execution.settings import ExecutionSettings
from relest.files.projects import own_files
from relest.loading.locate import locate
from relest.planning.checks import check_positive
from relest.sampling.population import Population
from relest.subjects.description.location import SubjectLocation
from relest.subjects.tables.forms import Rows


def find_target(arguments: argparse.Namespace, scratch: Path, stack: ExitStack, by_hand: bool) -> Target:
    """Whatever it starts lives until `stack` closes. Each way in loads only its own code."""
    if (arguments.subject is None) == (arguments.pytest is None):
        raise InputError("Give either a SUBJECT or --pytest FOLDER.")
    if arguments.jobs is not None:
        check_positive("number of jobs", arguments.jobs)
    seconds = Runner.usual_seconds if arguments.timeout is None else arguments.timeout
    if not 0 < seconds < math.inf:
        raise InputError(f"--timeout is {seconds:g}. Give a positive number of seconds.")
    outputs = [path for key in ("state", "next", "outcomes", "summary", "html") if (path := getattr(arguments, key))]
    if arguments.pytest is not None or arguments.runner is not None or arguments.each is not None:
        _refuse(arguments, "a test runner", *COLUMN_OPTIONS)
    if arguments.pytest is not None:
        from relest.assessment.targets.projects import pytest_target

        _refuse(arguments, "--pytest", "rows", "faults", "cluster", "runner", "each")
        options = {"python": arguments.python, "partition": arguments.partition, "jobs": arguments.jobs or 1}
        return pytest_target(arguments.pytest, stack, seconds=seconds, outputs=outputs, **options)
    _refuse(arguments, "a SUBJECT; it goes with --pytest", "python", "partition")
    if arguments.each is not None:
        from relest.assessment.targets.each import rows_target
        from relest.assessment.targets.projects import command_target

        _refuse(arguments, "--each", "rows", "faults", "cluster", "runner", "next", "outcomes")
        rows, each = rows_target(Path(arguments.subject), arguments.each, arguments.scores)
        jobs = arguments.jobs or 1
        return command_target(rows, arguments.each, stack, seconds=seconds, outputs=outputs, each=each, jobs=jobs)
    # By hand, the columns are those of --outcomes.
    columns = {} if by_hand else {key: getattr(arguments, key) for key in COLUMN_OPTIONS}
    located = _locate(arguments.subject, arguments.rows, columns | {"scores": arguments.scores})
    if arguments.runner is not None:
        from relest.assessment.targets.projects import command_target

        _refuse(arguments, "--runner", "faults", "cluster", "next", "outcomes")
        if (arguments.jobs or 1) > 1:
            raise InputError("--runner runs one batch at a time. Remove --jobs, and give the runner its own option.")
        if located.kind != "table":
            raise InputError(f"--runner takes a pool, and {located.path} is a program. Give a list or a table of ids.")
        pool = table_target(located, by_hand=True)
        return command_target(pool, arguments.runner, stack, seconds=seconds, outputs=outputs)
    _refuse(arguments, "a SUBJECT, whose time limit is its `limits.seconds`", "timeout")
    if located.kind == "table":
        _refuse(arguments, f"the table {located.path}, which has no program", "cluster")
        return table_target(located, by_hand=by_hand, faults=arguments.faults, profiled=bool(arguments.profile))
    from relest.assessment.targets.programs import program_target

    settings = ExecutionSettings(sandbox=not arguments.no_sandbox)
    return program_target(
        located, scratch, settings, stack, jobs=arguments.jobs, faults=arguments.faults, cluster=arguments.cluster
    )


def population_for(arguments: argparse.Namespace, target: Target, by_hand: bool = False) -> Population:
    if arguments.varying and (by_hand or not target.live):
        raise InputError(
            "--varying runs a test anew each time that it is drawn, but here relest runs none itself, and has one "
            "outcome a test. Give it the program or a command to run."
        )
    has_counts = "probability" in target.described and not target.live
    if target.rows and arguments.profile_is == "sample" and not (arguments.profile or has_counts):
        from relest.assessment.targets.each import log_of

        log = log_of(target.rows)
        population = target.population(None).with_profile(log.counts.astype(float), log)
    else:
        population = target.population(arguments.profile, arguments.profile_is and arguments.profile_is == "sample")
    if arguments.scores is None:
        return population
    # A table of tests with ids keeps its own reader, so that its saved assessments resume.
    if target.rows and target.tests is target.rows.tests and not os.path.isfile(arguments.scores):  # noqa: PTH113
        return population.with_scores(target.rows.scores([name.strip() for name in arguments.scores.split(",")]))
    from relest.subjects.scores import read_scores

    return population.with_scores(read_scores(arguments.scores, target.tests, target.pool_file or target.table_file))


def refuse_hidden_breakage(arguments: argparse.Namespace, target: Target) -> None:
    if target.hides_breakage and not arguments.allow_skips:
        raise InputError(
            f"{target.name}: no target can be demonstrated, since skips may hide a broken module. The pool lacks "
            f"{target.left_out}. Import that in Python to see why, and mend it or install what it needs. "
            "If it is not meant to work here, pass --allow-skips."
        )


def _locate(subject: str, rows: Rows | None, columns: dict[str, Any]) -> SubjectLocation:
    """A newcomer's first try is to give a Python project, or a file of its tests, as the subject."""
    hint = f"For a pytest suite, give --pytest {shlex.quote(subject)} in place of the subject."
    if subject.endswith(".py") and os.path.isfile(subject):  # noqa: PTH113 (Path raises on a name that is too long)
        raise InputError(f"{subject} is Python code, and no list of tests. {hint}")
    try:
        return locate(SubjectEntry(path=subject, rows=rows, **columns))
    except InputError as error:
        if os.path.isdir(subject) and any(file.suffix == ".py" for file in islice(own_files(Path(subject)), 1000)):  # noqa: PTH112
            raise InputError(f"{error} {hint}") from None
        raise


def _refuse(arguments: argparse.Namespace, what: str, *options: str) -> None:
    for option in options:
        if getattr(arguments, option) not in (None, False, ()):
            raise InputError(f"--{option.replace('_', '-')} has no use with {what}. Remove it.")
