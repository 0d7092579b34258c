"""What the selectors with replacement share: the Hansen–Hurwitz estimator."""

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling import urn
from relest.sampling.compiled import compilable
from relest.sampling.selectors.base import Draw


@compilable
def draw_by_size(sizes: Floats, candidates: Integers, count: int, rng: np.random.Generator) -> Draw:
    tests = urn.fill(sizes, candidates)
    positions = np.empty(count, np.int64)
    weights = np.empty(count)
    for pick in range(count):
        positions[pick] = urn.pick(tests, rng)
        weights[pick] = tests[urn.ROOT] / (count * sizes[candidates[positions[pick]]])
    return positions, weights, np.empty((count, 0))


@compilable
def variance(y: Floats, weights: Floats, notes: Floats) -> float:
    """Unbiased from two picks up. One pick gives its square, which is conservative."""
    count = len(y)
    if count == 1:
        return (weights[0] * y[0]) ** 2
    mean = 0.0
    for pick in range(count):
        mean += weights[pick] * y[pick] / count
    squares = 0.0
    for pick in range(count):
        squares += (weights[pick] * y[pick] - mean) ** 2
    return squares * count / (count - 1)
