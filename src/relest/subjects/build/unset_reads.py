"""Ask the compiler whether a version reads a variable that it never set. The real build is left as it is."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from relest.execution.tool_versions import tool_version
from relest.files.trees import source_files
from relest.subjects.build import default_c
from relest.subjects.build.commands import printed_by
from relest.subjects.build.workspace import Edit, Workspace

SUFFIXES = (".c", ".cc", ".cpp", ".cxx")
MOST_BYTES = 2**18
"""Of source for one version, which keeps the compiler to a few seconds."""
MOST_HEADER_FOLDERS = 50
NAMED_READS = 3

_WARNING = re.compile(
    r"^(?:\./)?([^:\n]+):(\d+):\d+: warning: (?:variable )?[‘']([^’'\n]+)[’'] (is|may be) (?:used )?uninitialized(.*)",
    re.MULTILINE,
)
_MEANING_OF_SOURCE = re.compile(r"(?<![^\s=\"'])(?:-[DUI] ?|-std=)[\w./+=-]+(?![^\s;\"'])")


@dataclass(frozen=True)
class UnsetRead:
    file: str
    line: int
    variable: str
    certain: bool


def remark_on_unset_reads(
    workspace: Workspace, edit: Edit | None = None, cflags: str = "", *, judged: bool = True, whole: bool = True
) -> str | None:
    """Of the version that `edit` and `cflags` make, or else of the source. It completes "The program …".

    Compilers often say "may" of sound code, so that counts only where it is new in a version, or the source
    itself is `judged`. Unless `whole`, only what is new in the version counts.
    """
    program = workspace.correct
    if not program.executable or program.interpreter or not tool_version("cc"):
        return None
    if edit is None:
        files = _within_budget(workspace.source, _sources(workspace.source))
        with workspace.edited(lambda tree: None) as (tree, _):
            reads = [read for read in _reads(workspace, tree, files, "") if read.certain or judged]
        return _remark(reads)
    with workspace.edited(edit) as (tree, changed):
        sources = _sources(tree)
        touched = [name for name in sources if name in changed]
        # A changed header may reach any file.
        others = [name for name in sources if name not in changed] if whole or not touched else []
        files = _within_budget(tree, touched + others)
        reads = _reads(workspace, tree, files, cflags)
    if reads:
        with workspace.edited(lambda tree: None) as (tree, _):
            files = [name for name in files if (tree / name).is_file()]
            known = Counter((read.file, read.variable) for read in _reads(workspace, tree, files, ""))
        new = Counter((read.file, read.variable) for read in reads) - known
        reads = [read for read in reads if (read.file, read.variable) in new or (whole and read.certain)]
    return _remark(reads)


def _sources(tree: Path) -> list[str]:
    paths = (path for path in source_files(tree) if path.suffix in SUFFIXES and path.is_file())
    return [path.relative_to(tree).as_posix() for path in paths if not path.name.startswith(".")]


def _within_budget(tree: Path, names: Sequence[str]) -> list[str]:
    taken, left = [], MOST_BYTES
    for name in names:
        if (size := (tree / name).stat().st_size) <= left:
            taken.append(name)
            left -= size
    return taken


def _reads(workspace: Workspace, tree: Path, files: Sequence[str], cflags: str) -> list[UnsetRead]:
    """A file that does not compile in this way gives nothing."""
    if not files:
        return []
    # gcc follows values through branches and loops only when it optimises.
    warnings = ["-Og", "-Wuninitialized", "-Wno-error"]
    if "clang" in (tool_version("cc") or ""):
        warnings.append("-Wconditional-uninitialized")
    flags = [flag for flag in _flags(workspace, tree, cflags) if flag not in ("-w", "-Wfatal-errors")]
    said = printed_by(["cc", *flags, *warnings, "-S", *(f"./{name}" for name in files)], tree)
    reads = (
        UnsetRead(file, int(line), variable, verb == "is" and "whenever" not in rest)
        for file, line, variable, verb, rest in _WARNING.findall(said)
    )
    return list(dict.fromkeys(reads))


def _flags(workspace: Workspace, tree: Path, cflags: str) -> list[str]:
    build = workspace.subject.spec.build
    given = f"{workspace.port.flags} {build.flags} {cflags}"
    if workspace.dialect:
        return default_c.compiler_command(workspace.dialect, given)[1:]
    # A build command of the user's own may silence every warning, so it is not run again.
    spelt = [word for flag in _MEANING_OF_SOURCE.findall(f"{build.command} {given}") for word in shlex.split(flag)]
    folders = sorted({path.parent.relative_to(tree) for path in source_files(tree) if path.suffix == ".h"})
    configured = ["-DHAVE_CONFIG_H"] if (tree / "config.h").is_file() else []
    found = [f"-idirafter./{folder}" for folder in folders[:MOST_HEADER_FOLDERS]]
    return [*default_c.LENIENCY, *configured, *spelt, *found]


def _remark(reads: Sequence[UnsetRead]) -> str | None:
    if not reads:
        return None
    reads = sorted(reads, key=lambda read: not read.certain)
    places = [f"`{read.variable}` at {read.file}:{read.line}" for read in reads[:NAMED_READS]]
    more = f", and {len(reads) - NAMED_READS} more" if len(reads) > NAMED_READS else ""
    return (
        f"{'reads' if reads[0].certain else 'may read'} an unset variable, the compiler warns ({', '.join(places)}"
        f"{more}). Its outcomes then depend on what memory happens to hold, and may not repeat elsewhere. "
        "Give the variable a value; in a study, `sanitize: all` shows which tests depend on it."
    )
