"""The few features that best explain a sample's failures."""

from collections.abc import Mapping

import numpy as np
from scipy.special import xlogy

from relest.arrays import Floats
from relest.assessment.result import Suspect
from relest.sampling.features import Features

MOST_SUSPECTS = 5
RISK = 0.2
"""About how often a feature is named where none has to do with the failures, at most."""


def find_suspects(features: Features, outcomes: Mapping[int, bool]) -> tuple[Suspect, ...]:
    """Take the feature that best parts failures from passes, set its tests aside, and look again."""
    matrix = features.matrix[list(outcomes)].astype(np.int64)
    failed = np.array(list(outcomes.values()), dtype=bool)
    is_left = np.ones(len(failed), dtype=bool)
    suspects: list[Suspect] = []
    in_pool = np.bincount(features.matrix.indices, minlength=matrix.shape[1])
    # Features that the same tests of the sample have are one guess, not many.
    guesses = len(np.unique(np.random.default_rng(0).integers(2**40, size=len(failed)) @ matrix))
    while len(suspects) < MOST_SUSPECTS and guesses and (failed & is_left).any():
        tests, failures = is_left @ matrix, (failed & is_left) @ matrix
        all_tests, all_failures = int(is_left.sum()), int((failed & is_left).sum())
        split = _fit(failures, tests) + _fit(all_failures - failures, all_tests - tests)
        gain = np.where(failures * all_tests > all_failures * tests, split - _fit(all_failures, all_tests), 0)
        if gain.max() < np.log(guesses / RISK):
            break
        tied = np.flatnonzero(gain >= gain.max() - 1e-9)
        best = int(tied[np.argmin(in_pool[tied])])
        has_it = matrix[:, [best]].toarray().ravel() > 0
        suspects.append(Suspect(features.names[best], int((has_it & failed).sum()), int(has_it.sum()), len(tied) - 1))
        is_left &= ~has_it
    return tuple(suspects)


def _fit(failures: Floats | int, tests: Floats | int) -> Floats:
    """The log likelihood of these outcomes at their own rate."""
    rate = failures / np.maximum(tests, 1)
    return xlogy(failures, rate) + xlogy(tests - failures, 1 - rate)
