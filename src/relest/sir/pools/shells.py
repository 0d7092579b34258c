"""The two shells that a scripted test may run in, and how to tell which of them a text was written for."""

import re
import shlex
from typing import Protocol

from relest.execution.driver.surroundings import NOTE

_START = r"(?:^|;)[ \t]*"
_BOURNE_ONLY = re.compile(
    rf"{_START}(?:[A-Za-z_]\w*=|(?:export|fi|esac|done)\b|\. |if \[)|(?<!\S)2>|\$\(", re.MULTILINE | re.ASCII
)
_CSH_ONLY = re.compile(
    rf"{_START}(?:set +\w+ *=|@ |if *\(.*\)|(?:foreach|endif|endsw|limit|unlimit|source)\b)|[>|]&(?![0-9-])",
    re.MULTILINE | re.ASCII,
)
_SETENV = re.compile(rf"{_START}(?:un)?setenv\b", re.MULTILINE)
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*", re.MULTILINE)


def is_bourne(script: str) -> bool:
    return bool(_BOURNE_ONLY.search(_COMMENT.sub("", script))) and not is_csh(script)


def is_csh(script: str) -> bool:
    return needs_real_csh(script) or bool(_SETENV.search(script))


def needs_real_csh(script: str) -> bool:
    """Whether it uses more of csh than `setenv`, which Bourne's shell is taught."""
    return bool(_CSH_ONLY.search(_COMMENT.sub("", script)))


class Shell(Protocol):
    """Spells the steps of a test. Paths and arguments arrive as shell text."""

    command: str
    prelude: tuple[str, ...]

    def export(self, name: str, value: str) -> str: ...
    def source(self, script: str, arguments: str) -> str: ...
    def run(self, command: str, output: str, *, with_errors: bool, in_background: bool) -> str: ...
    def on_failure(self, reason: str) -> str: ...
    def move(self, source: str, target: str) -> str: ...


def note(event: str) -> str:
    return f"echo {shlex.quote(f'{NOTE} {event}')}"


def _assignments(arguments: str) -> bool:
    return bool(re.match(r"\w+=", arguments))


class Csh:
    command = "tcsh -f"
    prelude: tuple[str, ...] = ()

    def export(self, name: str, value: str) -> str:
        return f'set relest_words = ({value})\nsetenv {name} "$relest_words"'

    def source(self, script: str, arguments: str) -> str:
        return f"set {arguments}\nsource {script}" if _assignments(arguments) else f"source {script} {arguments}"

    def run(self, command: str, output: str, *, with_errors: bool, in_background: bool) -> str:
        return f"{command} >{'&' * with_errors} {output}{' &' * in_background}"

    def on_failure(self, reason: str) -> str:
        return f"if ($status != 0) {note(f'failed {reason}')}"

    def move(self, source: str, target: str) -> str:
        if re.search(r"[*?\[]", source):
            return f"(mv -f {source} {target}) >& /dev/null"
        return f"if (-e {source}) mv -f {source} {target}"


class Bourne:
    command = "/bin/sh"
    prelude: tuple[str, ...] = ('setenv() { export "$1=$2"; }', 'unsetenv() { unset "$@"; }')

    def export(self, name: str, value: str) -> str:
        return f'set -- {value}\nexport {name}="$*"\nset --'

    def source(self, script: str, arguments: str) -> str:
        return f"{arguments if _assignments(arguments) else f'set -- {arguments}'}\n. {script}"

    def run(self, command: str, output: str, *, with_errors: bool, in_background: bool) -> str:
        return f"{command} > {output}{' 2>&1' * with_errors}{' &' * in_background}"

    def on_failure(self, reason: str) -> str:
        return f"[ $? = 0 ] || {note(f'failed {reason}')}"

    def move(self, source: str, target: str) -> str:
        return f"mv -f {source} {target} 2>/dev/null"
