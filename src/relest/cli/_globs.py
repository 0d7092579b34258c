"""Reports that the shell has listed one by one, where a command takes one folder or glob."""

import os
from itertools import groupby
from pathlib import Path

from relest.errors import InputError
from relest.files.report_files import as_one_glob, fixed_part, holds_reports


def join_globs(words: list[str], surplus: list[str]) -> list[str]:
    """Only for a command with `surplus` words: `--scores old.xml new.xml` makes sense as it stands."""
    if not all(map(_is_among_reports, surplus)):
        return words
    joined = []
    for are_reports, run in groupby(words[1:], _is_among_reports):
        paths = list(run)
        joined += [_glob_of(paths)] if are_reports and len(paths) > 1 else paths
    return [words[0], *joined]


def _is_among_reports(word: str) -> bool:
    if not word or not os.path.exists(word):  # noqa: PTH110 (Path raises on a name that is too long)
        return False
    folder = fixed_part(Path(word))
    return word.lower().endswith((".xml", ".xml.gz")) or (folder != Path() and holds_reports(folder))


def _glob_of(paths: list[str]) -> str:
    if pattern := as_one_glob(paths):
        return pattern
    raise InputError(
        f"{paths[0]} and {len(paths) - 1:,} more paths stand where one is taken. Give the reports' folder, or put "
        "their glob in quotes, as in 'reports/*.xml'."
    )
