"""Whether a subject's toolchain and source can be had on this machine."""

import shutil
from importlib.util import find_spec
from pathlib import Path

from relest.config.subject_file import Archive
from relest.errors import UnavailableError
from relest.subjects.description.model import Subject
from relest.subjects.sources.download import cached, fetch, found_in

PACKAGES = {"cc": "gcc", "c++": "g++", "javac": "default-jdk-headless", "java": "default-jdk-headless"}


def required_tools(subject: Subject) -> list[str]:
    spec = subject.spec
    tools = [*spec.build.requires, *spec.program.interpreter[:1], *subject.runner.tools]
    if spec.may_be_plain_c and _is_c(subject):
        tools.append("cc")
    if spec.faults.patches or (spec.under_test and spec.under_test.patch):
        tools.append("patch")
    return list(dict.fromkeys(tools))


def check_tools(subject: Subject) -> None:
    if missing := missing_tools(required_tools(subject)):
        raise UnavailableError(f"{subject.name} cannot be built: {missing}")


def missing_tools(tools: list[str]) -> str | None:
    """What is not installed and how to get it, or None if all is there."""
    missing = [tool for tool in tools if not shutil.which(tool)]
    if not missing:
        return None
    packages = " ".join(dict.fromkeys(PACKAGES.get(tool, Path(tool).name) for tool in missing))
    return (
        f"there is no {' and no '.join(f'`{tool}`' for tool in missing)} on PATH. Install what is missing "
        f"(on Debian or Ubuntu, try `apt install {packages}`); environment.yml brings a C compiler and a JDK."
    )


def missing_pytest(subject: Subject) -> str | None:
    """A downloaded suite has no environment of its own, and pytest is optional in ours."""
    spec = subject.spec
    if not (spec.pool.pytest and spec.source.archive) or spec.pool.python or find_spec("pytest"):
        return None
    return "its tests need pytest. Install it beside relest, with `pip install pytest`."


def local_archive(subject: Subject, archive: Archive, cache: Path | str | None) -> Path | None:
    """One of the subject's archives, if it lies in the subject's folder or in the cache."""
    return found_in(subject.folder, archive, "Replace the file") or cached(archive, cache)


def source_archive(subject: Subject, archive: Archive, *, cache: Path | str | None, mirror: str | None) -> Path:
    return local_archive(subject, archive, cache) or fetch(archive, cache=cache, mirror=mirror)


def _is_c(subject: Subject) -> bool:
    folder = subject.spec.source.folder
    if not subject.spec.program.executable:
        return True
    return folder is not None and any((subject.folder / folder).rglob("*.c"))
