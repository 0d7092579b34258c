"""The technique `learning`: it finds out where failures lie as it tests, and stays exactly unbiased.

Each round cuts the tests still in play into as many blocks as the budget has tests left. Blocks are
runs of neighbours in the order domain, class, pool, and small where failures look likely. The round
takes some evenly spaced blocks, runs one test from each, and retires them. Every test ends in exactly
one retired block, and a block's estimate is unbiased whatever came before, so their sum is too.
"""

from dataclasses import dataclass

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling import chance
from relest.sampling.compiled import compilable, compiled
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample

# How many tests' worth of trust a class has in its domain's rate, a domain in the pool's, and so on.
CLASS_PRIOR, DOMAIN_PRIOR, POOL_PRIOR = 6.0, 10.0, 20.0
FIRST_GUESS = 0.05
PLAIN_SHARE = 0.1
"""This share of the tests follows the profile alone, which bounds the harm of a wrong guess."""


@dataclass(frozen=True)
class Learning:
    round_size: int = 20
    with_replacement = False

    def run(
        self,
        population: Population,
        run_tests: RunTests,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> Sample:
        order, test_class = population.by_domain_and_class
        probability = population.probability[order]
        likelihood = population.likelihood[order] / (population.likelihood @ population.probability)
        tilted = probability * np.sqrt(likelihood)
        beliefs = _Beliefs(test_class, population.domain[order], tilted, replications)
        in_play = np.tile(np.arange(population.size, dtype=np.uint32), (replications, 1))
        left = np.full(replications, population.size)
        rounds = []
        for spent in range(0, budget, self.round_size):
            blocks = budget - spent
            pool = (probability, tilted, test_class)
            picks, weights = _draw_round(
                in_play, left, blocks, min(self.round_size, blocks), pool, beliefs.spread(), rng
            )
            failed = run_tests(order[picks])
            beliefs.update(test_class[picks], likelihood[picks], failed)
            rounds.append((picks, weights, failed))
        picks, weights, failed = (np.hstack(part) for part in zip(*rounds, strict=True))
        return _estimate(order[picks], probability[picks], weights, failed)


def _estimate(tests: Integers, probability: Floats, weights: Floats, failed: Flags) -> Sample:
    """One test a block allows only a conservative variance: that of drawing each test by its own coin."""
    stands_for = (weights - 1) * probability
    return Sample(
        failure_probability=(weights * probability * failed).sum(axis=1),
        variance=(weights * probability * stands_for * failed).sum(axis=1),
        tests=tests,
        failed=failed,
        unseen_weight=np.square(stands_for).sum(axis=1) / np.maximum(stands_for.sum(axis=1), 1e-300),
        poisson=True,
    )


class _Beliefs:
    """Failure rates by replication and class, shrunk toward the domain's and the whole pool's."""

    def __init__(self, test_class: Integers, domain: Integers, tilted: Floats, replications: int) -> None:
        self._domain = domain[np.flatnonzero(np.diff(test_class, prepend=-1))]
        self._first_of_domain = np.flatnonzero(np.diff(self._domain, prepend=-1))
        self._tilted = np.bincount(test_class, tilted)
        self._tests, self._exposure, self._failures = np.zeros((3, replications, len(self._domain)))

    def update(self, classes: Integers, likelihood: Floats, failed: Flags) -> None:
        cells = (np.arange(len(classes))[:, None], classes)
        np.add.at(self._tests, cells, 1.0)
        np.add.at(self._exposure, cells, likelihood)
        np.add.at(self._failures, cells, failed.astype(float))

    def spread(self) -> Floats:
        """Each class's √(θ(1 − θ)) at a likelihood of 1, scaled to a mean of 1 under the profile."""
        # A class that is tested often must not speak for its whole domain.
        say = 1 / (1 + self._exposure / CLASS_PRIOR)
        failures, exposure = (
            np.add.reduceat(say * counts, self._first_of_domain, axis=1) for counts in (self._failures, self._exposure)
        )
        of_pool = (failures.sum(axis=1) + POOL_PRIOR * FIRST_GUESS) / (exposure.sum(axis=1) + POOL_PRIOR)
        of_domain = (failures + DOMAIN_PRIOR * of_pool[:, None]) / (exposure + DOMAIN_PRIOR)
        prior = CLASS_PRIOR * np.minimum(of_domain, 0.99)[:, self._domain]
        fails = (self._failures + prior) / (self._exposure + CLASS_PRIOR)
        passes = 1 - (self._failures + prior) / (self._tests + CLASS_PRIOR)
        spread = np.sqrt(fails * passes)
        return spread / (spread * self._tilted).sum(axis=1, keepdims=True)


def draw_round(
    in_play: Integers,
    left: Integers,
    blocks: int,
    count: int,
    pool: tuple[Floats, Floats, Integers],
    spread: Floats,
    rng: np.random.Generator,
) -> tuple[Integers, Floats]:
    """In each replication, pick a test from each of `count` blocks and take those blocks out of play."""
    probability, tilted, test_class = pool
    picks = np.empty((len(left), count), np.int64)
    weights = np.empty((len(left), count))
    sizes = np.empty(len(probability))
    for row in range(len(left)):
        tests, of_class = in_play[row, : left[row]], spread[row]
        for place in range(len(tests)):
            test = tests[place]
            learnt = tilted[test] * of_class[test_class[test]]
            sizes[place] = (1 - PLAIN_SHARE) * learnt + PLAIN_SHARE * probability[test]
        edges = _cut(sizes[: len(tests)], blocks)
        offset = chance.uniform_index(blocks, rng)
        kept = end = 0
        for pick in range(count):
            block = (offset + pick * blocks) // count
            start, stop = edges[block], edges[block + 1]
            total = 0.0
            for place in range(start, stop):
                total += sizes[place]
            place = chance.weighted_index(sizes, start, stop, total, rng)
            picks[row, pick], weights[row, pick] = tests[place], total / sizes[place]
            kept, end = _move(tests, end, start, kept), stop
        left[row] = _move(tests, end, len(tests), kept)
    return picks, weights


@compilable
def _move(tests: Integers, start: int, stop: int, target: int) -> int:
    source, moved = tests[start:stop], tests[target:]
    for place in range(len(source)):
        moved[place] = source[place]
    return target + stop - start


@compilable
def _cut(sizes: Floats, blocks: int) -> Integers:
    """The edges of exactly `blocks` runs, of about equal size. A test as large as a block gets its own."""
    step = _block_size(sizes, blocks)
    edges = np.empty(blocks + 1, np.int64)
    edges[0], edges[blocks] = 0, len(sizes)
    made, passed, alone = 1, min(sizes[0], step), sizes[0] >= step
    for place in range(1, len(sizes)):
        size = min(sizes[place], step)
        due = alone or size == step or passed + size / 2 >= made * step
        if made < blocks and (due or len(sizes) - place == blocks - made):
            edges[made] = place
            made += 1
        passed, alone = passed + size, size == step
    return edges


@compilable
def _block_size(sizes: Floats, blocks: int) -> float:
    """The size at which the tests, each counting for one block at most, make up `blocks` blocks."""
    step, large = np.inf, -1
    while True:
        rest, largest, count = 0.0, 0.0, 0
        for size in sizes:
            if size >= step:
                count += 1
            else:
                rest, largest = rest + size, max(largest, size)
        if count == large or count >= blocks:
            return step
        step, large = rest / (blocks - count), count
        if largest < step:
            return step


_draw_round = compiled(draw_round)
