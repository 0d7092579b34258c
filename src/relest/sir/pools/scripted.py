"""A line of STImpL as a test: plain arguments where that is all it takes, and else a script as SIR's tools write."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from relest.execution.driver.surroundings import COLLECT, LOG, SCRIPTS, program_place
from relest.execution.model import TestCase
from relest.sir.formats.stimpl import SCRIPT_FLAGS, Line
from relest.sir.pools.shells import Bourne, Csh, Shell, is_bourne, needs_real_csh, note
from relest.subjects.pools.shell_words import ShellSyntaxError, Words, split_words

_ROOT = '"$relest_root"'
_NAMES_OUTPUTS = re.compile(r"/outputs\b")
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")


@dataclass(frozen=True)
class TestWriter:
    __test__ = False

    program_name: str
    scripts: Mapping[str, str] = field(default_factory=dict)
    """The text of each of the testscripts, by name."""
    inputs: Path | None = None
    inputs_seen_as: str = ""
    """The way from the working folder to the inputs, with its last slash."""
    with_errors: bool = True
    """Whether standard error joins the output."""
    has_csh: bool = True

    def test(self, line: Line) -> TestCase:
        return self.plain(line) or TestCase(script=self._script(line))

    def plain(self, line: Line) -> TestCase | None:
        """The test without a shell, which runs much faster, if that changes nothing."""
        if line.texts(f"F{SCRIPT_FLAGS}") or line.in_background:
            return None
        if any(map(_NAMES_OUTPUTS.search, [line.arguments, *line.variables.values()])):
            return None  # The program may write there itself, and only a script collects that folder.
        names = [name.strip() for name in line.texts("I")]
        command = _literal(" ".join([line.arguments, *(f"< {self.inputs_seen_as}{name}" for name in names)]))
        values = {name: _literal(text) for name, text in line.variables.items()}
        environment = {name: " ".join(value.arguments) for name, value in values.items() if value}
        if command is None or len(environment) < len(values):
            return None
        if self.inputs and command.stdin:
            # Only a script's log can tell that the program never started.
            stdin = self.inputs / command.stdin.removeprefix("../inputs/")
            if not stdin.exists():
                return None
        return TestCase(arguments=command.arguments, stdin=command.stdin, environment=environment)

    def prefers_csh(self, line: Line) -> bool:
        """SIR's tests ran under csh. Those that only Bourne's shell can read, or that read alike, run under that."""
        if any(map(is_bourne, [*self._sourced(line), _QUOTED.sub("''", f"run {line.arguments}")])):
            return False
        if not _parses(line.arguments, csh=True):
            return not _parses(line.arguments, csh=False)
        return bool(line.texts("sx")) or _literal(line.arguments) is None or _differs_by_shell(line.arguments)

    def needs_csh(self, line: Line) -> bool:
        """Whether Bourne's shell would not do at a pinch."""
        unquoted = _QUOTED.sub("''", line.arguments)
        return self.prefers_csh(line) and (
            _differs_by_shell(line.arguments)
            or bool(re.search(r"(?<!\$)\{", unquoted))
            or any(map(needs_real_csh, [*self._sourced(line), f"run {unquoted}"]))
        )

    def never_run(self, reason: str) -> TestCase:
        return TestCase(script=self._wrapped(Bourne(), [note(f"failed {reason}")], "none"))

    def _sourced(self, line: Line) -> list[str]:
        return [self.scripts.get(name, "") for name in line.names("sx")]

    def _script(self, line: Line) -> str:
        shell = Csh() if self.has_csh and self.prefers_csh(line) else Bourne()
        output = next((name.strip() for name in line.texts("O")), f"t{line.number}")
        command = " ".join(
            [
                f"{_ROOT}/{shlex.quote(program_place(self.program_name))}",
                line.arguments,
                *(f"< {_ROOT}/inputs/{name.strip()}" for name in line.texts("I")),
            ]
        )
        if ">" in _QUOTED.sub("", line.arguments):
            command = f"( {command} )"  # Its own redirection must not be overruled by ours.
        target = f"{_ROOT}/outputs/{shlex.quote(output)}"
        moves = [_move(shell, text) for text in line.texts("F")]
        after = _helpers(shell, line, "Xx")
        steps = [
            *(shell.export(name, value) for name, value in line.variables.items()),
            *([f"mkdir -p {_ROOT}/outputs/{shlex.quote(str(PurePosixPath(output).parent))}"] * ("/" in output)),
            *_helpers(shell, line, "Ss"),
            *[note("background")] * line.in_background,
            shell.run(command, target, with_errors=self.with_errors, in_background=line.in_background),
            note("ran"),
            *moves,
            *after,
            *["wait"] * line.in_background,
            # A script that runs afterwards may remove such a file, or be the one that makes it.
            *(moves if after else []),
        ]
        return self._wrapped(shell, steps, output)

    def _wrapped(self, shell: Shell, steps: list[str], output: str) -> str:
        root = f'"$experiment_root"/{shlex.quote(self.program_name)}'
        opening = f"set relest_root = {root}" if isinstance(shell, Csh) else f"relest_root={root}"
        text = "\n".join([opening, *shell.prelude, *steps, note("finished")])
        return (
            f"printf '%s\\n' {shlex.quote(text)} > {root}/source/.test\n"
            f"{shell.command} {root}/source/.test >> {root}/{LOG} 2>&1\n"
            f"exec {root}/{COLLECT} {shlex.quote(output)}\n"
        )


def _helpers(shell: Shell, line: Line, flags: str) -> list[str]:
    """The steps that run or source testscripts, in the line's order."""
    steps = []
    for flag, text in line.items:
        if flag in flags and text.strip():
            name, *rest = text.split(maxsplit=1)
            script, arguments = f"{_ROOT}/{SCRIPTS}/{shlex.quote(name)}", "".join(rest)
            steps.append(f"{script} {arguments}" if flag.isupper() else shell.source(script, arguments))
            steps.append(shell.on_failure(f"the script {name} fails"))
    return steps


def _move(shell: Shell, text: str) -> str:
    source, _, target = (part.strip() for part in text.partition("|"))
    return shell.move(source, f"{_ROOT}/outputs/{shlex.quote(target or PurePosixPath(source).name)}")


def _parses(text: str, *, csh: bool) -> bool:
    try:
        split_words(text, csh=csh)
    except ShellSyntaxError:
        return False
    return True


def _differs_by_shell(text: str) -> bool:
    """Within double quotes a backslash is an escape only to Bourne's shell."""
    return any(re.search(r'\\[$`"\\]', part) for part in _QUOTED.findall(text) if part.startswith('"'))


def _literal(text: str) -> Words | None:
    """The words of `text`, if a shell would do no more than split it."""
    for csh in (True, False):
        if _parses(text, csh=csh):
            words = split_words(text, csh=csh)
            return None if words is None or words.expands else words
    return None
