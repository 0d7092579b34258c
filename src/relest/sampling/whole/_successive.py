"""Drawing tests one after another without replacement, and Des Raj's estimate from each draw."""

from typing import NamedTuple

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling import chance, urn
from relest.sampling.compiled import compiled
from relest.sampling.sample import Sample


class SuccessiveDraws(NamedTuple):
    """Each array is by replication and pick."""

    places: Integers
    stands_for: Floats
    """The test's probability over the chance of drawing it."""
    heaviest: Floats
    """No less than what any test that was left could have stood for."""

    @classmethod
    def joined(cls, parts: list["SuccessiveDraws"]) -> "SuccessiveDraws":
        return cls(*(np.hstack(arrays) for arrays in zip(*parts, strict=True)))


@compiled
def draw(
    probability: Floats, lift: Floats, share: float, is_left: Flags, count: int, rng: np.random.Generator
) -> SuccessiveDraws:
    """With the chance `share` a draw follows probability × lift, if any of that is left, and else the probability.

    `is_left` has a row a replication, and loses the tests drawn. `lift` has as many rows, or one for all.
    """
    rows, size = is_left.shape
    places = np.empty((rows, count), np.int64)
    stands_for, heaviest = np.empty((rows, count)), np.empty((rows, count))
    everyone, sizes = np.arange(size), np.empty(size)
    for row in range(rows):
        own, left, least = lift[row % len(lift)], is_left[row], np.inf
        for place in range(size):
            sizes[place] = probability[place] * left[place]
        plain = lifted = urn.fill(sizes, everyone)
        if share > 0:
            for place in range(size):
                sizes[place] *= own[place]
                if own[place] < least and left[place]:
                    least = own[place]
            lifted = urn.fill(sizes, everyone)
        for pick in range(count):
            steered = share if lifted[urn.ROOT] > 0 else 0.0
            place = urn.pick(lifted if chance.coin(steered, rng) else plain, rng)
            density = lowest = (1 - steered) / plain[urn.ROOT]
            if steered > 0:
                density += steered * own[place] / lifted[urn.ROOT]
                lowest += steered * least / lifted[urn.ROOT]
                urn.remove(lifted, place)
            urn.remove(plain, place)
            places[row, pick], stands_for[row, pick], heaviest[row, pick] = place, 1 / density, 1 / lowest
            left[place] = False
    return SuccessiveDraws(places, stands_for, heaviest)


def draw_by_profile(probability: Floats, is_left: Flags, count: int, rng: np.random.Generator) -> SuccessiveDraws:
    return draw(probability, np.ones((1, 1), np.float32), 0.0, is_left, count, rng)


def sums_before(values: Floats) -> Floats:
    """By row: the sum of the values to the left of each."""
    return np.cumsum(values, axis=1) - values


def levelled(size: int, count: int) -> Floats:
    """LURE's weights for the draws' estimates. With even chances they give the sample's plain mean."""
    if count == size:
        return (np.arange(count) == count - 1).astype(float)
    left = size - np.arange(1.0, count + 1)
    return size * (size - count) / (count * left * (left + 1))


def estimate(
    probability: Floats, draws: SuccessiveDraws, failed: Flags, weights: Floats, correction: Floats | float = 0.0
) -> Sample:
    """Each draw estimates Φ by the failures before it and what it stands for. `weights` average these, and sum to 1.

    A `correction` must have the mean 0, given the earlier draws. The sample's tests are the places.
    """
    each = sums_before(probability[draws.places] * failed) + draws.stands_for * failed + correction
    mean, stakes = each @ weights, weights * draws.stands_for
    return Sample(mean, _variance(each, weights), draws.places, failed, stakes, (weights * draws.heaviest).max(axis=1))


def _variance(each: Floats, weights: Floats) -> Floats:
    """The draws' estimates are uncorrelated. This is unbiased where no weight reaches ½, and else too large."""
    if len(weights) == 1:
        return each[:, 0] ** 2
    if weights.max() >= 0.5:
        return (each - np.roll(each, 1, axis=1)) ** 2 @ weights**2
    factors = weights**2 / (1 - 2 * weights)
    return np.asarray((each - (each @ weights)[:, None]) ** 2 @ factors / (1 + factors.sum()))
