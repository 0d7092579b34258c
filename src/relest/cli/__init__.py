"""The `relest` command. Each module in this package is one subcommand.

A subcommand has a docstring (its help), `add_arguments(parser)` and `run(arguments) -> exit status`.
It imports heavy libraries inside `run`, so that `--help` and the quick commands stay quick.
"""

import argparse
import io
import os
import sys
from collections.abc import Collection, Sequence
from importlib import import_module

from relest.errors import RelestError

BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141


def build_parser(only: Collection[str] | None = None) -> argparse.ArgumentParser:
    """Commands that are not in `only` are listed, but not loaded."""
    parser = argparse.ArgumentParser(
        prog="relest", description="Estimate a program's reliability from a sample of its tests."
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for file in sorted(os.listdir(__path__[0])):  # noqa: PTH208 (pathlib is a fifth of the time of --help)
        name = file.removesuffix(".py")
        if name == file or not name[0].isalpha():
            continue
        with open(f"{__path__[0]}/{file}", encoding="utf-8") as source:  # noqa: PTH123
            summary = source.readline().strip('"\n')
        command = commands.add_parser(name, help=summary, formatter_class=argparse.RawDescriptionHelpFormatter)
        if only is None or name in only:
            module = import_module(f"{__name__}.{name}")
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for output in (sys.stdout, sys.stderr):
            os.dup2(nowhere, output.fileno())
        return CLOSED_PIPE


def _run(words: list[str]) -> int:
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        # argparse cannot pass unknown options through in their order.
        arguments = build_parser(words[:1]).parse_args(["run"])
        arguments.options = words[1:]
    else:
        arguments = build_parser(words[:1]).parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return arguments.run(arguments)
    except RelestError as error:
        print(f"relest: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
