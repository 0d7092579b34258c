"""Where a Java object keeps what its release is built with."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

MAIN_CLASS = "RelestMain"
CLASSES, LIBRARIES = "relest-classes", "relest-libraries"
LOOSE_CLASSES = f"{LIBRARIES}/classes"

_CLASS_PATH_OPTIONS = ("-cp", "-classpath", "--class-path")


@dataclass(frozen=True)
class JavaLayout:
    release: Path
    companions: list[Path]
    """Folders of other sources: the drivers, and the application around a component."""
    jars: dict[str, list[Path]]
    """The copies of each, by file name. The first that is not damaged is used."""
    loose_classes: list[Path]
    """Packages that lie unpacked among the shared jars."""
    flags: list[str]
    """The user's flags for javac, without the class path."""
    main_class: str | None = None
    """What every test starts, if the user says."""

    @property
    def classpath(self) -> str:
        return ":".join(
            [CLASSES, *(f"{LIBRARIES}/{name}" for name in self.jars), *[LOOSE_CLASSES] * bool(self.loose_classes)]
        )

    @property
    def other_files(self) -> list[Path]:
        """What the build takes from outside the release."""
        jars = (jar for copies in self.jars.values() for jar in copies if jar.is_file())
        return [*self.companions, *jars, *self.loose_classes]

    @property
    def project(self) -> Path | None:
        """The folder of the release's Ant build, where its tests expect to run."""
        return next((path.parent for pattern in ("", "*/") for path in self.release.glob(f"{pattern}build.xml")), None)


def java_layout(folder: Path, source: str, flags: str, main_class: str | None = None) -> JavaLayout:
    release = folder / source
    companions = [_of_release(folder / name, release.name) for name in ("testdrivers", "versions.alt/application")]
    shared = [release.parent / "common", release.parent.with_name("orig") / "common", folder / "common"]
    shared = [path for path in shared if path.is_dir()]
    homes = [release, *filter(None, companions), *shared[:1], folder / "lib"]
    options, named = _split_flags(flags)
    jars: dict[str, list[Path]] = {}
    for jar in [*named, *(jar for home in homes for jar in sorted(home.rglob("[!.]*.jar")))]:
        jars.setdefault(jar.name.replace(":", "_"), []).append(jar)
    for jar in (jar for home in shared[1:] for jar in sorted(home.rglob("*.jar")) if jar.name in jars):
        jars[jar.name].append(jar)
    loose = [package for home in shared for package in sorted(home.glob("libs/*/")) if any(package.rglob("*.class"))]
    return JavaLayout(release, list(filter(None, companions)), jars, loose, options, main_class)


def is_java(release: Path) -> bool:
    return any(release.rglob("*.java")) or (any(release.rglob("*.cpp")) and release.parent.name == "seeded")


def _of_release(folder: Path, release: str) -> Path | None:
    """The part of a folder that goes with this release: its own, else the newest before it, else the whole."""
    if (folder / "orig").is_dir():
        folder /= "orig"
    numbers = [int(path.name[1:]) for path in folder.glob("v*/") if re.fullmatch("v[0-9]+", path.name)]
    if not numbers:
        return folder if folder.is_dir() else None
    return folder / f"v{max((number for number in numbers if number <= int(release[1:])), default=min(numbers))}"


def _split_flags(flags: str) -> tuple[list[str], list[Path]]:
    options, jars, words = [], list[Path](), iter(shlex.split(flags))
    for word in words:
        if word in _CLASS_PATH_OPTIONS:
            jars += [Path(name).absolute() for name in next(words, "").split(":") if name]
        else:
            options.append(word)
    return options, jars
