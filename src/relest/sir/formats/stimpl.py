"""STImpL, the language of SIR's newer pools: a test a line, as a run of `-F[data]` items."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from relest.errors import InputError
from relest.files.lines import line_error, read_lines
from relest.files.sir_matrix import is_fault_matrix, read_preamble
from relest.progress import notice

Item = tuple[str, str]

SCRIPT_FLAGS = "SXsx"
_FLAGS = "PIOFSXsxCB"
_OPENING = re.compile(r"-([A-Za-z])[ \t]*\[|(?<![^\s\]])-(B)(?!\S)")
_OLD_ESCAPE = re.compile(r"\\(\])")
_NEW_ESCAPE = re.compile(r"\\([\[\]\\])")
_SETENV = re.compile(r"\s*(?:(?P<unset>un)?setenv\s+|(?=\w+=))(?P<name>[A-Za-z_]\w*)=?\s*(?P<value>.*)", re.ASCII)


@dataclass(frozen=True)
class Line:
    """One test, as the pool spells it."""

    number: int
    """Among the tests, from 1."""
    text: str
    items: tuple[Item, ...]
    variables: Mapping[str, str]
    """What the `setenv` lines above it set, as shell text."""

    def texts(self, flags: str) -> list[str]:
        """What its items with these flags hold, without the empty ones."""
        return [text for flag, text in self.items if flag in flags and text.strip()]

    @property
    def arguments(self) -> str:
        return " ".join(self.texts("P"))

    @property
    def in_background(self) -> bool:
        return any(flag == "B" for flag, _ in self.items)

    def names(self, flags: str) -> list[str]:
        """The scripts that its items with these flags name."""
        return [text.split()[0] for text in self.texts(flags)]


def pool_text(path: Path) -> list[str]:
    """The lines of a pool's file, or of the copy of it that heads a fault matrix."""
    return read_preamble(path) if is_fault_matrix(path) else read_lines(path)


def count_tests(path: Path) -> int:
    """How many lines open with an item, whether or not they are well formed."""
    return sum(bool(_OPENING.match(line.lstrip())) for line in pool_text(path))


def read_stimpl_lines(path: Path, *, quiet: bool = False) -> list[Line]:
    escape = _NEW_ESCAPE if path.suffix == ".esc" else _OLD_ESCAPE
    variables: dict[str, str] = {}
    lines: list[Line] = []
    for number, line in enumerate(pool_text(path), start=1):
        if "\0" in line:
            raise line_error(path, number, "a test cannot hold a NUL byte. Put such bytes in an input file.")
        if setting := _SETENV.fullmatch(line):
            variables = {name: value for name, value in variables.items() if name != setting["name"]}
            # A Java pool's class path names other machines' folders; the build gives ours.
            if not setting["unset"] and setting["name"] != "CLASSPATH":
                variables[setting["name"]] = setting["value"].strip()
        elif line.strip() and not line.lstrip().startswith("#"):
            try:
                items, stray = _split_items(line, escape)
            except ValueError as problem:
                raise line_error(path, number, problem) from None
            if stray and not quiet:
                notice(f"{path}, line {number}: {stray!r} lies outside the items and is ignored.")
            lines.append(Line(len(lines) + 1, line.strip(), tuple(items), variables))
    if not lines:
        raise InputError(f"{path}: the file holds no test. Give a line such as -P[arguments] for each.")
    return lines


def _split_items(line: str, escape: re.Pattern[str]) -> tuple[list[Item], str]:
    """The line's items, and the text that lies outside them."""
    items, stray, position = [], "", 0
    while opening := _OPENING.search(line, position):
        stray += line[position : opening.start()]
        end = position = opening.end()
        if opening[2]:
            items.append((opening[2], ""))
            continue
        while end < len(line) and line[end] != "]":
            end += 2 if escape.match(line, end) else 1
        if end == len(line):
            raise ValueError(f"the item {opening[0]} is never closed. End it with ].")
        if opening[1] not in _FLAGS:
            known = ", ".join(f"-{flag}" for flag in _FLAGS)
            raise ValueError(f"unknown item -{opening[1]}. Use one of: {known}.")
        items.append((opening[1], escape.sub(r"\1", line[opening.end() : end])))
        position = end + 1
    if not items:
        raise ValueError("this is not STImpL. Write a test as items such as -P[arguments] -I[input].")
    return items, (stray + line[position:]).strip()
