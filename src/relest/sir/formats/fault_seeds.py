"""FaultSeeds.h, which lists a release's faults: as commented-out `#define`s in C, and as three words in Java."""

import re
from pathlib import Path

from relest.errors import InputError
from relest.files.lines import line_error, read_lines

_COMMENT_OR_DEFINE = re.compile(
    r"(?P<comment>/\*.*?\*/|//[^\n]*)|#[ \t]*define[ \t]+(?P<live>\w+)", re.DOTALL | re.ASCII
)
_DEFINE = re.compile(
    # Without its `#`, only a line that says nothing more is taken for a definition.
    r"^[/* \t]*(?:#[ \t]*define[ \t]+(\w+)|define[ \t]+(\w+)(?:[ \t]+1)?[ \t*/]*$)",
    re.MULTILINE | re.ASCII,
)
_JAVA_SEED = re.compile(r"^[ \t]*(\w+)[ \t]+[0-9]+[ \t]+\S+[ \t]*$", re.MULTILINE | re.ASCII)
_MACRO = re.compile(r"[A-Z]\w*_\w+", re.ASCII)


def read_fault_seeds(path: Path) -> list[str]:
    """The faults' macros in file order: the J-th is the fault matrix's vJ, whatever its own number."""
    text = "\n".join(read_lines(path))
    uncommented = _COMMENT_OR_DEFINE.sub(lambda found: "\n" * found[0].count("\n"), text)
    if _JAVA_SEED.search(uncommented):
        return _java_seeds(path, uncommented)
    guards = re.findall(r"#[ \t]*ifndef[ \t]+(\w+)", text)
    macros: list[str] = []
    for found in _COMMENT_OR_DEFINE.finditer(text):
        if found["comment"]:
            macros += map("".join, _DEFINE.findall(found["comment"]))
        elif found["live"] not in guards:
            raise line_error(
                path,
                text.count("\n", 0, found.start()) + 1,
                f"{found['live']} is switched on, so the correct version would have it. Comment it out.",
            )
    if not macros:
        raise InputError(f"{path}: no fault is listed. Give a line such as /* #define FAULT_1 */ for each.")
    return macros


def _java_seeds(path: Path, text: str) -> list[str]:
    """To pass over a line would give each later fault another's number."""
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    for number, line in lines.items():
        if not (_JAVA_SEED.match(line) or _MACRO.fullmatch(line.split()[0])):
            raise line_error(path, number, "this lists no fault. Give a line such as `A_HD_1 1 A.cpp`, or remove it.")
    return [line.split()[0] for line in lines.values()]
