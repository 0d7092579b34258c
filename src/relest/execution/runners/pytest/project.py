"""A user's project: where it begins, its interpreter, and which of its files are its own."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from relest.errors import InputError
from relest.files.projects import CODE_SUFFIXES, fingerprint, own_files

STANDALONE = Path(__file__).with_name("standalone")
OLDEST_PYTHON = (3, 7)
PROBE_SECONDS = 120
BUILD_MARKS = ("pyproject.toml", "setup.py")
ROOT_MARKS = (*BUILD_MARKS, "pytest.ini", ".pytest.ini", "pytest.toml", ".pytest.toml", "tox.ini", "setup.cfg")
TEST_FOLDERS = ("test", "tests", "testing")


@dataclass(frozen=True)
class Interpreter:
    executable: Path
    """Not resolved: a virtual environment's is a link, and means something else than its target."""
    version: str
    standard_library: Path
    path: tuple[Path, ...]
    prefixes: tuple[Path, ...]
    modules: dict[str, Path]
    """Where it finds those of the modules asked for that it finds at all."""

    def is_standard(self, file: Path) -> bool:
        built_in = not file.is_absolute()
        return built_in or (file.is_relative_to(self.standard_library) and not is_installed(file))


def is_installed(file: Path) -> bool:
    return "site-packages" in file.parts or "dist-packages" in file.parts


def project_root(tests: Path) -> Path:
    """The nearest folder with a project's settings or layout. Failing that, the folder itself, or that above tests/."""
    start = tests if tests.is_dir() else tests.parent
    is_laid_out = any((start / name).is_dir() for name in ("src", *TEST_FOLDERS))
    if (is_laid_out and not (start / "__init__.py").exists()) or any((start / mark).is_file() for mark in BUILD_MARKS):
        return start
    if start.name in TEST_FOLDERS:
        start = start.parent
    marked = (folder for folder in (start, *start.parents) if any((folder / mark).is_file() for mark in ROOT_MARKS))
    return next(marked, start.parents[1] if start.parent.name == "tests" else start)


def find_interpreter(given: str | None, root: Path, modules: Sequence[str]) -> Interpreter:
    """The one given, or else the project's own environment, or else the first that has pytest."""
    own = [root / name / "bin/python" for name in (".venv", "venv") if (root / name / "pyvenv.cfg").is_file()]
    if given:
        candidates = [_executable(given)]
    elif own:
        candidates = own[:1]
    else:
        active = [
            Path(os.environ[name], "bin/python") for name in ("VIRTUAL_ENV", "CONDA_PREFIX") if name in os.environ
        ]
        on_path = [Path(found) for name in ("python", "python3") if (found := shutil.which(name))]
        candidates = list(dict.fromkeys(filter(Path.exists, [*active, Path(sys.executable), *on_path])))
    for candidate in candidates:
        interpreter = _probe(candidate, ["pytest", *modules], root)
        if "pytest" in interpreter.modules:
            return interpreter
    raise InputError(
        f"pytest is not installed for {' or '.join(map(str, candidates))}. Install it there, or name the project's "
        "interpreter with --python (in a subject.yaml, pool.python)."
    )


def _executable(given: str) -> Path:
    path = Path(os.path.expanduser(given))  # noqa: PTH111 (Path.expanduser raises on "~nobody")
    found = shutil.which(path / "bin/python" if path.is_dir() else given if path.name == given else path.absolute())
    if not found:
        raise InputError(f"There is no interpreter {given}. Give the path of one, such as .venv/bin/python.")
    return Path(os.path.abspath(found))  # noqa: PTH100 (resolving would leave the virtual environment)


def _probe(executable: Path, modules: Sequence[str], root: Path) -> Interpreter:
    command = [str(executable), str(STANDALONE / "probe.py"), *modules]
    said = ""
    try:
        finished = subprocess.run(
            command, cwd=root, stdin=subprocess.DEVNULL, capture_output=True, timeout=PROBE_SECONDS, check=False
        )
        said = finished.stderr.decode(errors="replace").strip()[-500:]
        found = json.loads(finished.stdout.splitlines()[-1])
        return Interpreter(
            executable,
            ".".join(map(str, found["version"])),
            Path(found["standard_library"]).resolve(),
            tuple(map(Path, found["path"])),
            tuple(map(Path, found["prefixes"])),
            {name: _real(file) for name, file in found["modules"].items() if file},
        )
    except (OSError, subprocess.TimeoutExpired, ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"{executable} does not run as Python {'.'.join(map(str, OLDEST_PYTHON))} or later. Name another "
            f"interpreter with --python (in a subject.yaml, pool.python).\n{said or error}"
        ) from None


def _real(origin: str) -> Path:
    """An origin may also be a word, such as `built-in`."""
    return Path(origin).resolve() if origin.startswith("/") else Path(origin)


def describe_environment(interpreter: Interpreter, imported: Mapping[str, Path], root: Path) -> list[str]:
    """Digests of the installed packages, and of the code that the tests get from other folders."""
    records = [record for folder in interpreter.path for record in sorted(folder.glob("*.dist-info/RECORD"))]
    places = [file.parent if file.stem == "__init__" else file for name, file in imported.items() if "." not in name]
    elsewhere = {
        place.resolve()
        for place in [*interpreter.path, *places]
        if place.exists() and not (is_installed(place) or interpreter.is_standard(place.resolve()))
    }
    code = [file for place in sorted(elsewhere) if not place.is_relative_to(root) for file in _code_in(place)]
    return [interpreter.version, *map(fingerprint, [*records, *code])]


def _code_in(place: Path) -> Iterable[Path]:
    return (file for file in own_files(place) if file.suffix in CODE_SUFFIXES) if place.is_dir() else [place]
