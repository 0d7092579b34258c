"""The files that `assess` and `certify` write for continuous integration."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from relest.errors import InputError
from relest.files.atomic import write_text

if TYPE_CHECKING:
    from relest.assessment.answer.findings import Findings

INPUTS = ("subject", "profile", "features", "scores", "partition", "state", "outcomes", "next")


def check_report_paths(arguments: argparse.Namespace) -> None:
    """Before any test runs."""
    taken = {os.path.realpath(path): key for key in INPUTS if (path := getattr(arguments, key))}
    for option in ("summary", "html"):
        if (path := getattr(arguments, option)) is None:
            continue
        real = Path(os.path.realpath(path))
        if other := taken.get(str(real)):
            raise InputError(f"--{option} would overwrite {path}, which is also given as `{other}`. Give another path.")
        taken[str(real)] = option
        folder = next(filter(os.path.exists, real.parents))
        if not _is_stream(path) and (os.path.isdir(real) or not (folder.is_dir() and os.access(folder, os.W_OK))):  # noqa: PTH112
            raise InputError(f"--{option}: {path} cannot be written. Give the path of a file in a folder of yours.")


def write_reports(arguments: argparse.Namespace, findings: "Findings") -> None:
    # Imported here, as most runs write neither.
    from relest.assessment.answer.page import render_page
    from relest.assessment.answer.summary import render_summary

    for path, render in ((arguments.summary, render_summary), (arguments.html, render_page)):
        if path:
            _write(path, render(findings).encode(errors="backslashreplace").decode())


def _write(path: Path, text: str) -> None:
    try:
        # Other commands of a GitHub step add to its summary too.
        if _is_stream(path) or str(path) == os.environ.get("GITHUB_STEP_SUMMARY"):
            with path.open("a", encoding="utf-8") as stream:
                stream.write(text)
        else:
            write_text(path.resolve(), text)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Give another path.") from None


def _is_stream(path: Path) -> bool:
    """Such as /dev/stdout, which must be written to, and not replaced."""
    special = os.path.exists(path) and not (path.is_file() or path.is_dir())  # noqa: PTH110
    return special or str(path).startswith(("/dev/std", "/dev/fd/"))
