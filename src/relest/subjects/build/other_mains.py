"""A folder of C files that holds a second program beside the subject's."""

import re
from collections.abc import Iterator
from pathlib import Path

from relest.progress import notice
from relest.subjects.build.commands import BuildError, run_build_command
from relest.subjects.build.default_c import c_files, compiler_command
from relest.subjects.description.model import Subject

_NO_CODE = re.compile(rb"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL)
# A body, or K&R declarations of the parameters, follows a definition's brackets.
_DEFINES_MAIN = re.compile(rb"\bmain\s*\([^(){};]*\)\s*(?!__attribute__)[{A-Za-z_#]")
_PREPROCESSED = ".relest-preprocessed"


def remove_other_mains(subject: Subject, tree: Path) -> None:
    """Where several files define `main`, keep the one that the faults change, or that has the subject's name."""
    programs = [name for name in c_files(tree) if _defines_main(tree / name)]
    if len(programs) > 1:
        programs = [name for name in programs if _keeps_main(tree, name, subject.spec.build.flags)]
    if len(programs) < 2:
        return
    changed = [name for name in programs if any(_changes(subject, tree, name))]
    # An archived program is named after its first file, which may be the other one.
    names = {_plain(subject.name), _plain(subject.folder.name if subject.is_archived else subject.program_name)}
    named = [name for name in changed or programs if _plain(Path(name).stem) in names]
    chosen, reason = (changed, "the faults change") if len(changed) == 1 else (named, "has the subject's name")
    if len(chosen) != 1:
        raise BuildError(
            f"{' and '.join(programs)} each define main, and nothing shows which is the program. "
            "Move the others out of the source, or give a build command."
        )
    others = [name for name in programs if name not in chosen]
    notice(f"{subject.name}: {chosen[0]}, which {reason}, is built. Left out as another program: {', '.join(others)}.")
    for name in others:
        (tree / name).unlink()


def _defines_main(path: Path) -> bool:
    content = path.read_bytes()
    return b"main" in content and bool(_DEFINES_MAIN.search(_NO_CODE.sub(b" ", content)))


def _keeps_main(tree: Path, name: str, flags: str) -> bool:
    """A library's file often has a `main` of its own under #ifdef TEST."""
    try:
        run_build_command([*compiler_command("gnu17", flags), "-E", "-P", f"./{name}", "-o", _PREPROCESSED], tree)
        return _defines_main(tree / _PREPROCESSED)
    except BuildError:
        return True
    finally:
        (tree / _PREPROCESSED).unlink(missing_ok=True)


def _changes(subject: Subject, tree: Path, name: str) -> Iterator[bool]:
    """For each description of a fault, whether it changes the file."""
    faults, under_test, content = subject.spec.faults, subject.spec.under_test, (tree / name).read_bytes()
    copies = list((subject.folder / faults.folders).iterdir()) if faults.folders else []
    patches = list((subject.folder / faults.patches).iterdir()) if faults.patches else []
    if under_test:
        copies += [subject.folder / under_test.folder] if under_test.folder else []
        patches += [subject.folder / under_test.patch] if under_test.patch else []
    heading = re.compile(rb"^\+\+\+ (?:\S*/)?%b\s" % re.escape(name.encode(errors="surrogateescape")), re.MULTILINE)
    yield bool(faults.inject and name in faults.inject.files)
    yield bool(faults.defines and Path(faults.defines).name.encode() in content)
    yield from ((copy / name).is_file() and (copy / name).read_bytes() != content for copy in copies)
    yield from (patch.is_file() and bool(heading.search(patch.read_bytes())) for patch in patches)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
