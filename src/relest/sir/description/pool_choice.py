"""Which of a release's pools is run, and which published matrix goes with it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from relest.errors import InputError
from relest.files.settings import unknown
from relest.files.sir_matrix import is_fault_matrix, matrix_shape
from relest.sir.description.markers import PLANS
from relest.sir.formats.stimpl import count_tests

RENUMBERED = (".trimmed", ".orig")
"""A matrix with such a suffix holds some of the faults, numbered anew."""

_MATRIX = "fault-matrix"
_NO_TEST = re.compile(r"universe|^README|^CONTENTS|^suite[0-9]+$|\.(tsl|frame)$")


@dataclass(frozen=True)
class PoolChoice:
    """Paths are within the object."""

    name: str
    pool: str
    """A matrix, where the object lacks the pool's own file and the matrix opens with a copy of it."""
    matrix: str | None = None
    tests: int = 0
    faults: int = 0


def choose_pool(folder: Path, release: str, universe: str | None) -> PoolChoice:
    """The pool named, or else the largest among those whose published matrix has the most faults."""
    pools = pool_files(folder, release)
    if universe and universe not in pools:
        places = (f"{PLANS}/{release}/{universe}", f"{PLANS}/{universe}", universe)
        if place := next((place for place in places if (folder / place).is_file()), None):
            pools[universe] = place
    published = sorted(_published(folder, release, pools), key=lambda choice: (-choice.faults, -choice.tests))
    if universe is None:
        if published:
            return published[0]
        if len(pools) == 1:
            return PoolChoice(*pools.popitem())
        if not pools:
            refuse_file_per_test(folder, sorted((folder / PLANS).rglob("[!.]*/")))
            raise InputError(f"{folder}: {PLANS}/{release} has no universe file. Give a pool's path as 'universe'.")
        raise InputError(
            f"{folder}: choose a universe, as none has a published matrix. In the config's subjects, write "
            f"{{path: ..., universe: {next(iter(pools))}}} with one of: {', '.join(pools)}."
        )
    for choice in published:
        if choice.name == Path(universe).name.removesuffix(".esc"):
            as_given = universe in pools and count_tests(folder / pools[universe]) == choice.tests
            if as_given or universe not in pools:
                return PoolChoice(universe, pools.get(universe, choice.pool), choice.matrix)
    if universe not in pools:
        refuse_file_per_test(folder, [folder / place / universe for place in (f"{PLANS}/{release}", PLANS, "")])
        names = dict.fromkeys([*pools, *(choice.name for choice in published)])
        raise InputError(f"{folder}: {unknown('universe', universe, list(names))}.")
    return PoolChoice(universe, pools[universe])


def refuse_file_per_test(folder: Path, candidates: Iterable[Path]) -> None:
    """Some objects keep a folder with a file for each test, and only their own scripts know how one is run."""
    for tests in candidates:
        if not tests.is_dir() or not tests.is_relative_to(folder) or "testscripts" in tests.relative_to(folder).parts:
            continue
        files = sorted(path for path in tests.glob("[!.]*") if path.is_file() and not _NO_TEST.search(path.name))
        if len(files) > 1:
            place = tests.relative_to(folder)
            raise InputError(
                f"{folder}: {place} seems to hold a file for each test ({len(files):,} files), and there is no "
                "universe file for them. relest does not read that layout, which does not say how a test is run. "
                f"Copy the files to inputs/, and write {PLANS}/universe with a line for each: "
                f"-P[../inputs/{files[0].name}] if the program takes the file's name, or -I[{files[0].name}] if it "
                f"reads standard input (in the Siemens layout, {files[0].name} or < {files[0].name})."
            )


def pool_files(folder: Path, release: str) -> dict[str, str]:
    """The release's pools by name: those in its own folder, and if there are none, those that all releases share."""
    for place in _places(PLANS, release):
        paths = sorted(path for path in (folder / place).glob("*universe*") if path.is_file())
        if pools := {path.name: f"{place}/{path.name}" for path in paths if not path.name.startswith(".")}:
            return pools
    return {}


def frame_files(folder: Path, release: str, pool: str) -> list[Path]:
    """The `.frame` files of the nearest folder that has any, or failing those its specs.

    Those that the pool's name mentions come first. In an earlier release's folder no others count.
    """
    path, number = folder / pool, int(release[1:])
    own = [path.parent, *(folder / place for place in _places(PLANS, release))]
    earlier = [place for place in (folder / PLANS).glob("v*") if re.fullmatch("v[0-9]+", place.name)]
    earlier = [place for place in earlier if int(place.name[1:]) < number]
    for place in [*own, *sorted(earlier, key=lambda place: -int(place.name[1:]))]:
        for pattern in ("[!.]*.frame", "[!.]*.tsl"):
            if files := [file for file in sorted(place.glob(pattern)) if place in own or is_named_in(file, path)]:
                return sorted(files, key=lambda file: not is_named_in(file, path))
    return []


def is_named_in(frames: Path, pool: Path) -> bool:
    return f".{frames.stem}.tsl." in f".{pool.name}."


def _places(top: str, release: str) -> list[str]:
    return [f"{top}/{release}", f"{top}/component/{release}", f"{top}/component", top]


def _published(folder: Path, release: str, pools: dict[str, str]) -> list[PoolChoice]:
    for place in _places("info", release):
        if paths := [path for path in sorted((folder / place).glob(f"{_MATRIX}*")) if is_fault_matrix(path)]:
            choices = []
            for path in paths:
                # A damaged matrix is no reason to refuse the object.
                with suppress(InputError):
                    choices += _with_pool(folder, f"{place}/{path.name}", pools)
            return choices
    return []


def _with_pool(folder: Path, matrix: str, pools: dict[str, str]) -> list[PoolChoice]:
    faults, tests = matrix_shape(folder / matrix)
    whole = Path(matrix).name.removeprefix(_MATRIX)
    stem = next((whole.removesuffix(suffix) for suffix in RENUMBERED if whole.endswith(suffix)), whole)
    names = [name.lstrip(".") or "universe" for name in (whole, stem)]
    for name in names:
        for pool in filter(None, (pools.get(name), pools.get(f"{name}.esc"))):
            if count_tests(folder / pool) == tests:
                return [PoolChoice(name, pool, matrix, tests, faults)]
    if list(pools) == [names[1]]:
        return []  # The release's one pool was edited since, and whoever did that means it to run.
    if count_tests(folder / matrix) == tests:
        return [PoolChoice(names[1], matrix, matrix, tests, faults)]
    alike = [(name, pool) for name, pool in pools.items() if count_tests(folder / pool) == tests]
    return [PoolChoice(name, pool, matrix, tests, faults) for name, pool in alike if len(alike) == 1]
