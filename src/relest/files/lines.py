"""Lines of a file whose bytes matter: a test's arguments need not be text in any encoding."""

import codecs
from pathlib import Path

from relest.errors import InputError


def read_lines(path: Path, limit: int = -1) -> list[str]:
    """The file's lines, or those in its first `limit` bytes. `os.fsencode` gives a line's bytes back."""
    try:
        with path.open("rb") as file:
            content = file.read(limit)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        text = content.decode("utf-8-sig", errors="surrogateescape")
    # Not splitlines(): a form feed or a lone carriage return inside a line is part of an argument.
    lines = text.split("\n" if "\n" in text else "\r")
    if not lines[-1]:
        lines.pop()
    return [line.rstrip("\r") for line in lines]


def line_error(path: Path, number: int, problem: object) -> InputError:
    return InputError(f"{path}, line {number}: {problem}")
