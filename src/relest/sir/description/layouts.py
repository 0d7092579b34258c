"""A SIR object's folder, in the Siemens, the FaultSeeds or the Java layout, as a subject's description."""

import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from relest.config.subject_file import Build, Faults, OracleSpec, PoolSpec, ProgramSpec, Source, SubjectSpec
from relest.errors import InputError
from relest.execution.model import Limits
from relest.files.lines import read_lines
from relest.files.settings import unknown
from relest.sir.description.java_layout import MAIN_CLASS, is_java, java_layout
from relest.sir.description.markers import PLANS
from relest.sir.description.pool_choice import choose_pool, frame_files, refuse_file_per_test
from relest.sir.formats.stimpl import pool_text

_SOURCE = "source.alt/source.orig"
_VERSIONS = "versions.alt/versions.orig"
_SEEDED = ("versions.alt/versions.seeded", "versions.alt/seeded", "versions.alt/component/seeded")
_NOT_FOR_TESTS = frozenset(
    ("inputs", "outputs", "outputs.alt", "traces", "traces.alt", "source", "scripts", "versions.alt", "info", PLANS)
)
_CALLS_A_SCRIPT = re.compile(r"-[SsXx][ \t]*\[")
# Scripts sleep, copy folders and run compilers, and a Java test may be a whole suite.
_PATIENT = Limits(seconds=30, hang_seconds=900)
_ROOTED = re.compile(r'\$\{?experiment_root\}?"?/(\w[\w.+-]*)/', re.ASCII)


def describe(
    folder: Path,
    *,
    release: str | None = None,
    universe: str | None = None,
    build: str | None = None,
    flags: str | None = None,
    executable: str | None = None,
) -> SubjectSpec:
    """The subject.yaml that the object would have. The options are keys of its entry in `subjects:`."""
    recipe = Build(command=build, flags=flags or "")
    if seeded := next((place for place in _SEEDED if _numbered(folder / place)), None):
        return _fault_seeds(folder, seeded, release, universe, recipe, executable)
    if release is not None:
        raise InputError(f"{folder}: there is no {_SEEDED[0]}/vK, so it has no releases. Remove 'release'.")
    return _siemens(folder, universe, recipe, executable)


def _siemens(folder: Path, universe: str | None, build: Build, executable: str | None) -> SubjectSpec:
    sources = _c_files(folder / _SOURCE)
    if not sources:
        raise _incomplete(folder, f"a .c file in {_SOURCE}")
    if not _numbered(folder / _VERSIONS):
        raise _incomplete(folder, f"a faulty version such as {_VERSIONS}/v1")
    pool = _first_file(folder, f"{PLANS}/{universe or 'universe'}", universe)
    if pool is None:
        plans = folder / PLANS
        refuse_file_per_test(folder, [plans / universe] if universe else sorted(plans.rglob("[!.]*/")))
        raise _incomplete(folder, f"the pool {PLANS}/{universe or 'universe'}")
    return SubjectSpec(
        description="An object in SIR's Siemens layout",
        language="C",
        source=Source(folder=_SOURCE),
        build=build,
        program=ProgramSpec(name=sources[0].stem, executable=executable),
        faults=Faults(folders=_VERSIONS),
        pool=PoolSpec(universe=pool, inputs=_folder(folder, "inputs")),
        # Correct versions exit non-zero, and some return garbage from main.
        oracle=OracleSpec(exit_status=False),
        published_matrix=_first_file(folder, "info/fault-matrix") if pool == f"{PLANS}/universe" else None,
    )


def _fault_seeds(
    folder: Path, seeded: str, release: str | None, universe: str | None, build: Build, executable: str | None
) -> SubjectSpec:
    if release is not None and release.isdigit():
        release = f"v{release}"
    release = _choose(folder, "release", release, _numbered(folder / seeded))
    source = f"{seeded}/{release}"
    headers = sorted((folder / source).rglob("FaultSeeds.h"), key=lambda path: (len(path.parts), path))
    if not headers:
        raise _incomplete(folder, f"{source}/FaultSeeds.h")
    choice = choose_pool(folder, release, universe)
    name = _object_name(folder, choice.pool)
    program, java = ProgramSpec(name=name, executable=executable), seeded != _SEEDED[0] and is_java(folder / source)
    if java:
        if build.command or executable:
            raise InputError(f"{folder}: a Java object is built with javac. Remove 'build' and 'executable'.")
        classpath = java_layout(folder, source, build.flags).classpath
        program = ProgramSpec(name=name, classpath=classpath, main_class=MAIN_CLASS)
        build = Build(requires=("javac",), flags=build.flags)
    layout = "Java" if java else "FaultSeeds"
    has_scripts = any(map(_CALLS_A_SCRIPT.search, pool_text(folder / choice.pool)))
    return SubjectSpec(
        description=f"An object in SIR's {layout} layout, with the pool {Path(choice.name).name}",
        language="Java" if java else "C",
        version=release,
        source=Source(folder=source),
        build=build,
        program=program,
        faults=Faults(defines=str(headers[0].relative_to(folder))),
        pool=PoolSpec(
            stimpl=choice.pool, inputs=_folder(folder, "inputs"), scripts=_folder(folder, f"{PLANS}/testscripts")
        ),
        oracle=OracleSpec(stderr=True, exit_status=False),
        limits=_PATIENT if java or has_scripts else Limits(),
        published_matrix=choice.matrix,
    )


def spare_folders(folder: Path, words: Collection[str]) -> list[Path]:
    """The object's other folders that its tests name, such as a spare copy of the inputs."""
    return [path for path in sorted(folder.glob("[!.]*/")) if path.name in words and path.name not in _NOT_FOR_TESTS]


def files_beside_pool(folder: Path, spec: SubjectSpec) -> list[Path]:
    """What an STImpL pool's tests and classes may depend on, beyond what the description names."""
    frames = frame_files(folder, str(spec.version), str(spec.pool.stimpl))
    own_pools = [path for file in frames if (path := file.with_suffix(".tsl.universe")).is_file()]
    return [*frames, *own_pools, *spare_folders(folder, ["inputs.alt"])]


def _object_name(folder: Path, pool: str) -> str:
    """The name by which the tests find the object under $experiment_root, even if its folder was renamed."""
    files = [folder / pool, *sorted((folder / PLANS / "testscripts").glob("*"))]
    mentions = Counter(
        name for path in files if path.is_file() for line in read_lines(path) for name in _ROOTED.findall(line)
    )
    if mentions:
        return mentions.most_common(1)[0][0]
    return re.sub(r"[^\w.+-]", "_", folder.resolve().name, flags=re.ASCII)


def _choose(folder: Path, key: str, given: str | None, choices: list[str]) -> str:
    if given in choices or (given is None and len(choices) == 1):
        return given or choices[0]
    if given is None:
        raise InputError(
            f"{folder}: choose a {key}. In the config's subjects, write "
            f"{{path: ..., {key}: {choices[0]}}} with one of: {', '.join(choices)}."
        )
    raise InputError(f"{folder}: {unknown(key, given, choices)}.")


def _numbered(folder: Path) -> list[str]:
    names = [path.name for path in folder.glob("v*") if path.is_dir() and re.fullmatch("v[0-9]+", path.name)]
    return sorted(names, key=lambda name: int(name[1:]))


def _c_files(folder: Path) -> list[Path]:
    # Archives made on a Mac hold a ._name.c beside each name.c.
    return sorted(path for path in folder.glob("*.c") if not path.name.startswith("."))


def _first_file(folder: Path, *names: str | None) -> str | None:
    return next((name for name in names if name and (folder / name).is_file()), None)


def _folder(folder: Path, name: str) -> str | None:
    return name if (folder / name).is_dir() else None


def _incomplete(folder: Path, part: str) -> InputError:
    return InputError(f"{folder}: this SIR object lacks {part}. Use the whole object, as SIR gives it.")
