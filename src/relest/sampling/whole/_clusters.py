"""Clusters of like tests, by bisecting k-means, which gives every smaller number of clusters on the way."""

from weakref import WeakKeyDictionary

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.features import Features
from relest.seeds import stream

DIMENSIONS = 64
"""More features than this are projected at random onto so many axes, which roughly keeps their distances."""
_STEPS = 10
_SPLITS: WeakKeyDictionary[Features, tuple[int, list[Integers]]] = WeakKeyDictionary()


def clusters_of_values(values: Floats, count: int) -> Integers:
    return _labels(_splits(values[:, None], count), len(values))


def clusters_of_features(features: Features, count: int, most: int) -> Integers:
    """They depend on neither the profile nor the seed, so a study finds the `most` that it needs once."""
    tests, columns = features.matrix.shape
    if features not in _SPLITS or _SPLITS[features][0] < most:
        axes = stream("cluster axes").normal(size=(columns, DIMENSIONS)) if columns > DIMENSIONS else np.eye(columns)
        _SPLITS[features] = most, _splits(features.matrix @ axes.astype(np.float32), most)
    return _labels(_SPLITS[features][1][: count - 1], tests)


def _labels(splits: list[Integers], size: int) -> Integers:
    labels = np.zeros(size, np.int64)
    for number, members in enumerate(splits, 1):
        labels[members] = number
    return labels


def _splits(points: Floats, count: int) -> list[Integers]:
    """The tests that leave for a new cluster at each split. The cluster with the largest sum of squares is split."""
    clusters: list[Integers] = [np.arange(len(points))]
    spreads = [_spread(points)]
    splits: list[Integers] = []
    while len(clusters) < count and max(spreads) > 0:
        widest = int(np.argmax(spreads))
        members = clusters[widest]
        leaves = _two_means(points[members])
        if leaves.all() or not leaves.any():
            spreads[widest] = 0
            continue
        splits.append(members[leaves])
        clusters[widest], spreads[widest] = members[~leaves], _spread(points[members[~leaves]])
        clusters.append(splits[-1])
        spreads.append(_spread(points[splits[-1]]))
    return splits


def _spread(points: Floats) -> float:
    return float(points.var(axis=0).sum() * len(points)) if (points != points[:1]).any() else 0.0


def _two_means(points: Floats) -> Flags:
    centred = points - points.mean(axis=0)
    side = centred @ centred[np.argmax((centred**2).sum(axis=1))] > 0
    for _ in range(_STEPS):
        if side.all() or not side.any():
            break
        one, other = centred[side].mean(axis=0), centred[~side].mean(axis=0)
        before, side = side, centred @ (one - other) > (one @ one - other @ other) / 2
        if np.array_equal(before, side):
            break
    return np.asarray(side)
