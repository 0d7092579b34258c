"""Applies the guards to a subject's source and built versions. They run tests on the source alone."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from relest.execution.model import Program
from relest.files.trees import remove_tree, touch_files
from relest.guards.builds import COMPILED_SUFFIXES, require_in_place, require_rebuilt
from relest.guards.copies import SOURCE, require_calls, require_own_code
from relest.guards.loads import Loads, changed_files, file_names
from relest.guards.starting import look_for_life
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.faults.merge import MergeConflict
from relest.subjects.faults.versions import Version
from relest.subjects.faults.versions import changed_files as edited_files
from relest.subjects.running.harness import SubjectHarness


def guard_subject(harness: SubjectHarness, workspace: Workspace, versions: Sequence[Version]) -> Loads:
    """Raise DidNotRun unless the source works, and the tests would run these versions of it, or else itself."""
    signs = look_for_life(harness, workspace.correct)
    if not signs.works:
        raise signs.refusal(SOURCE if versions or harness.needs_reference else "the program")
    if harness.subject.starts_by_path:
        return Loads(harness, workspace.correct)  # Each of its tests starts the built version by its path.
    require_calls(harness, workspace.correct)

    @cache
    def programs() -> list[Program]:
        built = (_built(version, workspace) for version in versions)
        return [program for program in built if program] if versions else [workspace.correct]

    return require_own_code(harness, workspace.correct, programs)


def require_change(workspace: Workspace, version: Version, program: Program) -> None:
    """Raise DidNotRun if the built version still holds the old code that the version was to replace."""
    replaced = changed_files(workspace.correct, program) & set(file_names(workspace.correct.folder))
    if all(name.endswith(COMPILED_SUFFIXES) for name in replaced):
        edited = [name for name, content in edited_files(version, workspace.source).items() if content is not None]
        who = f"{workspace.subject.origin}: version {version.name}"
        require_in_place(who, workspace.source, edited)
        compiled = [name for name in edited if name.endswith(COMPILED_SUFFIXES) and not version.cflags]
        require_rebuilt(who, program, compiled, partial(_builds_spoilt, workspace, version, compiled))


def _built(version: Version, workspace: Workspace) -> Program | None:
    try:
        return version.build(workspace)
    except (BuildError, MergeConflict):
        return None  # Whoever runs it reports that.


def _builds_spoilt(workspace: Workspace, version: Version, names: Sequence[str], afresh: bool) -> bool:
    try:
        remove_tree(workspace.build(f"{version.name} spoilt", partial(_spoil, version, names, afresh)).folder)
    except BuildError:
        return False
    return True


def _spoil(version: Version, names: Sequence[str], afresh: bool, tree: Path) -> None:
    version.edit(tree)
    for name in names:
        (tree / name).write_text("#error no compiler accepts this\n")
    if afresh:
        touch_files(tree, COMPILED_SUFFIXES)
