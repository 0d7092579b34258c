"""The options that `assess`, `certify` and `compare` share."""

import argparse
from pathlib import Path

STATE_FOLDER = Path(".relest")
COLUMN_OPTIONS = ("failed_column", "passed_column")


class _Once(argparse.Action):
    """By default a second value would replace the first in silence."""

    def __call__(
        self, parser: argparse.ArgumentParser, found: argparse.Namespace, value: object, option: str | None = None
    ) -> None:
        if getattr(found, self.dest) is not None:
            parser.error(f"{option} takes one column. Give it once.")
        setattr(found, self.dest, value)


def add_column_arguments(parser: argparse.ArgumentParser) -> None:
    for option, meaning in (("--failed-column", "a failure"), ("--passed-column", "a pass, as under acc")):
        parser.add_argument(
            option, action=_Once, metavar="NAME", help=f"a table's column of outcomes, if 1 is {meaning}"
        )


def add_shared_arguments(parser: argparse.ArgumentParser, *, budget: str, seed: str, needs_target: bool) -> None:
    """Those of `assess` and `certify`."""
    add = parser.add_argument
    add(
        "subject",
        nargs="?",
        metavar="SUBJECT",
        help="a folder with a subject.yaml, a table of outcomes, test reports, a list of ids, or rows for --each",
    )
    add("--target", type=float, required=needs_target, metavar="R", help="the reliability to demonstrate, such as 0.99")
    groups = add_common_arguments(parser, budget=budget, seed=seed)
    add(
        "--scores",
        metavar="FILE|COLUMNS",
        help="numbers that are higher where a failure is likelier: a file, or the table's own columns",
    )
    add(
        "--features",
        type=Path,
        metavar="FILE",
        help="what each test covers, to steer the sample: a table, an array or coverage.py's data",
    )

    add = groups["program"].add_argument
    add(
        "--faults",
        nargs="+",
        default=(),
        metavar="NAME",
        help="assess the program with these of the subject's faults put in",
    )
    add(
        "--cluster",
        action="store_true",
        help="group the tests by the C or C++ code that they cover; this runs them all once",
    )
    add("--recheck", type=int, default=0, metavar="N", help="run N tests again, outside the budget, to find flaky ones")

    add = groups["runner"].add_argument
    add("--pytest", type=Path, metavar="FOLDER", help="use the pytest suite in this folder, in place of SUBJECT")
    add(
        "--each",
        metavar="COMMAND",
        help="a command to run for each drawn row of SUBJECT, a CSV or JSON Lines file. {name} is that "
        "column's value, the row is on standard input as JSON, and exit status 0 is a pass",
    )
    add(
        "--runner",
        metavar="COMMAND",
        help="a command that runs tests listed in SUBJECT. It must take them as {ids}, {ids_file} or {pattern}, "
        "and write JUnit XML to {report} or into the folder {reports}",
    )

    add = parser.add_argument_group("testing by hand").add_argument
    add(
        "--next",
        type=Path,
        metavar="FILE",
        help="run nothing, and list in this .csv or .xlsx file the tests to run or judge next",
    )
    add(
        "--outcomes",
        type=Path,
        metavar="FILE",
        help="the outcomes of those tests: that file filled in, or a JUnit XML report",
    )
    add("--batch", type=_batch_size, metavar="N|all", help="how many tests a batch has; `all` is the whole budget")


def _batch_size(text: str) -> int | str:
    if text.lower() == "all":
        return "all"
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is no size. Give a positive whole number, or `all`")
    return int(text)


def add_common_arguments(
    parser: argparse.ArgumentParser, *, budget: str, seed: str
) -> dict[str, argparse._ArgumentGroup]:
    """Those that `compare` has too. Returns the groups that a command adds its own to."""
    add = parser.add_argument
    add("--budget", type=int, required=True, metavar="N", help=budget)
    add("--confidence", type=float, default=0.95, metavar="C", help="how sure the answer must be (default: 0.95)")
    add(
        "--profile",
        type=Path,
        metavar="FILE",
        help="a table or a log of how much each test or group of tests is used (default: all equally)",
    )
    add(
        "--profile-is",
        choices=("sample", "exact"),
        help="whether the profile is only a sample of use (default: sample for a raw log, and else exact)",
    )
    add("--varying", action="store_true", help="allow for outcomes that differ from run to run")
    add(
        "--seed",
        type=int,
        metavar="S",
        help=f"seeds the random choice of tests; fix it before you see any outcome (default: {seed})",
    )
    add(
        "--rows",
        choices=("tests", "faults"),
        help="whether each row of a table of outcomes is a test (the default) or a fault",
    )
    add_column_arguments(parser)
    add("--json", action="store_true", help="print the answer as one JSON object")

    program = parser.add_argument_group("running a program")
    add = program.add_argument
    add(
        "--jobs",
        type=int,
        metavar="N",
        help="how many tests to run at once (default: the number of cores for a subject, and else 1)",
    )
    add("--no-sandbox", action="store_true", help="let tests use the network, and run with your rights")

    runner = parser.add_argument_group(
        "using a test runner", "These tests run in your project, with your rights and no sandbox."
    )
    add = runner.add_argument
    add("--python", metavar="PATH", help="the project's interpreter (default: its .venv, or the first with pytest)")
    add(
        "--partition",
        type=Path,
        metavar="FILE",
        help="a table that groups pytest's tests into domains and classes (default: by file and function)",
    )
    add(
        "--allow-skips",
        action="store_true",
        help="give a verdict even if tests are skipped and one of the project's modules fails to import",
    )
    add(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="the time limit for one test, or for one run of --runner (default: 60)",
    )

    add = parser.add_argument_group("for continuous integration").add_argument
    add("--summary", type=Path, metavar="FILE", help="write a short summary in Markdown")
    add("--html", type=Path, metavar="FILE", help="write the answer as a web page")

    add = parser.add_argument_group("saving").add_argument
    add("--state", type=Path, metavar="FILE", help=f"where outcomes are saved (default: under {STATE_FOLDER}/)")
    add("--restart", action="store_true", help="do not use the saved outcomes; their file is kept under another name")
    add(
        "--spend-risk",
        action="store_true",
        help="give the k-th attempt 1/(k(k+1)) of the risk, so that the confidence covers all attempts together",
    )
    return {"program": program, "runner": runner}
