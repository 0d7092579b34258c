"""The outcomes so far, by feature, and the sampler's state from round to round."""

from typing import NamedTuple

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.sampling.compiled import compiled
from relest.sampling.guide import bits
from relest.sampling.guide.rows import Rows

NONE = -1
CONDITIONS = 3
FAILURE_EXPOSURE = 0.35
"""What a failure adds to a feature's exposure, where a pass adds 1."""
MOST_TESTS, MOST_FAILURES = 2**14, 2**10
"""Past either, a replication learns no more, which bounds its time and memory."""


class RunHistory(NamedTuple):
    """Each array has a row a replication. Tests are numbered in the order in which they ran, and failures likewise."""

    test_count: Integers
    failure_count: Integers
    exposure: Floats
    """By feature."""
    runs: Integers
    """By word and feature: the set of tests that have the feature. Sums over all features read it in order."""
    passed: Integers
    """A set of tests."""
    failures: Integers
    """By failure: its set of features."""
    rule_of: Integers
    """By failure: the rule that is credited with it."""
    conditions: Integers
    """By rule: its feature, and then each a feature to have, the number of features plus one to lack, or NONE."""


def no_evidence(replications: int, features: int, budget: int) -> RunHistory:
    words, failures = bits.words_for(min(budget, MOST_TESTS)), min(budget, MOST_FAILURES)
    return RunHistory(
        test_count=np.zeros(replications, np.int64),
        failure_count=np.zeros(replications, np.int64),
        exposure=np.zeros((replications, features)),
        runs=np.zeros((replications, words, features), np.uint64),
        passed=np.zeros((replications, words), np.uint64),
        failures=np.zeros((replications, failures, bits.words_for(features)), np.uint64),
        rule_of=np.full((replications, failures), NONE),
        conditions=np.full((replications, failures, CONDITIONS), NONE),
    )


@compiled
def take_in(evidence: RunHistory, rows: Rows, places: Integers, failed: Flags) -> None:
    for row in range(len(places)):
        exposure, runs = evidence.exposure[row], evidence.runs[row]
        for pick in range(places.shape[1]):
            place, fails = places[row, pick], failed[row, pick]
            test, failure = evidence.test_count[row], evidence.failure_count[row]
            if test == 64 * len(runs) or failure == evidence.failures.shape[1]:
                break
            features = rows.features[rows.starts[place] : rows.starts[place + 1]]
            word, bit = runs[test >> 6], bits.ONE << np.uint64(test & 63)
            for feature in features:
                exposure[feature] += FAILURE_EXPOSURE if fails else 1.0
                word[feature] |= bit
            if fails:
                of_failure = evidence.failures[row, failure]
                for feature in features:
                    bits.add(of_failure, feature)
            else:
                bits.add(evidence.passed[row], test)
            evidence.test_count[row] += 1
            evidence.failure_count[row] += fails
