"""A file of rows as a pool, with the command that `--each` runs for every one."""

import hashlib
import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from relest.assessment.targets.target import Target
from relest.errors import InputError
from relest.execution.model import TestCase
from relest.execution.pool import Computed, Pool
from relest.files.compressed import plain_name
from relest.progress import notice
from relest.sampling.population import Population
from relest.sampling.usage_log import UsageLog
from relest.subjects.tables.input_rows import InputRows, as_text, read_rows
from relest.wording import counted, listed

_PLACE = re.compile(r"\{\{([^{}]*)\}\}|([%$]?)\{([^{}]+)\}")
_SCRIPT_OPTION = re.compile(r"-[a-zA-Z]*[ceEpr]|--eval|--print|--command|-Command")
_JOINED_SCRIPT = re.compile(r"-[ceE]|--(eval|print|command)=")
_SHELL = re.compile(r"(a|ba|da|z|k|t?c|fi)?sh")
_INTERPRETER = re.compile(rf"({_SHELL.pattern}|python|pypy|node|perl|ruby|php|Rscript|pwsh|su)[\d.]*")
# The answer says so, since a command that prints wrong answers passes if their column has another name.
_BY_STATUS = "the exit status alone; what the command prints is not checked, as no column is named 'expected'"


def rows_target(path: Path, command: str, scores: str | None) -> tuple[Target, Pool]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--each: {error}. Quote the command as for a shell.") from None
    if not words:
        raise InputError("--each: the command is empty. Give one, such as './check.py {id}'.")
    if operator := next((word for word in words if word in ("|", "&&", "||", ";", ">", "<", "2>&1")), None):
        raise InputError(f"--each: no shell reads the command, so '{operator}' means nothing. Use a script.")
    named = [found[3] for word in words for found in _PLACE.finditer(word) if found[3]]
    rows = read_rows(path, [*named, "expected", *(scores or "").split(",")])
    _check_places(words, rows)
    size, expected = len(rows.texts), rows.column_named("expected")

    def test(position: int) -> TestCase:
        arguments = tuple(_filled(word, rows, position) for word in words)
        return TestCase(arguments, "row", {"row": _encoded(f"{rows.as_json(position)}\n")})

    pool = Pool(list(rows.tests), Computed(size, test), commands=Computed(size, rows.as_json), listing=())
    if expected:
        rows.require(expected, "Give every row the output that is expected of it, or none.")

        def output(position: int) -> bytes:
            return _encoded("null" if (value := rows.value(position, expected)) is None else as_text(value))

        is_json = Computed(size, lambda position: not isinstance(rows.value(position, expected), str))
        pool = replace(pool, expected=Computed(size, output), listing=is_json)
    roles = [*rows.described, *["expected"] * bool(expected)]
    meant = f"Of its columns, relest reads {listed(roles)}" if roles else "relest gives none of its columns a meaning"
    notice(f"{path} has {counted(size, 'row')}. {meant}.")
    name = plain_name(path).stem
    domains, classes, use = map(rows.described.get, ("domain", "class", "probability"))
    population = Population.of(rows.tests, domains=domains, classes=classes, probability=use)
    target = Target(
        name, rows.tests, rows.described, "", rows.digest, as_read=population, rows=rows, sees_program=False
    )
    return replace(target, failures_from="" if expected else _BY_STATUS), pool


def log_of(rows: InputRows) -> UsageLog:
    """Each row is one use. Equal rows are events of the first of them, which so runs only once."""
    if "probability" in rows.described:
        raise InputError(
            f"{rows.path} has a column 'probability', but with --profile-is sample each row is one use. Drop one."
        )
    firsts: dict[str, int] = {}
    order = np.array([firsts.setdefault(text, position) for position, text in enumerate(rows.texts)])

    def name(at: int) -> str:
        """By its content, so that an event is known again in a longer log."""
        return hashlib.blake2b(_encoded(rows.texts[at]), digest_size=6).hexdigest() if order[at] == at else f"#{at}"

    return UsageLog(np.bincount(order, minlength=len(order)), np.arange(len(order)), Computed(len(order), name), order)


def _is_script(word: str, before: Sequence[str]) -> bool:
    """Whether an interpreter among the words `before` would take this word as its code."""
    for at, program in enumerate(Path(one).name for one in before):
        options = before[at + 1 :]
        if _SHELL.fullmatch(program) and any(re.fullmatch(r"-[a-zA-Z]*c[a-zA-Z]*", one) for one in options):
            # A shell's script is its first operand, wherever -c stands among the options.
            pairs = pairwise([program, *options])
            if all(one.startswith(("-", "+")) or re.fullmatch(r"[-+][a-zA-Z]*[oO]", last) for last, one in pairs):
                return True
        is_named = any(re.search(r"\.(py|sh|js|pl|rb|php)$", one) for one in options)
        is_module = program.startswith("py") and "-m" in options
        is_code = _JOINED_SCRIPT.match(word) or (options and _SCRIPT_OPTION.fullmatch(options[-1]))
        if _INTERPRETER.fullmatch(program) and is_code and not (is_named or is_module):
            return True
    return False


def _check_places(words: Sequence[str], rows: InputRows) -> None:
    for at, word in enumerate(words):
        is_script = _is_script(word, words[:at])
        for _, sign, name in _PLACE.findall(word):
            column = name and not sign and rows.column_named(name)
            if column and (is_script or not at):
                raise InputError(
                    f"--each: a row's text in {{{name}}} would be run as code. Pass it after the script as an argument "
                    f"""of its own, as in sh -c 'check "$1"' sh {{{name}}}, or read the row from standard input."""
                )
            if column:
                rows.require(column, f"Give it one, or take {{{name}}} out of the command.")
            elif not (sign or is_script) and re.fullmatch(r"[^\W\d][\w.-]*", name):
                raise InputError(
                    f"--each: {rows.path} has no column '{name}'. Name one of {listed(rows.columns, most=12)}, "
                    f"or write {{{{{name}}}}} for the braces themselves."
                )


def _filled(word: str, rows: InputRows, position: int) -> str:
    def value(found: re.Match[str]) -> str:
        if found[1] is not None:
            return f"{{{found[1]}}}"
        column = None if found[2] else rows.column_named(found[3])
        text = found[0] if column is None else as_text(rows.value(position, column))
        if "\0" in text or len(_encoded(text)) >= 2**17:
            raise InputError(
                f"{rows.place(position)}: '{column}' is too long for an argument, or holds a NUL character. "
                "Read it from standard input, where the whole row is."
            )
        return os.fsdecode(_encoded(text))

    return _PLACE.sub(value, word)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
