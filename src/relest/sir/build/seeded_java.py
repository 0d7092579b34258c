"""Build a SIR Java object with javac alone. Its Ant build names other machines' folders, and may download."""

import re
import shlex
import shutil
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path

from relest.errors import InputError
from relest.files.trees import lay_over, remove_tree, source_files
from relest.sir.description.java_layout import CLASSES, LIBRARIES, LOOSE_CLASSES, MAIN_CLASS, JavaLayout
from relest.sir.formats.java_sources import NOT_CODE, JavaClass, java_classes, read_java, seeded
from relest.subjects.build.commands import MESSAGE_LINES, BuildError, run_build_command
from relest.subjects.description.model import Port
from relest.wording import counted, listed

COMPANIONS, SOURCES, SAID = "relest-companions", ".relest-java", ".relest-said"

_ERROR = re.compile(rf"^{re.escape(SOURCES)}/(\S+)\.java:[0-9]+: (?:error: )?(?!warning)(.*)", re.MULTILINE)
_MISSING_PACKAGE = re.compile(r"package ([\w.]+) does not exist")
_AMBIGUOUS = re.compile(
    rf"^{re.escape(SOURCES)}/(\S+)\.java:.* is ambiguous\n(?:.*\n){{2}}"
    r"\s*both (?:class|interface) ([\w.]+) in \S+ and (?:class|interface) ([\w.]+) in",
    re.MULTILINE,
)
_NEWER_KEYWORD = re.compile(r"'(enum|assert|_)' is a keyword")
_OF_THE_JDK = ("java.", "javax.", "sun.", "com.sun.")
_NO_RESOURCES = (".java", ".cpp", ".class", ".jar", ".html")


def port_java(tree: Path, layout: JavaLayout, pool: list[str]) -> Port:
    """Gather what the release needs in `tree`, and change it until it builds."""
    for number, folder in enumerate(layout.companions):
        lay_over(folder, tree / COMPANIONS / str(number))
    (tree / LIBRARIES).mkdir()
    for package in reversed(layout.loose_classes):
        lay_over(package, tree / LOOSE_CLASSES / package.name)
    notes = []
    for name, copies in layout.jars.items():
        jar = next(filter(_is_sound, copies), None)
        if jar is None:
            raise InputError(f"{copies[0]} is missing, or is no sound jar. Replace it, or name another after -cp.")
        if jar != copies[0]:
            notes.append(f"The jar {name} is damaged in {copies[0].parent}, so the copy in {jar.parent} is used.")
        shutil.copyfile(jar, tree / LIBRARIES / name)
    named = set(re.findall(r"[\w.]+", " ".join([*pool, layout.main_class or ""])))
    pruning = _Pruning(named)
    while said := _javac(tree, layout, ()):
        classes = _classes(tree)
        mended = [*_rename_keywords(said, classes), *_import_own_classes(said, classes)]
        notes += mended
        if not (mended or pruning.drop(said, classes)):
            raise _failure(said)
    if pruning.dropped:
        notes.append(
            f"The build leaves out {counted(len(pruning.dropped), 'source file')} that no test names, such as "
            f"{pruning.dropped[0]}, as no jar has {listed(sorted(pruning.lacking))}."
        )
    return Port(notes=list(dict.fromkeys(notes)))


class _Pruning:
    """Releases hold Ant tasks and samples that need libraries which the object lacks, and which no test runs."""

    def __init__(self, named: Collection[str]) -> None:
        self._named = named
        self.dropped: list[str] = []
        self.lacking: set[str] = set()

    def drop(self, said: str, classes: Mapping[str, JavaClass]) -> bool:
        errors = _errors(said)
        missing = {(name, package) for name, text in errors for package in _MISSING_PACKAGE.findall(text)}
        missing = {(name, package) for name, package in missing if _is_library(package)}
        self.lacking |= {package for _, package in missing}
        gone = [name.rpartition(".")[2] for name in self.dropped]
        needy = {name for name, _ in missing} or {name for name, _ in errors if _mentions(classes[name], gone)}
        for name in sorted(needy):
            if name in self._named or name.rpartition(".")[2] in self._named or classes[name].path.suffix == ".cpp":
                raise _failure(said, self.lacking)
            classes[name].path.unlink()
            self.dropped.append(name)
        return bool(needy)


def _rename_keywords(said: str, classes: Mapping[str, JavaClass]) -> Iterator[str]:
    for name, word in sorted({(name, word) for name, text in _errors(said) for word in _NEWER_KEYWORD.findall(text)}):
        pattern = re.compile(rf"({NOT_CODE})|(?<![\w$]){word}(?![\w$])", re.DOTALL)
        if _rewrite(classes[name], partial(pattern.sub, lambda found: found[1] or f"{found[0]}_")):
            yield f"The name {word}, which Java has since made a keyword, is changed to {word}_."


def _import_own_classes(said: str, classes: Mapping[str, JavaClass]) -> Iterator[str]:
    """A class that the JDK has gained may clash with one that a file imports with `*`."""
    for file, *rivals in sorted(set(_AMBIGUOUS.findall(said))):
        found, own = classes[file.replace("/", ".")], [name for name in rivals if not name.startswith(_OF_THE_JDK)]
        if len(own) == 1 and (line := f"import {own[0]}; ") not in read_java(found.path):
            first_import = re.compile(r"^(?=[ \t]*import\s)", re.MULTILINE)
            if _rewrite(found, partial(first_import.sub, line, count=1)):
                yield f"The JDK now has a class of the same name as {own[0]}, so that one is imported by name."


def _rewrite(found: JavaClass, change: Callable[[str], str]) -> bool:
    text = read_java(found.path)
    found.path.write_text(change(text), encoding="utf-8")
    return change(text) != text


def compile_java(tree: Path, layout: JavaLayout, flags: str) -> None:
    """Build with the faults that `flags` switch on. All is compiled again, as javac copies constants about."""
    if said := _javac(tree, layout, re.findall(r"(?<!\S)-D(\w+)", flags)):
        raise _failure(said)


def _is_sound(jar: Path) -> bool:
    try:
        with zipfile.ZipFile(jar) as archive:
            return archive.testzip() is None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
        return False


def _classes(tree: Path) -> dict[str, JavaClass]:
    remove_tree(tree / SOURCES)
    remove_tree(tree / CLASSES)
    classes = java_classes([tree])
    # The release's own classes count before those of its drivers.
    own = java_classes(path for path in tree.iterdir() if path.is_dir() and path.name != COMPANIONS)
    return classes | {name: found for name, found in own.items() if classes[name].path.suffix != ".cpp"}


def _javac(tree: Path, layout: JavaLayout, macros: Collection[str]) -> str | None:
    """Returns what the compiler said, if it failed."""
    classes = _classes(tree)
    texts = {MAIN_CLASS: read_java(Path(__file__).with_name(f"{MAIN_CLASS}.java"))}
    for name, found in classes.items():
        texts[name] = seeded(found.path, macros) if found.path.suffix == ".cpp" else read_java(found.path)
    files = {f"{SOURCES}/{name.replace('.', '/')}.java": text for name, text in texts.items()}
    for name, text in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_text(text, encoding="utf-8")
    (tree / SOURCES / "list").write_text("".join(f'"{name}"\n' for name in files), encoding="utf-8")
    (tree / CLASSES).mkdir()
    command = [
        "javac",
        "-J-XX:TieredStopAtLevel=1",
        "-J-XX:+UseSerialGC",
        "-nowarn",
        "-proc:none",
        "-encoding",
        "UTF-8",
    ]
    command += ["-Xmaxerrs", "10000", "-d", CLASSES, "-cp", layout.classpath, *layout.flags, f"@{SOURCES}/list"]
    try:
        run_build_command(f"{shlex.join(command)} > {SAID} 2>&1", tree)
    except BuildError as error:
        return (tree / SAID).read_text(encoding="utf-8", errors="replace") or str(error)
    finally:
        remove_tree(tree / SOURCES)
    _copy_resources(tree, classes.values())
    return None


def _copy_resources(tree: Path, classes: Collection[JavaClass]) -> None:
    """What lies among the sources is looked for among the classes."""
    folders: dict[Path, Path] = {}
    for found in classes:
        package = found.name.split(".")[:-1]
        if not package or list(found.path.parent.parts[-len(package) :]) != package:
            folders[found.path.parent] = Path(*package)
        else:
            folders[found.path.parents[len(package)]] = Path()
    for folder, package_folder in folders.items():
        for path in list(source_files(folder, skip=[tree / CLASSES, tree / COMPANIONS, tree / LIBRARIES])):
            target = tree / CLASSES / package_folder / path.relative_to(folder)
            if path.is_file() and path.suffix not in _NO_RESOURCES and not path.name.startswith("."):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)


def _errors(said: str) -> list[tuple[str, str]]:
    errors = ((name.replace("/", "."), text) for name, text in _ERROR.findall(said))
    return [(name, text) for name, text in errors if name != MAIN_CLASS]


def _is_library(package: str) -> bool:
    return "." in package and not package.startswith(_OF_THE_JDK)


def _mentions(found: JavaClass, names: list[str]) -> bool:
    text = read_java(found.path)
    return any(re.search(rf"\b{re.escape(name)}\b", text) for name in names)


def _failure(said: str, lacking: Collection[str] = ()) -> BuildError:
    lines = said.replace(f"{SOURCES}/", "").splitlines()
    start = next((number for number, line in enumerate(lines) if "error" in line), 0)
    if lacking:
        advice = f"No jar has {listed(sorted(lacking))}. Name the missing ones, as in --flags='-cp /path/to/a.jar'."
    else:
        advice = (
            "Old Java may need an old JDK: put JDK 8 first on PATH (conda-forge has it as openjdk=8), "
            "and if that is not enough, add --flags='-source 1.4'."
        )
    return BuildError("\n".join([*(line[:300] for line in lines[start : start + MESSAGE_LINES]), advice]))
