"""The guards that the study, `check`, `assess` and `certify` share: a program that did not run gets no figure.

They run tests on the source, never on another version. docs/guards.md describes them for users.
"""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePosixPath

from relest.execution.model import Program
from relest.files.trees import remove_tree, touch_files
from relest.guards.loads import (
    OWN,
    Copy,
    Loads,
    changed_files,
    content_of,
    file_names,
    is_code,
    is_part_of_program,
    may_load_copies,
)
from relest.guards.starting import DidNotRun, growing_batches, look_for_life
from relest.subjects.build.workspace import BuildError, Workspace
from relest.subjects.faults.merge import MergeConflict
from relest.subjects.faults.versions import C_SUFFIXES, Version
from relest.subjects.faults.versions import changed_files as edited_files
from relest.subjects.running.verdicts import PoolRunner
from relest.wording import counted, listed

WATCHED_AT_LEAST, WATCHED_AT_MOST = 5, 85
"""The larger number applies while it seems that another copy runs, which a later test may disprove."""
COMPILED_SUFFIXES = (*C_SUFFIXES, ".java", ".rs", ".go")
SOURCE = "the correct version"

_STAND_IN, _MARK = "stand-in", "../../.started"


def guard_subject(runner: PoolRunner, workspace: Workspace, versions: Sequence[Version]) -> Loads:
    """Raise DidNotRun unless the source works, and the tests would run these versions of it, or else itself."""
    signs = look_for_life(runner, workspace.correct)
    if not signs.works:
        raise signs.refusal(SOURCE if versions or runner.needs_reference else "the program")
    if runner.subject.starts_by_path:
        return Loads(runner, workspace.correct)  # Each of its tests starts the built version by its path.
    require_calls(runner, workspace.correct)

    @cache
    def programs() -> list[Program]:
        built = (_built(version, workspace) for version in versions)
        return [program for program in built if program] if versions else [workspace.correct]

    return require_own_code(runner, workspace.correct, programs)


def require_calls(runner: PoolRunner, source: Program) -> None:
    """A test that is a script may start some other program. A stand-in shows whether any starts ours."""
    tests = runner.pool.tests
    if runner.pool.surroundings or any(test.script is None for test in tests):
        return
    marking = replace(runner, pool=replace(runner.pool, tests=[replace(test, outputs=(_MARK,)) for test in tests]))
    with tempfile.TemporaryDirectory(prefix="relest-") as folder:
        stand_in = Path(folder, _STAND_IN)
        stand_in.write_text('#!/bin/sh\n: > "${0%/*}/../experiment/.started"\n')
        stand_in.chmod(0o755)
        loads = Loads(runner, source)
        for batch in growing_batches(len(tests)):
            runs = marking.run(Program(source.name, Path(folder), _STAND_IN), batch, excerpt_bytes=1)
            if any(run.files[_MARK] is not None for run in runs):
                return
            # These tests do not start it by name, but they may know where its files are.
            loads.judge(batch)
            if loads.own:
                return
            if loads.tests >= WATCHED_AT_MOST:
                break
    other = next((f" They run {loads.place_of(copy.loaded)}." for copy in loads.copies()), "")
    raise DidNotRun(
        f"{runner.subject.origin}: none of the {counted(loads.tests, 'test')} tried starts the program.{other} "
        f"Let the tests call it as `{source.name}`, without a path, or set `program.name` to what they call."
    )


def require_own_code(runner: PoolRunner, source: Program, programs: Callable[[], Iterable[Program]]) -> Loads:
    """Watch tests on the source for copies of what `programs` change, which are built only if there is a copy."""
    loads = Loads(runner, source)
    if not may_load_copies(source, runner.pool):
        return loads
    shadow = None
    for batch in growing_batches(len(runner.pool.tests)):
        loads.judge(batch)
        shadow = find_shadow(loads, programs)
        if loads.tests >= (WATCHED_AT_MOST if shadow or _may_load_later(loads, programs) else WATCHED_AT_LEAST):
            break
    if shadow:
        raise shadow_refusal(loads, shadow)
    return loads


def find_shadow(loads: Loads, programs: Callable[[], Iterable[Program]]) -> Copy | None:
    """A copy that hides what one of the programs is. One that equals the program's file hides nothing."""
    copies, watched = loads.copies(), loads.program
    for program in programs() if copies else ():
        for copy in copies:
            own = content_of(program, copy.name)
            if program != watched and own == content_of(watched, copy.name):
                continue
            if copy.loaded.is_relative_to(OWN):
                # A build may make this copy anew for each version.
                hides = own != content_of(program, str(copy.loaded.relative_to(OWN)))
            else:
                # The reference loads it too, so the two would agree whatever it holds.
                hides = own != copy.content or (loads.runner.needs_reference and program != watched)
            if hides:
                return copy
    return None


def shadow_refusal(loads: Loads, copy: Copy) -> DidNotRun:
    return DidNotRun(
        f"{loads.runner.subject.origin}: the program under test is not the code that runs. The "
        f"{counted(loads.tests, 'test')} tried never load its {copy.name}, but take another copy: "
        f"{loads.place_of(copy.loaded)}. Remove that copy, or make the program load its own files first."
    )


def require_change(workspace: Workspace, version: Version, program: Program) -> None:
    """Raise DidNotRun if the built version still holds the old code that the version was to replace."""
    replaced = changed_files(workspace.correct, program) & set(file_names(workspace.correct.folder))
    if all(name.endswith(COMPILED_SUFFIXES) for name in replaced):
        edited = [name for name, content in edited_files(version, workspace.source).items() if content is not None]
        _require_in_place(workspace, version, edited)
        _require_rebuilt(workspace, version, program, [name for name in edited if name.endswith(COMPILED_SUFFIXES)])


def _require_in_place(workspace: Workspace, version: Version, edited: Sequence[str]) -> None:
    """A folder that is nested a level too deep or too shallow only adds files beside those that it means."""
    known = file_names(workspace.source)
    if set(edited) & set(known):
        return
    code = [name for name in edited if name.endswith(COMPILED_SUFFIXES) or is_code(name, b"")]
    for name in filter(is_part_of_program, code):
        if meant := next((old for old in known if name.endswith(f"/{old}") or old.endswith(f"/{name}")), None):
            raise DidNotRun(
                f"{workspace.subject.origin}: version {version.name} replaces no file of the source. It adds {name}, "
                f"so the old {meant} would run. Give its files the paths that they have in the source."
            )


def _require_rebuilt(workspace: Workspace, version: Version, program: Program, edited: Sequence[str]) -> None:
    """An equal build is right if the compiler saw the change, or if no build ever reads those files."""
    if not edited or version.cflags or not _builds_spoilt(workspace, version, edited, afresh=False):
        return
    classes = {PurePosixPath(name).stem for name in file_names(program.folder) if name.endswith(".class")}
    has_class = any(name.endswith(".java") and PurePosixPath(name).stem in classes for name in edited)
    if has_class or not _builds_spoilt(workspace, version, edited, afresh=True):
        raise DidNotRun(
            f"{workspace.subject.origin}: version {version.name} changes {listed(edited, most=5)}, but the build "
            "does not compile that again, so the old code would run. Give a `build.command` that does: add the "
            "missing dependency, or use `make -B`."
        )


def unused_change(loads: Loads, program: Program) -> str | None:
    """A remark where the change seems not to matter. The figure is right for such a program."""
    changed = sorted(changed_files(loads.program, program))
    if not changed:
        return "it is built the same as the correct version, byte for byte. Check that this is meant."
    if loads.own and not loads.own & set(changed):
        return (
            f"none of the {counted(loads.tests, 'test')} watched loads {listed(changed, most=3)}, which is all that "
            "it changes. Other tests may; if none does, the figure says nothing of the change."
        )
    return None


def _may_load_later(loads: Loads, programs: Callable[[], Iterable[Program]]) -> bool:
    """Whether the inputs hold a namesake of changed code that no test has loaded yet."""
    inputs, source = loads.runner.pool.inputs, loads.program
    namesakes = {PurePosixPath(name).name for name in file_names(inputs)} if inputs else set()
    unseen = [name for name in loads.files if name not in loads.own and PurePosixPath(name).name in namesakes]
    return any(
        content_of(program, name) != content
        for name in unseen
        if is_code(name, content := content_of(source, name) or b"")
        for program in programs()
    )


def _built(version: Version, workspace: Workspace) -> Program | None:
    try:
        return version.build(workspace)
    except (BuildError, MergeConflict):
        return None  # Whoever runs it reports that.


def _builds_spoilt(workspace: Workspace, version: Version, names: Sequence[str], *, afresh: bool) -> bool:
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
