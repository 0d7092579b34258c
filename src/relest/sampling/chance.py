"""The only random choices that the built-in selectors make, so that tests can enumerate them."""

import numpy as np

from relest.arrays import Floats
from relest.sampling.compiled import compilable


@compilable
def coin(probability: float, rng: np.random.Generator) -> bool:
    return rng.random() < probability


@compilable
def uniform_index(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)


@compilable
def uniform_pair(count: int, rng: np.random.Generator) -> tuple[int, int]:
    """Indices below `count` and below `count` + 1, from one random number, which has bits enough for both."""
    point = rng.random() * count
    first = int(point)
    return first, int((point - first) * (count + 1))


@compilable
def weighted_index(weights: Floats, start: int, stop: int, total: float, rng: np.random.Generator) -> int:
    """An index from `start` up to `stop`, in proportion to `weights`, which sum to `total` there."""
    point = rng.random() * total
    index = start
    for passed in range(start, stop - 1):
        point -= weights[passed]
        index += point >= 0
    return index
