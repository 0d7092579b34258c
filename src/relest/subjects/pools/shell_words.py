"""The part of shell syntax that needs no shell: quoted words and `< file`."""

import re
import shlex
from dataclasses import dataclass

from relest.execution.model import TestCase

# shlex forgets what was quoted, so it cannot tell the argument '<' from a redirection.
_PIECE = re.compile(
    r"""(?P<blank>[ \t]+)
      | '(?P<single>[^']*)'
      | "(?P<double>(?:[^"\\]|\\.)*)"
      | \\(?P<escaped>.)
      | (?P<operator><[<&>]|[|&;>()`])
      | (?P<redirect><)
      | (?P<bare>[^ \t'"\\|&;<>()`]+|\\$)""",
    re.VERBOSE | re.DOTALL,
)
# To csh a backslash within double quotes is a letter like any other.
_CSH_PIECE = re.compile(_PIECE.pattern.replace(r"""(?:[^"\\]|\\.)*""", '[^"]*'), _PIECE.flags)
_ESCAPE_IN_DOUBLE_QUOTES = re.compile(r'\\([$`"\\])')


class ShellSyntaxError(ValueError):
    """No shell would run the line."""


@dataclass(frozen=True)
class Words:
    """A command's tail, with `$` and wildcards taken literally."""

    arguments: tuple[str, ...]
    stdin: str | None
    expands: bool
    """Whether a shell might expand a variable, a wildcard or a tilde in it."""


def split_words(line: str, *, csh: bool = False) -> Words | None:
    """Split the tail of a command. None if it has a pipe, a list, or a redirection other than `< file`."""
    if "\0" in line:
        raise ShellSyntaxError("a command cannot hold a NUL byte. Put such bytes in an input file.")
    words: list[str] = []
    stdin_word: int | None = None
    redirected: set[int] = set()
    in_word = expands = needs_shell = False
    position = 0
    while position < len(line) and (in_word or line[position] != "#"):
        piece = (_CSH_PIECE if csh else _PIECE).match(line, position)
        if piece is None:
            raise ShellSyntaxError(f"the quote in column {position + 1} is never closed. Close it.")
        kind, position = str(piece.lastgroup), piece.end()
        text = piece[kind]
        if kind == "redirect":
            # In `0< file` the digit names a descriptor.
            needs_shell |= bool(re.search(r"(^|[ \t])[0-9]$", line[: piece.start()]))
            if stdin_word == len(words):
                break
            stdin_word = len(words)
            redirected.add(stdin_word)
        needs_shell |= kind == "operator"
        if kind in ("blank", "redirect", "operator"):
            in_word = False
            continue
        if kind == "bare":
            expands |= bool(re.search(r"[$*?\[~{#]" if csh else r"[$*?\[~]", text))
        elif csh and kind in ("single", "double"):
            expands |= "\\!" in text or (kind == "double" and "$" in text)
            needs_shell |= kind == "double" and "`" in text
        elif kind == "double":
            live = _ESCAPE_IN_DOUBLE_QUOTES.sub("", text)
            expands |= "$" in live
            needs_shell |= "`" in live
            text = _ESCAPE_IN_DOUBLE_QUOTES.sub(r"\1", text)
        if not in_word:
            words.append("")
        words[-1] += text
        in_word = True
    if stdin_word == len(words):
        raise ShellSyntaxError("no file follows '<'. Name one, or quote the '<'.")
    if needs_shell:
        return None
    arguments = tuple(word for index, word in enumerate(words) if index not in redirected)
    return Words(arguments, None if stdin_word is None else words[stdin_word], expands)


def parse_command(line: str, program_name: str | None = None) -> TestCase:
    """One line as a test. Only with `program_name` may it need a shell, as for a pipe or `> file`."""
    words = split_words(line)
    if words is not None:
        return TestCase(arguments=words.arguments, stdin=words.stdin)
    if program_name is None:
        raise ShellSyntaxError("only arguments and '< file' may stand here. Quote any | & ; > ( ) or `.")
    return TestCase(script=f"set -f\n{shlex.quote(program_name)} {line}\n")
