"""Show that a new release is no less reliable than the old one, to within a margin.

Each drawn test runs on both, so failures that they share cost nothing. A release that has lost the margin or more
passes with a probability of at most 5% (one minus --confidence). The two must have the same tests:

  relest compare OLD NEW                          two tables, reports or subjects
  relest compare --pytest OLD NEW                 two checkouts of a project
  relest compare IDS --runner OLD --runner NEW    a list of ids, and a command for each release
  relest compare ROWS --each OLD --each NEW       a file of inputs, and a command for each release

exit status: 0 demonstrated, 1 not demonstrated, 2 bad input or any other error

example: relest compare last.xml now.xml --margin 0.01 --budget 1000
"""

import argparse
from pathlib import Path

from relest.cli._numerics import load_numerics
from relest.cli._options import add_common_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subjects", nargs="*", metavar="OLD NEW", help="the two releases, or the one pool that two commands run")
    add("--margin", type=float, required=True, metavar="D", help="the loss of reliability to rule out, such as 0.01")
    seed = "computed from the new release's files, or 1 if relest does not run it"
    add = add_common_arguments(parser, budget="the most tests that it may run on each", seed=seed)[
        "runner"
    ].add_argument
    add("--pytest", type=Path, nargs="+", action="extend", metavar="FOLDER", help="the old and the new project")
    add("--runner", nargs="+", action="extend", metavar="COMMAND", help="the old and the new release's command")
    add("--each", nargs="+", action="extend", metavar="COMMAND", help="the same, to run for each drawn row")
    parser.set_defaults(subject=None, faults=(), cluster=False, scores=None, features=None, next=None, outcomes=None)


def run(arguments: argparse.Namespace) -> int:
    load_numerics()
    from relest.cli._comparing import run_comparison

    return run_comparison(arguments)
