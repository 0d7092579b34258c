"""Build a subject, run a few of its tests, and say what is wrong.

SUBJECT is a folder with a subject.yaml, a name under subjects/, a SIR object or a table. Given the .py
file of a technique, selector or allocation instead, this runs the contract tests on it.

exit status: 0 if the study can use it, 1 if a problem was found, 2 if it cannot be read or built

example: relest check my-program
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from relest.cli._options import COLUMN_OPTIONS, add_column_arguments
from relest.errors import InputError
from relest.planning.checks import check_positive

if TYPE_CHECKING:
    from relest.subjects.pipeline.checkup import Checkup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="SUBJECT")
    add("--tests", type=int, default=50, metavar="N", help="how many tests to try (default: 50)")
    add("--json", action="store_true", help="print one JSON object")
    add("--rows", choices=("tests", "faults"), help="what a table's rows are (default: tests)")
    add_column_arguments(parser)
    add = parser.add_argument_group("for SIR objects, as in the config").add_argument
    for key in ("release", "universe", "build", "flags", "executable", "main-class"):
        add(f"--{key}")


def run(arguments: argparse.Namespace) -> int:
    printed = 0

    def print_new_facts(checkup: "Checkup") -> None:
        nonlocal printed
        if not arguments.json:
            _print("ok", checkup.facts[printed:])
            printed = len(checkup.facts)

    is_technique = arguments.subject.endswith(".py")
    checkup = _of_technique(arguments.subject) if is_technique else _of_subject(arguments, print_new_facts)
    if arguments.json:
        print(json.dumps({"ok": not checkup.problems, **asdict(checkup)}))
    else:
        print_new_facts(checkup)
        _print("warning", checkup.warnings)
        _print("problem", checkup.problems)
    return 1 if checkup.problems else 0


def _print(label: str, lines: list[str]) -> None:
    for line in lines:
        print(f"{label:<8} {line}".replace("\n", "\n" + 9 * " "), flush=True)


def _of_subject(arguments: argparse.Namespace, on_facts: Callable[["Checkup"], None]) -> "Checkup":
    from relest.config.subjects import SIR_KEYS, SubjectEntry
    from relest.loading.load import load_subject
    from relest.loading.locate import locate
    from relest.subjects.pipeline.checkup import check_subject, check_table

    check_positive("number of tests", arguments.tests)
    entry = SubjectEntry(
        path=arguments.subject,
        rows=arguments.rows,
        **{key: getattr(arguments, key) for key in SIR_KEYS + COLUMN_OPTIONS},
    )
    if (located := locate(entry)).kind == "table":
        return check_table(located)
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch:
        subject = load_subject(located, Path(scratch) / "unpacked")
        return check_subject(subject, Path(scratch), arguments.tests, on_facts)


def _of_technique(file: str) -> "Checkup":
    from relest.sampling.contract import breaches
    from relest.subjects.pipeline.checkup import Checkup

    if not Path(file).is_file():
        raise InputError(f"There is no file {file}. Check the path.")
    problems = breaches(file)
    return Checkup(
        facts=[]
        if problems
        else ["It keeps the contract: unbiased, within budget, repeatable, and blind to unpaid outcomes."],
        problems=problems,
    )
