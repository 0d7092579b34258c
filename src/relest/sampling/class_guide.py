"""Guiding the blocks by the failure rates of classes."""

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.blocks import Guidance, Lineup
from relest.sampling.population import Population

PLAIN_SHARE = 0.1
"""This share of the tests follows the profile alone, which bounds the harm of a wrong guess."""
FIRST_TRUST = 0.3
"""The prior probability that classes differ in their failure rates."""
# How many tests' worth of trust a class has in its domain's rate, a domain in the pool's, and so on.
CLASS_PRIOR, DOMAIN_PRIOR, POOL_PRIOR = 6.0, 10.0, 20.0
FIRST_GUESS = 0.05


def trust_of(log_odds: Floats) -> Floats:
    return (1 + np.tanh(log_odds / 2)) / 2


class ClassGuide:
    """Trusts the classes' own rates as far as they have foretold the outcomes better than one rate for all."""

    def __init__(self, population: Population, order: Integers, replications: int) -> None:
        """`order` has the tests by domain and class, in any order within a class."""
        classes, tilt = population.by_domain_and_class[1], np.sqrt(population.relative_likelihood[order])
        self.lineup = lineup = Lineup(order, population.probability[order], tilt, classes.astype(np.uint32))
        self._rates = _ClassRates(lineup.group, population.domain[order], replications)
        self._use = np.bincount(lineup.group, lineup.probability)
        self._tilted = np.bincount(lineup.group, lineup.probability * lineup.tilt)
        self._log_odds = np.full((replications, 1), np.log(FIRST_TRUST / (1 - FIRST_TRUST)))
        self._one_level = np.zeros((replications, len(self._use)), np.uint8)
        self._estimate()

    def _estimate(self) -> None:
        self._fails, self._passes = self._rates.fails_and_passes()
        self._all_fail, self._all_pass = (
            (rates * self._use).sum(axis=1, keepdims=True) for rates in (self._fails, self._passes)
        )

    def guidance(self) -> Guidance:
        trust = trust_of(self._log_odds)
        spread = np.sqrt(trust * self._fails * self._passes + (1 - trust) * self._all_fail * self._all_pass)
        lift = (1 - PLAIN_SHARE) * spread / (spread * self._tilted).sum(axis=1, keepdims=True)
        return Guidance(PLAIN_SHARE, lift, self._one_level)

    def rates(self) -> Floats:
        """By replication and class: the chance of a failure, at a likelihood of 1."""
        trust = trust_of(self._log_odds)
        return trust * self._fails + (1 - trust) * self._all_fail

    def chances(self, places: Integers) -> Floats:
        """By replication: the chance that each of these tests fails."""
        return np.take_along_axis(self.rates(), self.lineup.group[places], 1) * self.lineup.tilt[places] ** 2

    def learn(self, places: Integers, failed: Flags) -> None:
        classes, likelihood = self.lineup.group[places], self.lineup.tilt[places] ** 2
        by_class, alike = (
            np.minimum(likelihood * rate, 0.99)
            for rate in (np.take_along_axis(self._fails, classes, 1), self._all_fail)
        )
        ratios = np.where(failed, by_class / alike, (1 - by_class) / (1 - alike))
        self._log_odds += np.log(ratios).sum(axis=1, keepdims=True)
        self._rates.update(classes, likelihood, failed)
        self._estimate()


class _ClassRates:
    """By replication and class, shrunk toward the domain's and the whole pool's."""

    def __init__(self, test_class: Integers, domain: Integers, replications: int) -> None:
        """The tests are in order of domain and class."""
        self._domain = domain[np.flatnonzero(np.diff(test_class.astype(np.int64), prepend=-1))]
        self._first_of_domain = np.flatnonzero(np.diff(self._domain, prepend=-1))
        self._tests, self._exposure, self._failures = np.zeros((3, replications, len(self._domain)))

    def update(self, classes: Integers, likelihood: Floats, failed: Flags) -> None:
        cells = (np.arange(len(classes))[:, None], classes)
        np.add.at(self._tests, cells, 1.0)
        np.add.at(self._exposure, cells, likelihood)
        np.add.at(self._failures, cells, failed.astype(float))

    def fails_and_passes(self) -> tuple[Floats, Floats]:
        """Each class's failure rate at a likelihood of 1, and its share of passes."""
        # A class that is tested often must not speak for its whole domain.
        say = 1 / (1 + self._exposure / CLASS_PRIOR)
        failures, exposure = (
            np.add.reduceat(say * counts, self._first_of_domain, axis=1) for counts in (self._failures, self._exposure)
        )
        of_pool = (failures.sum(axis=1) + POOL_PRIOR * FIRST_GUESS) / (exposure.sum(axis=1) + POOL_PRIOR)
        of_domain = (failures + DOMAIN_PRIOR * of_pool[:, None]) / (exposure + DOMAIN_PRIOR)
        expected = self._failures + CLASS_PRIOR * np.minimum(of_domain, 0.99)[:, self._domain]
        return expected / (self._exposure + CLASS_PRIOR), 1 - expected / (self._tests + CLASS_PRIOR)
