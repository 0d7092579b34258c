"""The user's command, with its places for the tests and the report."""

import os
import re
import shlex
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from relest.errors import InputError

IDS, IDS_FILE, PATTERN, REPORT, REPORTS = "{ids}", "{ids_file}", "{pattern}", "{report}", "{reports}"
_PLACEHOLDER = re.compile("|".join(map(re.escape, (IDS_FILE, PATTERN, REPORT, REPORTS))))
_SHELLS = ("sh", "bash", "dash", "zsh", "ksh")


def parse_command(command: str, pool: Sequence[str]) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--runner: {error}. Quote the command as for a shell.") from None
    for choices, what in (((IDS, IDS_FILE, PATTERN), "which tests to run"), ((REPORT, REPORTS), "where to write")):
        if not any(choice in word for word in words for choice in choices):
            raise InputError(f"--runner: the command is not told {what}. Put {' or '.join(choices)} in it.")
    if any(IDS in word and word != IDS for word in words):
        raise InputError(f"--runner: {IDS} becomes an argument for each test. Let it stand as a word of its own.")
    for before, word in pairwise(words):
        if re.fullmatch("-[a-z]*c", before) and PATTERN in word and any(Path(one).name in _SHELLS for one in words):
            raise InputError(f'--runner: a shell would run the ids in {PATTERN}. Pass it after the script, as "$0".')
    if operator := next((word for word in words if word in ("|", "&&", "||", ">", "<")), None):
        raise InputError(f"--runner: no shell reads the command, so '{operator}' means nothing. Use a script.")
    if IDS in words and (option := next((test for test in pool if test.startswith("-")), None)):
        raise InputError(f"The runner would take the id '{option}' for an option. Use {IDS_FILE} or {PATTERN}.")
    if any(IDS_FILE in word for word in words) and (broken := [test for test in pool if "\n" in test]):
        raise InputError(f"The id {broken[0]!r} has a line break, and {IDS_FILE} an id a line. Use {IDS}.")
    return words


def _literally(test: str) -> str:
    """Escapes only what is special in JavaScript's, CMake's, Go's and Python's patterns alike."""
    return re.sub(r"[\\^$.|?*+()\[\]{}]", r"\\\g<0>", test)


def filled_in(words: Sequence[str], batch: list[str], scratch: Path, reports: Path) -> list[str]:
    (scratch / "ids.txt").write_bytes(b"".join(os.fsencode(test) + b"\n" for test in batch))
    values = {
        IDS_FILE: str(scratch / "ids.txt"),
        PATTERN: f"^({'|'.join(map(_literally, batch))})$",
        REPORT: str(reports / "report.xml"),
        REPORTS: str(reports),
    }
    return [
        filled
        for word in words
        for filled in (batch if word == IDS else [_PLACEHOLDER.sub(lambda found: values[found[0]], word)])
    ]
