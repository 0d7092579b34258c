"""Sampling by blocks that are retired: a design that may learn as it goes, and stays exactly unbiased.

Each round gives the tests still in play a size, and cuts them into blocks of neighbours that are about
equal in size. It takes some evenly spaced blocks, runs one test from each, and retires them. Every test
ends in exactly one retired block, and a block's estimate is unbiased whatever came before, so their sum
is too. No test runs twice.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling import chance
from relest.sampling.compiled import compilable, compiled
from relest.sampling.sample import RunTests, Sample, stake

LEVELS = 32
_PARTS = 4
MOST_UNCOMPILED = 100_000
"""Up to so many tests × rounds, plain Python has drawn the same sample before numba has loaded."""


class Lineup(NamedTuple):
    """The tests in an order that puts similar ones side by side. The other arrays follow that order."""

    tests: Integers
    probability: Floats
    tilt: Floats
    """What is believed of the test before any has run: a factor on its group's lift."""
    group: Integers
    """The tests of a group are alike to the guide."""


class Guidance(NamedTuple):
    """A test's size is its probability × (`floor` + its tilt × its group's lift)."""

    floor: float
    lift: Floats
    """By replication and group."""
    level: Integers
    """By replication and group, from 0 to below `LEVELS`: tests are sorted by this before the cut."""


class Guide(Protocol):
    def guidance(self) -> Guidance: ...

    def learn(self, places: Integers, failed: Flags) -> None:
        """Take in a round: its tests' places in the lineup and their outcomes, by replication and pick."""


class Round(NamedTuple):
    picks: int
    share: float
    """How much of the pool it retires, relative to the other rounds. A pick's part must never fall."""


def sample_blocks(
    lineup: Lineup,
    guide: Guide,
    rounds: Sequence[Round],
    run_tests: RunTests,
    replications: int,
    rng: np.random.Generator,
) -> Sample:
    size = len(lineup.tests)
    in_play = np.tile(np.arange(size, dtype=np.uint32), (replications, 1))
    left, retired = np.full(replications, size), np.zeros((replications, size), dtype=bool)
    shares_left = np.cumsum([one.share for one in reversed(rounds)])[::-1]
    picks_left = np.cumsum([one.picks for one in reversed(rounds)])[::-1]
    is_small = replications == 1 and size * len(rounds) <= MOST_UNCOMPILED
    draw, drawn = draw_round if is_small else _compiled_round(), []
    for number, (count, share) in enumerate(rounds):
        blocks = int(max(round(count * shares_left[number] / share), picks_left[number]))
        places, weights, heaviest = draw(in_play, left, retired, blocks, count, lineup, guide.guidance(), rng)
        failed = run_tests(lineup.tests[places])
        if number + 1 < len(rounds):
            guide.learn(places, failed)
        drawn.append((places, weights, failed, heaviest[:, None]))
    places, weights, failed, heaviest = (np.hstack(part) for part in zip(*drawn, strict=True))
    probability = lineup.probability[places]
    # Chance decides in which round a test is retired, so no failure can keep to the worst round.
    exposure = heaviest * [one.share for one in rounds]
    return Sample(
        failure_probability=(weights * probability * failed).sum(axis=1),
        # One test a block allows only a conservative variance: that of drawing each test by its own coin.
        variance=(weights * (weights - 1) * probability**2 * failed).sum(axis=1),
        tests=lineup.tests[places],
        failed=failed,
        stakes=stake(probability, weights),
        heaviest_stake=(exposure * heaviest).sum(axis=1) / np.maximum(exposure.sum(axis=1), 1e-300),
        interval_variance=_tighter_variance(probability * failed * (weights > 1), weights),
    )


def _tighter_variance(y: Floats, weights: Floats) -> Floats:
    """A block's variance is the mean square of its estimate less the square of its total.

    Those squares sum to at least the tests' own squares, and to at least what equal totals would give.
    Only one of the two may be taken off: with one failure in each block of two, they are the same thing.
    """
    terms = weights * y
    if_equal = terms.sum(axis=1) ** 2 / np.maximum((weights > 1).sum(axis=1), 1)
    return np.square(terms).sum(axis=1) - np.maximum((terms * y).sum(axis=1), if_equal)


def draw_round(
    in_play: Integers,
    left: Integers,
    retired: Flags,
    blocks: int,
    count: int,
    lineup: Lineup,
    guidance: Guidance,
    rng: np.random.Generator,
) -> tuple[Integers, Floats, Floats]:
    """In each replication, pick a test from each of `count` blocks and retire those blocks.

    Returns the picks' places in the lineup, their weights, and the heaviest stake in any block.
    """
    probability, tilt, group, floor = lineup.probability, lineup.tilt, lineup.group, guidance.floor
    picks, weights = np.empty((len(left), count), np.int64), np.empty((len(left), count))
    heaviest = np.empty(len(left))
    all_sizes, sorted_sizes = np.empty(len(probability)), np.empty(len(probability))
    levels, sorted_places = np.empty(len(probability), np.uint8), np.empty(len(probability), np.uint32)
    for row in range(len(left)):
        own, gone, lift, level = in_play[row], retired[row], guidance.lift[row], guidance.level[row]
        kept, total, largest, has_levels = 0, 0.0, 0.0, False
        for at in range(np.uint64(left[row])):
            # Without a branch, which could not be foreseen.
            place = own[np.uint64(kept)] = own[at]
            kept += not gone[place]
        for at in range(np.uint64(kept)):
            place = own[at]
            size = probability[place] * (floor + tilt[place] * lift[group[place]])
            all_sizes[at], levels[at] = size, level[group[place]]
            total, largest = total + size, max(largest, size)
            has_levels |= levels[at] > 0
        left[row], places, sizes, made = kept, own[:kept], all_sizes[:kept], min(blocks, kept)
        step, alone = _block_size(sizes, made, total, largest)
        if alone or has_levels:
            _sort(places, sizes, levels, step if alone else np.inf, sorted_places, sorted_sizes)
            places, sizes = sorted_places[:kept], sorted_sizes[:kept]
            total = _sum(sizes[: kept - alone])
        edges = _cut(sizes, total, made, alone)
        heaviest[row] = _heaviest_stake(places, sizes, edges, probability)
        offset = chance.uniform_index(made, rng)
        for pick in range(count):
            block = (offset + pick * made) // count
            start, stop = edges[block], edges[block + 1]
            block_size = 0.0
            for member in range(start, stop):
                block_size += sizes[member]
                gone[places[member]] = True
            member = chance.weighted_index(sizes, start, stop, block_size, rng)
            picks[row, pick], weights[row, pick] = places[member], block_size / sizes[member]
    return picks, weights, heaviest


@compilable
def _block_size(sizes: Floats, blocks: int, total: float, largest: float) -> tuple[float, int]:
    """The size from which a test is a block by itself, and how many tests are that large."""
    step, alone, rest = np.inf, 0, total
    while largest >= rest / (blocks - alone):
        lower, count, rest, largest = rest / (blocks - alone), 0, 0.0, 0.0
        for size in sizes:
            if size >= lower:
                count += 1
            else:
                rest, largest = rest + size, max(largest, size)
        if count >= blocks:
            break
        step, alone = lower, count
    return step, alone


@compilable
def _sort(places: Integers, sizes: Floats, levels: Integers, step: float, to_places: Integers, to: Floats) -> None:
    """By level, keeping the lineup's order. Tests that are blocks by themselves go last, to split no other block."""
    for test in range(len(sizes)):
        levels[test] = LEVELS if sizes[test] >= step else levels[test]
    # Neighbours tend to share a level, and would wait for each other's count. So the parts take turns.
    starts, length = np.zeros((LEVELS + 1, _PARTS), np.uint32), -(-len(sizes) // _PARTS)
    for offset in range(length):
        for part in range(_PARTS):
            at = np.uint64(part * length + offset)
            if at < np.uint64(len(sizes)):
                starts[levels[at], part] += np.uint32(1)
    passed = 0
    for level in range(LEVELS + 1):
        for part in range(_PARTS):
            starts[level, part], passed = passed, passed + starts[level, part]
    for offset in range(length):
        for part in range(_PARTS):
            at = np.uint64(part * length + offset)
            if at < np.uint64(len(sizes)):
                level = levels[at]
                target = starts[level, part]
                starts[level, part] = target + np.uint32(1)
                to_places[target], to[target] = places[at], sizes[at]


@compilable
def _sum(sizes: Floats) -> float:
    total = 0.0
    for size in sizes:
        total += size
    return total


@compilable
def _cut(sizes: Floats, total: float, blocks: int, alone: int) -> Integers:
    """The edges of exactly `blocks` runs: the last `alone` tests one by one, and the others' `total` in even parts."""
    shared, runs = len(sizes) - alone, blocks - alone
    edges = np.empty(blocks + 1, np.int64)
    for block in range(alone + 1):
        edges[runs + block] = shared + block
    step = total / runs
    edges[0], at, passed = 0, 0, 0.0
    for made in range(1, runs):
        wanted, latest = made * step, shared - runs + made
        passed, at = passed + sizes[np.uint64(at)], at + 1
        while at < latest and passed + sizes[np.uint64(at)] / 2 < wanted:
            passed, at = passed + sizes[np.uint64(at)], at + 1
        edges[made] = at
    return edges


@compilable
def _heaviest_stake(places: Integers, sizes: Floats, edges: Integers, probability: Floats) -> float:
    """Probability × (weight − ½) is just above a test's stake, and needs no logarithm."""
    heaviest = 0.0
    for block in range(len(edges) - 1):
        start, stop = np.uint64(edges[block]), np.uint64(edges[block + 1])
        if stop - start > 1:
            total = 0.0
            for at in range(start, stop):
                total += sizes[at]
            for at in range(start, stop):
                heaviest = max(heaviest, probability[places[at]] / sizes[at] * (total - sizes[at] / 2))
    return heaviest


@cache
def _compiled_round() -> Any:
    return compiled(draw_round)
