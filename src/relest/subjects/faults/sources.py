"""Parse the files of a subject that get faults, as its compiler sees them."""

from collections.abc import Sequence
from pathlib import Path

from relest.errors import InputError
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.description.model import Subject
from relest.subjects.faults.directives import survey, survey_answers
from relest.subjects.faults.fault_list import read_source, write_source
from relest.subjects.faults.languages import JAVA, C, language_of
from relest.subjects.faults.syntax import SourceFile, parse

QUICK_BUILD = "-O0 -w"


def parse_sources(subject: Subject, workspace: Workspace) -> list[SourceFile]:
    injection = subject.spec.faults.inject
    files = list(dict.fromkeys(injection.files)) if injection else _files_with_faults(subject, workspace)
    contents = {file: read_source(workspace.source, file) for file in files}
    c_files = [file for file in files if language_of(file) is C]
    active = _active_branches(subject, workspace, c_files) if c_files else {}
    for file in c_files:
        if file not in active:
            if injection:
                raise InputError(
                    f"{subject.origin}, at faults.inject.files: {file} is not in the built program. Take it "
                    "off the list, or see that the build compiles it again when it changes."
                )
            del contents[file]
    blank = injection.blank if injection else ()
    return [parse(file, content, active.get(file, ()), blank) for file, content in contents.items()]


def quick_flags(files: Sequence[str]) -> str:
    return QUICK_BUILD if any(language_of(file) is C for file in files) else ""


def _files_with_faults(subject: Subject, workspace: Workspace) -> list[str]:
    """The C and Java files that a faulty copy changes; all the program's own where versions are not copies."""
    files = {
        path: path.relative_to(workspace.source).as_posix()
        for path in workspace.source.rglob("*")
        if path.suffix in (".c", *JAVA.suffixes) and path.is_file()
    }
    folders = subject.spec.faults.folders
    versions = list((subject.folder / folders).iterdir()) if folders else []

    def is_changed(file: str) -> bool:
        correct = read_source(workspace.source, file)
        return any((copy / file).is_file() and read_source(copy, file) != correct for copy in versions)

    chosen = sorted(filter(is_changed, files.values())) or sorted(files[path] for path in workspace.own_files(files))
    if not chosen:
        raise InputError(f"{subject.origin}: line coverage is measured only for a program's own C and Java source.")
    return chosen


def _active_branches(subject: Subject, workspace: Workspace, files: Sequence[str]) -> dict[str, set[int]]:
    """By file, for those that end up in the program."""

    def add_surveys(tree: Path) -> None:
        for unit, file in enumerate(files):
            write_source(tree, file, survey(read_source(tree, file), unit))

    try:
        program = workspace.build("surveyed", add_surveys, QUICK_BUILD)
    except BuildError as error:
        raise BuildError(
            f"{subject.origin}: the build fails with {QUICK_BUILD} in $RELEST_CFLAGS, which probes need. "
            f"Mend build.command. It said:\n{error}"
        ) from None
    active: dict[str, set[int]] = {}
    for path in filter(Path.is_file, program.folder.rglob("*")):
        for unit, branches in survey_answers(path.read_bytes()):
            active.setdefault(files[unit], set()).update(branches)
    return active
