"""Which of a release's pools is run, and which published matrix goes with it."""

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
        names = dict.fromkeys([*pools, *(choice.name for choice in published)])
        raise InputError(f"{folder}: {unknown('universe', universe, list(names))}.")
    return PoolChoice(universe, pools[universe])


def pool_files(folder: Path, release: str) -> dict[str, str]:
    """The release's pools by name: those in its own folder, and if there are none, those that all releases share."""
    for place in _places(PLANS, release):
        paths = sorted(path for path in (folder / place).glob("*universe*") if path.is_file())
        if pools := {path.name: f"{place}/{path.name}" for path in paths if not path.name.startswith(".")}:
            return pools
    return {}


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
