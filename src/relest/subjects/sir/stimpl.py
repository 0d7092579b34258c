"""STImpL, the language of SIR's newer pools: a test a line, as a run of `-F[data]` items."""

import re
import shlex
from collections import defaultdict
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.progress import notice
from relest.subjects.sir.lines import line_error, read_lines
from relest.subjects.sir.words import ShellSyntaxError, Words, split_words

Item = tuple[str, str]

_FLAGS = "PIOFSXsxC"
_OPENING = re.compile(r"-([A-Za-z])[ \t]*\[")
_OLD_ESCAPE = re.compile(r"\\(\])")
_NEW_ESCAPE = re.compile(r"\\([\[\]\\])")
_SETENV = re.compile(r"\s*(un)?setenv\s+([A-Za-z_]\w*)\s*(.*)", re.ASCII)


def read_stimpl(path: Path, program_name: str) -> list[TestCase]:
    """The tests in order. Those that need no shell become plain arguments, which run much faster."""
    escape = _NEW_ESCAPE if path.suffix == ".esc" else _OLD_ESCAPE
    variables: dict[str, str] = {}
    tests = []
    for number, line in enumerate(read_lines(path), start=1):
        if "\0" in line:
            raise line_error(path, number, "a test cannot hold a NUL byte. Put such bytes in an input file.")
        if setting := _SETENV.fullmatch(line):
            variables.pop(setting[2], None)
            if not setting[1]:
                variables[setting[2]] = setting[3].strip()
        elif line.strip() and not line.lstrip().startswith("#"):
            try:
                items, stray = _split_items(line, escape)
            except ValueError as problem:
                raise line_error(path, number, problem) from None
            if stray:
                notice(f"{path}, line {number}: {stray!r} lies outside the items and is ignored.")
            tests.append(_plain_test(items, variables) or TestCase(script=_script(items, variables, program_name)))
    if not tests:
        raise InputError(f"{path}: the file holds no test. Give a line such as -P[arguments] for each.")
    return tests


def _split_items(line: str, escape: re.Pattern[str]) -> tuple[list[Item], str]:
    """The line's items, and the text that lies outside them."""
    items, stray, position = [], "", 0
    while opening := _OPENING.search(line, position):
        stray += line[position : opening.start()]
        end = opening.end()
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


def _by_flag(items: list[Item]) -> dict[str, list[str]]:
    texts = defaultdict(list)
    for flag, text in items:
        if text.strip():
            texts[flag].append(text)
    return texts


def _literal(text: str) -> Words | None:
    """The words of `text`, if a shell would do no more than split it."""
    try:
        words = split_words(text)
    except ShellSyntaxError:
        return None
    return None if words is None or words.expands else words


def _plain_test(items: list[Item], variables: dict[str, str]) -> TestCase | None:
    texts = _by_flag(items)
    if any(texts[flag] for flag in "FSXsx"):
        return None
    command = _literal(" ".join([*texts["P"], *(f"< {name}" for name in texts["I"])]))
    if command is None:
        return None
    environment = {}
    for name, text in variables.items():
        value = _literal(text)
        if value is None:
            return None
        environment[name] = " ".join(value.arguments)
    return TestCase(arguments=command.arguments, stdin=command.stdin, environment=environment)


def _script(items: list[Item], variables: dict[str, str], program_name: str) -> str:
    texts = _by_flag(items)
    redirections = [f'< "$relest_root"/inputs/{name.strip()}' for name in texts["I"]]
    command = " ".join([shlex.quote(program_name), *texts["P"], *redirections])
    show_files = [_show_file(text.partition("|")[0].strip()) for text in texts["F"]]
    after = [_helper(flag, text) for flag, text in items if flag in "Xx" and text.strip()]
    return "\n".join(
        [
            "relest_root=${PWD%/*}",
            *(f'set -- {text}\nexport {name}="$*"\nset --' for name, text in variables.items()),
            *(_helper(flag, text) for flag, text in items if flag in "Ss" and text.strip()),
            # With `command eval`, an unclosed quote fails this command and not the whole script.
            f"command eval {shlex.quote(command)}",
            *show_files,
            *after,
            # A script that runs afterwards may remove such a file, or be the one that makes it.
            *(show_files if after else []),
            "exit 0\n",
        ]
    )


def _helper(flag: str, text: str) -> str:
    """Run or source one of the testscripts. What it prints is not the program's output."""
    name, *rest = text.split(maxsplit=1)
    script, tail = f'"$relest_root"/testscripts/{shlex.quote(name)}', "".join(rest)
    if flag in "SX":
        command = f"if [ -x {script} ]; then {script} {tail}\nelse sh {script} {tail}\nfi"
    elif re.match(r"\w+=", tail):
        command = f"{tail}\n. {script}"
    else:
        command = f"set -- {tail}\n. {script}"
    missing = f"echo no testscripts/{shlex.quote(name)} >&2"
    return f"[ -f {script} ] || {missing}\ncommand eval {shlex.quote(command)} >/dev/null 2>&1"


def _show_file(name: str) -> str:
    """Print the file, not list it in `outputs`: its name may hold a variable or follow a script's `cd`."""
    command = f'echo "-- file"; cat -- {name} 2>/dev/null || echo "-- absent"'
    return f"command eval {shlex.quote(command)}"
