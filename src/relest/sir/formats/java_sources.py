"""SIR's Java sources: the seeded `.cpp` form, and what each file declares."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from relest.files.lines import line_error
from relest.files.trees import source_files

NOT_CODE = r'/\*.*?\*/|//[^\n]*|"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\''

_DIRECTIVE = re.compile(r"\s*#\s*(ifdef|ifndef|if|elif|else|endif|include|define)\b\s*(\w*)")
_PACKAGE = re.compile(r"^\s*package\s+([\w.]+)\s*;", re.MULTILINE)
_MAIN = re.compile(r"\bstatic\b[\w\s]*\bvoid\s+main\s*\(")


@dataclass(frozen=True)
class JavaClass:
    name: str
    """With its package."""
    path: Path
    has_main: bool
    runner: str | None
    """The main class that runs it, if it is a JUnit test."""
    parent: str | None
    """The class that it extends, as the file spells it."""


def read_java(path: Path) -> str:
    content = path.read_bytes()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text).rstrip("\x1a")


def seeded(path: Path, macros: Collection[str]) -> str:
    """The Java in a `.cpp` file, with these faults on. Lines keep their numbers, which stack traces show."""
    lines, taken = [], list[bool]()
    for number, line in enumerate(read_java(path).split("\n"), start=1):
        directive = _DIRECTIVE.match(line)
        lines.append(line if all(taken) and not directive else "")
        word = directive[1] if directive else "include"
        if directive and word in ("ifdef", "ifndef"):
            taken.append((directive[2] in macros) == (word == "ifdef"))
        elif word == "else" and taken:
            taken[-1] = not taken[-1]
        elif word == "endif" and taken:
            taken.pop()
        elif word != "include":
            raise line_error(path, number, f"this #{word} cannot be followed. Use #ifdef or #ifndef, #else and #endif.")
    if taken:
        raise line_error(path, len(lines), "an #ifdef is never closed. Add its #endif.")
    return "\n".join(lines)


def java_classes(folders: Iterable[Path]) -> dict[str, JavaClass]:
    """Each file's class, by name. Of several with one name, a seeded one counts, and else the first."""
    files = (path for folder in folders for path in source_files(folder))
    paths = [path for path in files if path.is_file() and not path.name.startswith(".")]
    classes: dict[str, JavaClass] = {}
    for suffix in (".cpp", ".java"):
        replaced = {found.path.with_suffix(".java") for found in classes.values()}
        for found in _classes(path for path in paths if path.suffix == suffix and path not in replaced):
            classes.setdefault(found.name, found)
    return classes


def _classes(paths: Iterable[Path]) -> Iterator[JavaClass]:
    for path in paths:
        code = re.sub(NOT_CODE, " ", read_java(path), flags=re.DOTALL)
        package = _PACKAGE.search(code)
        if path.suffix == ".cpp" and not (package or re.search(r"\bpublic\s+\w|^\s*import\s", code, re.MULTILINE)):
            continue  # C++, after all.
        runner = None
        if re.search(r"\borg\.junit\.", code):
            runner = "org.junit.runner.JUnitCore"
        elif re.search(r"\bjunit\.framework\.", code):
            runner = "junit.textui.TestRunner"
        name = f"{package[1]}.{path.stem}" if package else path.stem
        parent = re.search(rf"\bclass\s+{re.escape(path.stem)}\s+extends\s+([\w.]+)", code)
        yield JavaClass(name, path, bool(_MAIN.search(code)), runner, parent[1] if parent else None)
