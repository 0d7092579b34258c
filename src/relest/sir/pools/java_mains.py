"""Which class each test of a SIR Java pool starts. The pools leave that to whoever runs them."""

import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from relest.errors import InputError
from relest.sir.description.java_layout import JavaLayout
from relest.sir.formats.java_sources import JavaClass, java_classes
from relest.sir.formats.stimpl import Line
from relest.subjects.description.model import Subject
from relest.wording import counted, listed

NAMED_MAINS = 3


def with_main_classes(
    subject: Subject, layout: JavaLayout, lines: Sequence[Line], notes: list[str]
) -> list[Line | str]:
    """Each line with its main class for a first argument, or else why it cannot run. Adds to `notes`."""
    classes = java_classes([layout.release, *layout.companions])
    if layout.main_class:
        starts: list[tuple[str, ...] | None] = [(layout.main_class, *_words(line)) for line in lines]
    else:
        starts = [_start(_words(line), classes) for line in lines]
    if 2 * starts.count(None) > len(starts):
        driver = _only_driver(subject, layout, classes)
        starts = [(driver, *_words(line)) for line in lines]
    mains = Counter(start[0] for start in starts if start)
    named = listed(list(mains)) if len(mains) <= NAMED_MAINS else f"{counted(len(mains), 'main class', 'main classes')}"
    notes.append(f"The tests start {named}.")
    return [
        replace(line, items=(("P", " ".join(start)), *(item for item in line.items if item[0] != "P")))
        if start
        else f"the program never starts (no main class or JUnit test is named {shlex.quote(''.join(_words(line)[:1]))})"
        for line, start in zip(lines, starts, strict=True)
    ]


def _words(line: Line) -> tuple[str, ...]:
    """The first argument, and the rest as they stand."""
    return tuple(line.arguments.split(maxsplit=1))


def _start(words: tuple[str, ...], classes: Mapping[str, JavaClass]) -> tuple[str, ...] | None:
    if not words:
        return None
    if words[0].startswith(("junit.", "org.junit.")):
        return words
    alike = [found for name, found in classes.items() if name.endswith(f".{words[0]}")]
    found = classes.get(words[0]) or (alike[0] if len(alike) == 1 else None)
    if found is None:
        return None
    if runner := found.runner or _inherited_runner(found, classes):
        return (runner, found.name, *words[1:])
    return (found.name, *words[1:]) if found.has_main else None


def _inherited_runner(found: JavaClass, classes: Mapping[str, JavaClass]) -> str | None:
    parents = (other for name, other in classes.items() if found.parent and f".{name}".endswith(f".{found.parent}"))
    return next((parent.runner for parent in parents if parent.runner), None)


def _only_driver(subject: Subject, layout: JavaLayout, classes: Mapping[str, JavaClass]) -> str:
    mains = [found for found in classes.values() if found.has_main]
    homes = [folder for folder in layout.companions if "testdrivers" in folder.relative_to(subject.folder).parts]
    drivers = [found for found in mains if any(map(found.path.is_relative_to, homes))] or mains
    if len(drivers) != 1:
        choices = f" These have a main method: {', '.join(found.name for found in drivers[:10])}." if drivers else ""
        raise InputError(
            f"{subject.folder / str(subject.spec.pool.stimpl)}: the tests do not name the class that they start. "
            f"Name it with --main-class, or `main_class` in the config.{choices}"
        )
    return drivers[0].name
