"""Whether a built version holds its change, or still the old code."""

from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath

from relest.execution.model import Program
from relest.guards.loads import file_names, is_code, is_part_of_program
from relest.guards.starting import DidNotRun
from relest.wording import listed

COMPILED_SUFFIXES = (".c", ".h", ".cc", ".cpp", ".hpp", ".y", ".l", ".java", ".rs", ".go")


def require_in_place(who: str, source: Path, edited: Sequence[str]) -> None:
    """A folder that is nested a level too deep or too shallow only adds files beside those that it means."""
    known = file_names(source)
    if set(edited) & set(known):
        return
    code = [name for name in edited if name.endswith(COMPILED_SUFFIXES) or is_code(name, b"")]
    for name in filter(is_part_of_program, code):
        if meant := next((old for old in known if name.endswith(f"/{old}") or old.endswith(f"/{name}")), None):
            raise DidNotRun(
                f"{who} replaces no file of the source. It adds {name}, "
                f"so the old {meant} would run. Give its files the paths that they have in the source."
            )


def require_rebuilt(who: str, program: Program, edited: Sequence[str], builds_spoilt: Callable[[bool], bool]) -> None:
    """An equal build is right if the compiler saw the change, or if no build ever reads those files.

    `builds_spoilt(afresh)` says whether the build succeeds with errors in those files, after touching all if `afresh`.
    """
    if not edited or not builds_spoilt(False):
        return
    classes = {PurePosixPath(name).stem for name in file_names(program.folder) if name.endswith(".class")}
    has_class = any(name.endswith(".java") and PurePosixPath(name).stem in classes for name in edited)
    if has_class or not builds_spoilt(True):
        raise DidNotRun(
            f"{who} changes {listed(edited, most=5)}, but the build does not compile that again, so the old code "
            "would run. Give a `build.command` that does: add the missing dependency, or use `make -B`."
        )
