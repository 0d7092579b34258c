"""A subject's faulty versions, each as an edit to the correct source, and versions with several faults."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from relest.errors import InputError
from relest.execution.model import Program
from relest.files.settings import unknown
from relest.files.trees import lay_over, source_files, stamps, touch_files
from relest.subjects.build.commands import BuildError, run_build_command
from relest.subjects.build.workspace import Edit, Workspace
from relest.subjects.description.model import Subject
from relest.subjects.faults.fault_list import Fault, apply_faults
from relest.subjects.faults.merge import MergeConflict, merge

C_SUFFIXES = (".c", ".h", ".cc", ".cpp", ".hpp", ".y", ".l")
PATCH_SUFFIXES = (".patch", ".diff")
MAX_STRIPPED_FOLDERS = 8


@dataclass(frozen=True)
class Version:
    name: str
    edit: Edit
    cflags: str = ""
    injected: tuple[Fault, ...] = ()

    def build(self, workspace: Workspace) -> Program:
        return workspace.build(self.name, self.edit, self.cflags)


def faulty_versions(subject: Subject, injected: Sequence[Fault] = ()) -> list[Version]:
    """One version a fault. `injected` is the fault list of a subject whose faults are injected."""
    faults = subject.spec.faults
    if faults.defines:
        macros = subject.fault_macros()
        return [Version(f"v{number}", _touch_c, f"-D{macro}") for number, macro in enumerate(macros, 1)]
    if faults.folders:
        folders = _listed(subject, "folders", faults.folders)
        return [folder_version(subject, folder) for folder in folders]
    if faults.patches:
        return [patch_version(patch) for patch in _listed(subject, "patches", faults.patches)]
    return [_injected_version(subject, fault.name, [fault]) for fault in injected]


def folder_version(subject: Subject, folder: Path) -> Version:
    return Version(folder.name, partial(_lay_version_over, subject, folder))


def patch_version(patch: Path) -> Version:
    return Version(patch.stem, partial(_apply_patch, patch))


def change_under_test(subject: Subject) -> Version | None:
    """The version that `under_test` gives as a folder or a patch, if it does."""
    under_test = subject.spec.under_test
    if under_test and under_test.folder:
        return folder_version(subject, subject.folder / under_test.folder)
    if under_test and under_test.patch:
        return patch_version(subject.folder / under_test.patch)
    return None


def pick(subject: Subject, versions: Sequence[Version], names: Sequence[str], key: str) -> list[Version]:
    """The versions that the description names at `key`, in the subject's order."""
    known = [version.name for version in versions]
    for name in names:
        if name not in known:
            raise InputError(f"{subject.origin}, at {key}: {unknown('fault', name, known)}.")
    return [version for version in versions if version.name in names]


def combined(subject: Subject, versions: Sequence[Version]) -> Version:
    """One version with all these faults. Building it raises MergeConflict if they overlap."""
    if len(versions) == 1:
        return versions[0]
    name = " + ".join(version.name for version in versions)
    if subject.spec.faults.inject:
        return _injected_version(subject, name, [fault for one in versions for fault in one.injected])
    if subject.spec.faults.defines:
        return Version(name, _touch_c, " ".join(version.cflags for version in versions))
    return Version(name, partial(_merge_into, versions))


def changed_files(version: Version, tree: Path) -> dict[str, bytes | None]:
    """The files that the version's edit would write in `tree`, with their content; None if removed."""
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch:
        copy = Path(shutil.copytree(tree, Path(scratch) / "tree", symlinks=True))
        before = stamps(copy)
        version.edit(copy)
        after = stamps(copy)
        written = {name: (copy / name).read_bytes() for name in after if after[name] != before.get(name)}
        return {**dict.fromkeys(before.keys() - after.keys()), **written}


def _listed(subject: Subject, key: str, folder: str) -> list[Path]:
    paths = [path for path in (subject.folder / folder).iterdir() if not path.name.startswith(".")]
    if key == "patches":
        paths = [path for path in paths if path.suffix in PATCH_SUFFIXES]
    else:
        paths = [path for path in paths if path.is_dir() and re.fullmatch(subject.version_folders, path.name)]
    if not paths:
        each = "a .patch or .diff file" if key == "patches" else "a folder"
        raise InputError(f"{subject.origin}, at faults.{key}: {folder} has no versions. Add {each} for each.")
    return sorted(paths, key=_numeric_order)


def _numeric_order(path: Path) -> tuple[list[int | str], str]:
    parts = re.split("([0-9]+)", path.name)
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], path.name


def _injected_version(subject: Subject, name: str, faults: Sequence[Fault]) -> Version:
    edit = partial(apply_faults, faults=faults, injection=subject.spec.faults.inject)
    return Version(name, edit, injected=tuple(faults))


def _touch_c(tree: Path) -> None:
    """A macro on the command line changes no file, so make would compile nothing."""
    touch_files(tree, C_SUFFIXES)


def _lay_version_over(subject: Subject, folder: Path, tree: Path) -> None:
    files = [path for path in source_files(folder) if path.is_file()]
    skip = {path for path in files if _is_unchanged(subject, path, folder)}
    lay_over(folder, tree, skip=skip | subject.not_of_version(files, folder, tree))


def _is_unchanged(subject: Subject, path: Path, folder: Path) -> bool:
    """A plain copy of a source file must not undo what `build.prepare` did to it."""
    if subject.spec.source.folder is None:
        return False
    original = subject.folder / subject.spec.source.folder / path.relative_to(folder)
    return original.is_file() and original.read_bytes() == path.read_bytes()


def _apply_patch(patch: Path, tree: Path) -> None:
    """Apply at the first depth that fits, as diffs come with and without git's a/ and b/."""
    options = ["--batch", "--forward", "--no-backup-if-mismatch", "--fuzz=0", f"--input={patch.absolute()}"]
    problems = []
    for depth in (1, 0, *range(2, MAX_STRIPPED_FOLDERS)):
        try:
            run_build_command(["patch", "--dry-run", f"-p{depth}", *options], tree)
        except BuildError as problem:
            problems.append(str(problem))
        else:
            run_build_command(["patch", f"-p{depth}", *options], tree)
            return
    telling = next((problem for problem in problems if "FAILED" in problem), problems[0])
    raise BuildError(f"{patch.name} does not apply to the source:\n{telling}")


def _merge_into(versions: Sequence[Version], tree: Path) -> None:
    changes = {version.name: changed_files(version, tree) for version in versions}
    for file in sorted({file for changed in changes.values() for file in changed}):
        contents = {name: changed[file] for name, changed in changes.items() if file in changed}
        written = {name: content for name, content in contents.items() if content is not None}
        path = tree / file
        if written and len(written) < len(contents):
            raise MergeConflict(f"of {' and '.join(contents)}, one removes {file} and another changes it")
        if not written:
            path.unlink()
        elif len(set(written.values())) == 1:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(next(iter(written.values())))
        else:
            path.write_bytes(merge(path.read_bytes() if path.exists() else b"", written, file))
