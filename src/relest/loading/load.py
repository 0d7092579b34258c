"""Read a program subject, whether a subject.yaml describes it or it is one of SIR's objects."""

import os
import re
from dataclasses import replace
from pathlib import Path

from relest.config.subject_file import OracleSpec, SubjectSpec
from relest.config.subjects import OVERRIDES, SubjectEntry
from relest.errors import InputError
from relest.files.settings import read_settings, validate
from relest.loading.locate import locate
from relest.subjects.description.location import SubjectLocation
from relest.subjects.description.model import Subject

FOLDER_KEYS = frozenset(
    (
        *("source.folder", "source.overlay", "faults.folders", "faults.patches", "under_test.folder"),
        *("pool.inputs", "pool.scripts", "oracle.expected"),
    )
)
FILE_KEYS = frozenset(
    (
        *("faults.defines", "under_test.patch", "partition.table", "published_matrix"),
        *(
            "pool.commands",
            "pool.table",
            "pool.universe",
            "pool.stimpl",
            "pool.tsl.spec",
            "pool.tsl.generator",
        ),
    )
)
MAKEABLE_KEYS = frozenset(("pool.commands", "pool.table", "pool.inputs", "oracle.expected"))


def load_subject(given: SubjectLocation | SubjectEntry | Path | str, scratch: Path) -> Subject:
    """The subject with this name or at this path. An archive is unpacked under `scratch`."""
    if isinstance(given, Path | str):
        given = SubjectEntry(path=str(given))
    located = given if isinstance(given, SubjectLocation) else locate(given)
    if located.kind == "table":
        raise InputError(
            f"{located.path} is a table of outcomes, and has no program to build. "
            "Give a folder with a subject.yaml, or a SIR object."
        )
    subject = _read(located, scratch)
    if overrides := located.entry.given(OVERRIDES):
        spec = validate(SubjectSpec, dict(subject.spec) | overrides, f"subjects: {located.entry.path}")
        subject = replace(subject, spec=spec)
    _check_paths(subject)
    return subject


def named_paths(subject: Subject) -> dict[str, Path]:
    """The files and folders that the subject's description names or implies, by key."""
    return _described_paths(subject) | subject.implied_paths()


def _read(located: SubjectLocation, scratch: Path) -> Subject:
    kind = Subject
    if located.kind == "sir":
        from relest.sir.subject import read_object  # Other subjects need not wait for these imports.

        return read_object(located, scratch)
    spec = read_settings(SubjectSpec, located.spec_file)
    if _implies_expected(spec, located.spec_file.parent):
        spec = spec.model_copy(update={"oracle": OracleSpec(kind="expected")})
    if spec.pool.universe or spec.pool.stimpl or spec.faults.defines or spec.published_matrix:
        from relest.sir.subject import SirFormatSubject

        kind = SirFormatSubject
    return kind(located.name, located.spec_file.parent, spec, located.spec_file)


def _implies_expected(spec: SubjectSpec, folder: Path) -> bool:
    """With no other version to compare, a column of expected outputs is all that could judge the program."""
    if "oracle" in spec.model_fields_set or spec.faults.given or spec.under_test or not spec.pool.table:
        return False
    try:
        with (folder / spec.pool.table).open(encoding="utf-8-sig", errors="replace") as file:
            return "expected" in (cell.strip('" \n').lower() for cell in re.split("[,;\t]", file.readline(2**16)))
    except (OSError, ValueError):
        return False  # The check of the paths says why.


def _described_paths(subject: Subject) -> dict[str, Path]:
    paths = {}
    for key in sorted(FOLDER_KEYS | FILE_KEYS):
        value = subject.spec
        for part in key.split("."):
            value = getattr(value, part, None)  # type: ignore[assignment]
        if value is not None and not (key in MAKEABLE_KEYS and subject.is_made_by_setup(str(value))):
            paths[key] = subject.folder / str(value)
    return paths


def _check_paths(subject: Subject) -> None:
    for key, path in _described_paths(subject).items():
        kind, is_there = ("folder", os.path.isdir) if key in FOLDER_KEYS else ("file", os.path.isfile)
        if not is_there(path):
            raise InputError(
                f"{subject.origin}, at {key}: there is no {kind} {path}. Give the {kind}'s path from {subject.folder}."
            )
