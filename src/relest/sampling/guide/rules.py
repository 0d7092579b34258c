"""Explaining the failures seen by rules, with a Gibbs sampler.

A rule is a feature, perhaps with further features that a test must have or lack. Each rule has a rate q,
and a test fails with the chance 1 − exp(−Σq) over the rules that it meets. The rates follow a gamma
process, so nearly all are next to zero. With the rates integrated out, a rule that is credited with k
failures has the weight prior × (k − 1)!/exposure^k, and the expected rate k/exposure. Its exposure counts
the tests run that meet it.
"""

from typing import NamedTuple

import numpy as np

from relest.arrays import Floats, Integers
from relest.sampling.compiled import compilable, compiled
from relest.sampling.guide import bits
from relest.sampling.guide.evidence import CONDITIONS, FAILURE_EXPOSURE, NONE, RunHistory
from relest.sampling.guide.options import Options, pick, room_for, weigh

LEAST_EXPOSURE = 0.5
NARROWING = 1 / 3
"""Times a feature's prior: the odds that a rule asks for that feature too, or for its absence."""
FEWEST_TO_NARROW = 3
SWEEPS = 3


class Prior(NamedTuple):
    faults: Floats
    """By feature: the shape of its rate's gamma prior."""
    doubt: Floats
    """By feature: the exposure that it starts with. Code that all tests run can hide only a fault that seldom shows."""


class _Rules(NamedTuple):
    """One replication's sampler. There is room for a rule a failure."""

    failures: Integers
    rule_of: Integers
    conditions: Integers
    credited: Integers
    """By rule: its number of failures."""
    exposure: Floats


@compiled
def explain(
    evidence: RunHistory, prior: Prior, columns: Integers, by_place: Floats, rng: np.random.Generator
) -> Floats:
    """Go on sampling, and return the expected rates of the one-feature rules, by replication and feature.

    The expected rates of the other rules are added to `by_place`, for the places that meet them.
    """
    replications, features = evidence.exposure.shape
    rates = np.zeros((replications, features))
    options = room_for(features + 1)
    places, meeting = np.empty(64 * columns.shape[1], np.uint32), np.empty(columns.shape[1], np.uint64)
    for row in range(replications):
        count, seen, runs = evidence.failure_count[row], evidence.exposure[row], evidence.runs[row]
        passed = evidence.passed[row, : (evidence.test_count[row] + 63) // 64]
        held = (evidence.failures[row, :count], evidence.rule_of[row, :count], evidence.conditions[row])
        rules = _Rules(held[0], held[1], held[2], np.zeros(count, np.int64), np.zeros(count))
        alone = LEAST_EXPOSURE + prior.doubt + seen
        fresh = prior.faults / alone
        novelty = _resume(rules, fresh, seen, runs, passed, prior.doubt)
        # The first sweep only fits the new failures in.
        for sweep in range(SWEEPS + 1):
            _credit(rules, novelty, fresh, alone, options, rng)
            for rule in range(count):
                credited, own = rules.credited[rule], rules.conditions[rule]
                if not credited:
                    continue
                # Looking for further conditions is most of the cost, so every other sweep keeps them as they are.
                may_narrow = len(meeting) > 0 and sweep % 2 == 0
                found, total = _reshape(rules, rule, may_narrow, alone, seen, runs, passed, prior, options, rng)
                if sweep and _is_one_feature(own):
                    for at in range(found):
                        rates[row, options.condition[at]] += (
                            options.weight[at] / options.exposure[at] * (credited / total)
                        )
                elif sweep:
                    _meeting(own, NONE, columns, meeting)
                    rate = credited / rules.exposure[rule] / SWEEPS
                    for place in places[: bits.members(meeting, places)]:
                        by_place[row, place] += rate
    return rates / SWEEPS


@compilable
def _resume(rules: _Rules, fresh: Floats, seen: Floats, runs: Integers, passed: Integers, doubt: Floats) -> Floats:
    """Bring the rules up to the tests run since. Returns each failure's weight for having a rule of its own."""
    novelty, meeting = np.zeros(len(rules.failures)), np.empty(len(passed), np.uint64)
    for failure in range(len(novelty)):
        novelty[failure] = bits.sum_over(rules.failures[failure], fresh)
        if rules.rule_of[failure] != NONE:
            rules.credited[rules.rule_of[failure]] += 1
    for rule in range(len(novelty)):
        if rules.credited[rule]:
            _meeting(rules.conditions[rule], NONE, runs.T, meeting)
            feature = rules.conditions[rule, 0]
            rules.exposure[rule] = _exposure(_seen(meeting, passed), seen[feature], doubt[feature])
    return novelty


@compilable
def _credit(
    rules: _Rules, novelty: Floats, fresh: Floats, alone: Floats, options: Options, rng: np.random.Generator
) -> None:
    """Credit each failure anew: to a rule that it meets, or to a new one."""
    failures, rule_of, conditions, credited, exposure = rules
    shares, used = np.empty(len(failures) + 1), 0
    for rule in range(len(failures)):
        if credited[rule]:
            used = rule + 1
    for failure in range(len(failures)):
        if rule_of[failure] != NONE:
            credited[rule_of[failure]] -= 1
        total = novelty[failure]
        for rule in range(used):
            meets = credited[rule] > 0
            for slot in range(CONDITIONS):
                condition = conditions[rule, slot]
                if condition != NONE:
                    feature = np.uint32(condition if condition < len(fresh) else condition - len(fresh))
                    has_it = (failures[failure, feature >> 6] >> np.uint64(feature & 63)) & bits.ONE != 0
                    meets &= has_it == (condition < len(fresh))
            shares[rule] = meets * credited[rule] / exposure[rule] if credited[rule] else 0.0
            total += shares[rule]
        shares[used] = novelty[failure]
        rule = pick(shares[: used + 1], total, rng)
        if rule == used:
            rule = 0
            while credited[rule]:
                rule += 1
            found = bits.members(failures[failure], options.condition)
            for at in range(found):
                options.weight[at] = fresh[options.condition[at]]
            feature = options.condition[pick(options.weight[:found], novelty[failure], rng)]
            for slot in range(CONDITIONS):
                conditions[rule, slot] = NONE if slot else feature
            used, exposure[rule] = max(used, rule + 1), alone[feature]
        rule_of[failure] = rule
        credited[rule] += 1


@compilable
def _reshape(
    rules: _Rules,
    rule: int,
    may_narrow: bool,
    alone: Floats,
    seen: Floats,
    runs: Integers,
    passed: Integers,
    prior: Prior,
    options: Options,
    rng: np.random.Generator,
) -> tuple[int, float]:
    """Draw each of a rule's conditions anew.

    `options` is left with the choices for its feature. Returns how many they are, and the sum of their weights.
    """
    own, credited = rules.conditions[rule], rules.credited[rule]
    condition, weight, exposure, part = options
    faults, doubt = prior
    in_all, in_any = _shared(rules, rule)
    others, found, total = np.empty(len(passed), np.uint64), 0, 0.0
    for slot in range(CONDITIONS - 1, -1, -1):
        if slot and credited < FEWEST_TO_NARROW:
            own[slot] = NONE
            continue
        if slot and (not may_narrow or own[slot] == own[slot - 1] == NONE):
            continue
        found = bits.members(in_all, condition)
        _meeting(own, slot, runs.T, others)
        if slot:
            _seen_by_feature(others, runs, passed, part[: len(seen)])
            found = _further_conditions(options, found, in_any, faults)
            of_main, doubt_of_main = seen[own[0]], doubt[own[0]]
            for at in range(found):
                exposure[at] = _exposure(exposure[at], of_main, doubt_of_main)
        elif _is_one_feature(own):
            for at in range(found):
                weight[at], exposure[at] = faults[condition[at]], alone[condition[at]]
        else:
            for at in range(found):
                feature, every, passes = condition[at], 0, 0
                for word in range(len(others)):
                    every += bits.count_bits(others[word] & runs[word, feature])
                    passes += bits.count_bits(others[word] & runs[word, feature] & passed[word])
                weight[at] = faults[feature]
                exposure[at] = _exposure(_counted(every, passes), seen[feature], doubt[feature])
        total = weigh(options, found, credited)
        chosen = pick(weight[:found], total, rng)
        own[slot], rules.exposure[rule] = NONE if slot and chosen == found - 1 else condition[chosen], exposure[chosen]
    return found, total


@compilable
def _further_conditions(options: Options, found: int, in_any: Integers, faults: Floats) -> int:
    """To the `found` features that a rule may ask for, add those that it may forbid, and last no condition at all.

    `options.spare` holds what each feature has seen of the rule's tests. Each option's `exposure` becomes
    what the rule has seen with it. Returns the number of options.
    """
    condition, weight, kept, part = options
    whole, features = part[0], len(faults)
    for at in range(found):
        weight[at], kept[at] = NARROWING * faults[condition[at]], part[condition[at]]
    for feature in range(features):
        # Written in any case, and kept by counting it: a branch here could not be foreseen.
        end = np.uint32(found)
        condition[end], weight[end], kept[end] = features + feature, NARROWING * faults[feature], whole - part[feature]
        found += (part[feature] > 0) & ((in_any[feature >> 6] >> np.uint64(feature & 63)) & bits.ONE == 0)
    weight[found], kept[found] = 1.0, whole
    return found + 1


@compilable
def _is_one_feature(conditions: Integers) -> bool:
    further = 0
    for slot in range(1, CONDITIONS):
        further += conditions[slot] != NONE
    return further == 0


@compilable
def _shared(rules: _Rules, rule: int) -> tuple[Integers, Integers]:
    """The features that all of a rule's failures have, and those that any has."""
    failures = rules.failures
    in_all, in_any = np.full(failures.shape[1], bits.ALL), np.zeros(failures.shape[1], np.uint64)
    for failure in range(len(failures)):
        if rules.rule_of[failure] == rule:
            for word in range(len(in_any)):
                in_all[word] &= failures[failure, word]
                in_any[word] |= failures[failure, word]
    return in_all, in_any


@compilable
def _meeting(conditions: Integers, ignored: int, sets: Integers, meeting: Integers) -> None:
    """Set `meeting` to the tests that meet all conditions but the `ignored` one. `sets` has a row a feature."""
    features = len(sets)
    for word in range(len(meeting)):
        meeting[word] = sets[0, word]
    for slot in range(CONDITIONS):
        condition = conditions[slot]
        if slot != ignored and condition != NONE:
            for word in range(len(meeting)):
                meeting[word] &= sets[condition, word] if condition < features else ~sets[condition - features, word]


@compilable
def _seen(tests: Integers, passed: Integers) -> float:
    """The exposure from `tests`."""
    every = passes = 0
    for word in range(len(tests)):
        every += bits.count_bits(tests[word])
        passes += bits.count_bits(tests[word] & passed[word])
    return _counted(every, passes)


@compilable
def _seen_by_feature(tests: Integers, runs: Integers, passed: Integers, seen: Floats) -> None:
    """For each feature, the exposure from those of `tests` that have it."""
    # The tests are counted in a word's lower half, and the passes in its upper.
    counts = np.zeros(len(seen), np.int64)
    for word in range(len(tests)):
        every, passes, of_word = tests[word], tests[word] & passed[word], runs[word]
        if every:
            for feature in range(len(seen)):
                has_it = of_word[feature]
                counts[feature] += bits.count_bits(has_it & every) + (bits.count_bits(has_it & passes) << 32)
    for feature in range(len(seen)):
        seen[feature] = _counted(float(np.int32(counts[feature])), float(np.int32(counts[feature] >> 32)))


@compilable
def _counted(tests: float, passes: float) -> float:
    return passes + FAILURE_EXPOSURE * (tests - passes)


@compilable
def _exposure(part: float, seen: float, doubt: float) -> float:
    """Of a rule that keeps `part` of what its feature has `seen`, and is taken to keep as much of its doubt."""
    return LEAST_EXPOSURE + part + doubt * (part + 0.5) / (seen + 0.5)
