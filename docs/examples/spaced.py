"""A selector of your own: tests evenly spaced along a random order."""

import numpy as np


def draw(candidates, count, pool, rng):
    order = rng.permutation(len(candidates))
    positions = order[np.arange(count) * len(candidates) // count]
    return positions, np.full(count, len(candidates) / count)


def variance(y, weights, notes):
    if len(y) == 1:
        return (weights[0] * y[0]) ** 2
    return (1 - 1 / weights[0]) * len(y) * np.var(weights * y, ddof=1)
