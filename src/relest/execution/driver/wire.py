"""The messages that the driver reads and writes; c/wire.h describes the encoding."""

import os
import struct
from collections.abc import Iterable
from enum import IntEnum

word = struct.Struct("=I").pack

REPORT = struct.Struct("=IIIId")
"""The ending, the status, the sizes of the two streams, and the seconds charged."""
NOT_STARTED = 4
"""The ending of a program that could not be executed; the status is then an errno."""
NO_CONTENT = 2**32 - 2
"""File sizes from here up mean that there is no plain file."""


class Mode(IntEnum):
    DIRECT = 0
    SERVED_ONCE = 1
    """A process of its own, started through the server's code."""
    SERVED = 2
    REUSED = 3
    """One process for many tests, put back from a snapshot after each."""


class Kind(IntEnum):
    FOLDER = 0
    PLAIN_FILE = 1
    EXECUTABLE_FILE = 2
    LINK = 3


def blob(content: bytes) -> bytes:
    return b"%b%b\0" % (word(len(content)), content)


def text(string: str) -> bytes:
    if "\0" in string:
        raise ValueError(f"{string[:60]!r} holds a NUL character, which no argument, variable or file name can")
    return blob(os.fsencode(string))


def texts(strings: Iterable[str]) -> bytes:
    return counted([text(string) for string in strings])


def counted(items: list[bytes]) -> bytes:
    return word(len(items)) + b"".join(items)
