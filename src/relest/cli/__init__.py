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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TextIO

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
    except BrokenPipeError:  # The reader has gone, as `head` does.
        _silence(sys.stdout, sys.stderr)
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        # Python's own exit status would be 1, which means "not demonstrated".
        if os.environ.get("RELEST_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        try:
            print(f"relest: {_in_words(error)}", file=sys.stderr, flush=True)
            sys.stdout.flush()
        except OSError:
            _silence(sys.stdout, sys.stderr)
        return BAD_INPUT


def _in_words(error: Exception) -> str:
    if isinstance(error, RelestError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. Mend that, and run the same command again; saved outcomes are kept."
    if isinstance(error, MemoryError):
        return "there is not enough memory. Saved outcomes are kept."
    return f"an error of its own, so there is no answer ({error!r}). Set RELEST_DEBUG=1 to see where it happened."


def _silence(*outputs: "TextIO") -> None:
    """Python would complain again when it flushes them at exit."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for output in outputs:
        os.dup2(nowhere, output.fileno())


def _run(words: list[str]) -> int:
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        # argparse cannot pass unknown options through in their order.
        arguments = build_parser(words[:1]).parse_args(["run"])
        arguments.options = words[1:]
    else:
        arguments, surplus = (parser := build_parser(words[:1])).parse_known_args(words)
        if surplus:
            from relest.cli._globs import join_globs  # Other commands need not wait for these imports.

            arguments = parser.parse_args(join_globs(words, surplus))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return arguments.run(arguments)
    except SystemExit as stop:  # A user's technique or generator has called sys.exit.
        raise RelestError(f"a file of yours ended the run, with sys.exit({stop.code!r}). Remove that call.") from None
