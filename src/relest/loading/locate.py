"""From the entries under `subjects:` to files and folders. The Snakefile calls this: keep imports light."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from relest.config.subjects import OVERRIDES, SIR_KEYS, TABLE_KEYS, SubjectEntry
from relest.errors import InputError
from relest.files.compressed import plain_name
from relest.files.report_files import fixed_part, holds_reports, is_glob
from relest.files.settings import unknown
from relest.resources import workflow_root
from relest.sir.description.markers import is_sir_object
from relest.subjects.description.location import SPEC_FILE, Kind, SubjectLocation, spec_file_in

ARCHIVE_SUFFIXES = (".tar.gz", ".tgz", ".tar.xz", ".tar.bz2", ".tar", ".zip")
# These files stand beside the subjects' folders in results/subjects/.
RESULT_SUFFIXES = (".csv", ".json", ".tex", ".png", ".pdf")
MAX_NAME_BYTES = 80


def default_roots() -> list[Path]:
    return [Path.cwd(), workflow_root()]


def locate(entry: SubjectEntry, roots: Sequence[Path] | None = None) -> SubjectLocation:
    """Find one subject: under each root's `subjects/`, and then as a path from each root."""
    roots = default_roots() if roots is None else roots
    given = Path(os.path.expanduser(entry.path))  # noqa: PTH111 (Path.expanduser raises on "~nobody")
    by_name = not entry.path.startswith(".")
    candidates = [root / "subjects" / given for root in roots if by_name] + [root / given for root in roots]
    for candidate in candidates:
        if os.path.exists(candidate) or holds_reports(candidate):  # noqa: PTH110 (Path raises on a long name)
            return _describe(Path(os.path.normpath(candidate.absolute())), entry)
    if is_glob(given):
        raise InputError(f"subjects: '{entry.path}' matches no JUnit reports. Correct the glob, or name one file.")
    if len(given.parts) == 1 and not given.suffix:
        raise InputError(
            f"subjects: {unknown('subject', entry.path, named_subjects(roots))}, or give the path of a "
            "subject folder, a SIR object or a table."
        )
    searched = "" if given.is_absolute() else f" (looked in {', '.join(map(str, dict.fromkeys(roots)))})"
    raise InputError(f"subjects: '{entry.path}' does not exist{searched}. Correct the path.")


def locate_all(entries: Iterable[SubjectEntry], roots: Sequence[Path] | None = None) -> dict[str, SubjectLocation]:
    """The subjects by key. An entry that ends in `/*` stands for every subject in that folder."""
    roots = default_roots() if roots is None else roots
    subjects: dict[str, SubjectLocation] = {}
    for entry in entries:
        for found in _expand(entry, roots) if entry.path.endswith("/*") else [locate(entry, roots)]:
            if found.key in subjects:
                raise InputError(
                    f"subjects: {subjects[found.key].path} and {found.path} are both named '{found.name}'. "
                    "Remove one, or rename it with {path: ..., name: ...}."
                )
            subjects[found.key] = found
    return subjects


def locate_file(name: str, key: str, roots: Sequence[Path]) -> Path:
    """The file that a subject's entry names under `key`."""
    given = Path(os.path.expanduser(name))  # noqa: PTH111
    for root in roots:
        if os.path.isfile(root / given):  # noqa: PTH113
            return (root / given).absolute()
    searched = "" if given.is_absolute() else f" (looked in {', '.join(map(str, dict.fromkeys(roots)))})"
    raise InputError(f"subjects: there is no file '{name}' for `{key}`{searched}. Correct the path.")


def named_subjects(roots: Sequence[Path]) -> list[str]:
    folders = [folder for root in roots for folder in (root / "subjects").glob("*/")]
    return sorted({folder.name for folder in folders if _folder_kind(folder)})


def _expand(entry: SubjectEntry, roots: Sequence[Path]) -> list[SubjectLocation]:
    given = os.path.expanduser(entry.path.removesuffix("/*"))  # noqa: PTH111
    folders = [root / "subjects" / given for root in roots] + [root / given for root in roots]
    found: dict[str, SubjectLocation] = {}
    for folder in filter(Path.is_dir, folders):
        # A folder sorts before its archive, so an object that was unpacked in place counts once.
        for path in sorted(folder.iterdir()):
            wanted = (
                _folder_kind(path)
                if path.is_dir()
                else path.name.lower().endswith((*ARCHIVE_SUFFIXES, ".csv", ".csv.gz"))
            )
            if wanted and not path.name.startswith("."):
                subject = _describe(path.absolute(), entry)
                found.setdefault(subject.name, subject)
    if not found and any(map(holds_reports, folders)):
        return [locate(entry, roots)]
    for key in entry.given(("name", "features")):
        raise InputError(f"subjects: '{entry.path}' may stand for many subjects. Remove its `{key}`.")
    return list(found.values())


def _folder_kind(folder: Path) -> Kind | None:
    if spec_file_in(folder).is_file():
        return "program"
    return "sir" if is_sir_object(folder) else None


def _describe(path: Path, entry: SubjectEntry) -> SubjectLocation:
    kind: Kind | None
    archive_suffix = next((suffix for suffix in ARCHIVE_SUFFIXES if path.name.lower().endswith(suffix)), None)
    if path.is_dir():
        name, kind = path.name, _folder_kind(path) or ("table" if holds_reports(path) else None)
    elif is_glob(path):
        name, kind = fixed_part(path).name.lstrip(".") or "reports", "table"
    elif path == spec_file_in(path.parent):
        path = path.parent
        name, kind = path.name, "program"
    elif archive_suffix:
        name, kind = path.name[: -len(archive_suffix)], "sir"
    else:
        name, kind = plain_name(path).stem, "program" if path.suffix.lower() in (".yaml", ".yml") else "table"
    if kind is None:
        raise InputError(
            f"{path} holds neither a {SPEC_FILE} nor SIR's versions.alt folder, and is no folder of JUnit reports. "
            f"Describe the program in a {SPEC_FILE}, as in docs/adding-a-subject.md."
        )
    of_programs = tuple(key for key in SIR_KEYS + OVERRIDES if key != "assessed")
    for key in entry.given({"sir": TABLE_KEYS, "program": SIR_KEYS + TABLE_KEYS, "table": of_programs}[kind]):
        raise InputError(f"subjects: '{key}' has no use for the {kind} subject {path}. Remove it.")
    return SubjectLocation(_checked_name(entry.name or name, path), path, kind, entry)


def _checked_name(name: str, path: Path) -> str:
    if (
        not name.isprintable()
        or name.strip() != name
        or name[:1] in ("", ".")
        or name.endswith(RESULT_SUFFIXES)
        or len(name.encode()) > MAX_NAME_BYTES
    ):
        raise InputError(
            f"subjects: {name!r} cannot name the subject at {path}: a name is a folder's name of at most "
            f"{MAX_NAME_BYTES} bytes, without a leading dot or a file's suffix. Set another `name`."
        )
    return name
