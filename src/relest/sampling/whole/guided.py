"""The technique `guided`: the blocks of `learning`, steered by what the tests' features say of the failures."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.errors import InputError
from relest.sampling.blocks import LEVELS, Guidance, Lineup, Round, sample_blocks
from relest.sampling.class_guide import trust_of
from relest.sampling.compiled import compiled
from relest.sampling.guide.index import FeatureIndex, index_of
from relest.sampling.guide.model import Models
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.score_guide import guide_of
from relest.sampling.whole.learning import Learning

FIRST_TRUST = {"related": 0.8, "unknown": 0.15, "unrelated": 0.05}
"""The prior probability that the features foretell failures better than the classes do, by how they relate to those."""
FIRST_LEVEL, LEVELS_AN_E_FOLD = 0.05, 2
"""Tests are sorted by θ in steps of this width. Those below FIRST_LEVEL count as alike."""
_MOST_AT_ONCE, _CELLS_AT_ONCE = 50, 2**21
_RANGES = {
    "first_round": (1, 10**7),
    "floor": (0.001, 1),
    "most_trust": (0, 1),
    "round_growth": (1, 10),
    "late_weight": (0, 2),
    "sure_discount": (0, 0.999),
    "size_power": (0, 2),
}

# A hazard is looked up by the first 12 bits of its 32-bit float: eight steps to each doubling.
_SHIFT = 20
_FAILS = -np.expm1(-((np.arange(2040, dtype=np.uint32) << _SHIFT) + (1 << _SHIFT - 1)).view(np.float32).astype(float))
_LEVEL = np.clip(np.floor(LEVELS_AN_E_FOLD * np.log(_FAILS / FIRST_LEVEL)) + 1, 0, LEVELS - 1).astype(np.uint8)


@dataclass(frozen=True)
class Guided:
    first_round: int = 20
    floor: float = 0.5
    """This share of the model's sizes follows the profile alone. The interval must allow for failures where the
    fewest tests go, so a lower floor widens it."""
    most_trust: float = 0.9
    """The classes always keep a say, which bounds the harm of features that mislead."""
    round_growth: float = 1.15
    late_weight: float = 0.25
    """A test stands for more of the pool the more is known: in proportion to the tests so far, to this power."""
    sure_discount: float = 0.88
    size_power: float = 0.82
    """A test that fails with the chance θ has the size (θ(1 − sure_discount × θ))^size_power."""
    with_replacement = False

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = getattr(self, name)
            if not (isinstance(value, Real) and least <= float(value) <= most):
                raise InputError(f"guided: `{name}` is {value!r}. Give a number from {least:,} to {most:,}.")

    def most_at_once(self, population: Population) -> int:
        return max(1, min(_MOST_AT_ONCE, _CELLS_AT_ONCE // population.size))

    def run(
        self,
        population: Population,
        run_tests: RunTests,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> Sample:
        if population.features is None:
            return Learning(self.first_round).run(population, run_tests, budget, replications, rng)
        index, size = index_of(population), population.size
        lineup = Lineup(
            index.order, population.probability[index.order], np.ones(size), np.arange(size, dtype=np.uint32)
        )
        guide = _FeatureGuide(self, population, index, budget, replications, rng)
        rounds = self._rounds(budget, self.late_weight if index.relation == "related" else 0)
        return sample_blocks(lineup, guide, rounds, run_tests, replications, rng)

    def _rounds(self, budget: int, late_weight: float) -> list[Round]:
        rounds, spent, wanted = [], 0, float(self.first_round)
        while spent < budget:
            count = min(int(wanted), budget - spent)
            rounds.append(Round(count, count * (self.first_round + spent + count / 2) ** late_weight))
            spent, wanted = spent + count, wanted * self.round_growth
        return rounds


class _FeatureGuide:
    """Follows the features as far as they have foretold the outcomes better than the classes, and else `learning`."""

    def __init__(
        self,
        settings: Guided,
        population: Population,
        index: FeatureIndex,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> None:
        self._floor, self._most_trust = float(settings.floor), settings.most_trust
        self._size_of = (_FAILS * (1 - settings.sure_discount * _FAILS)) ** settings.size_power
        self._by_class = guide_of(population, replications, index.order)
        if index.relation == "unrelated":
            # Such features must earn their trust by themselves, not by the classes in their model.
            index = index.without_classes
        self._models = Models(index, self._by_class.lineup.probability, budget, replications, rng)
        trust = FIRST_TRUST[index.relation]
        self._log_odds = np.full(replications, np.log(trust / (1 - trust)))
        self._hazards = self._models.hazards()

    def guidance(self) -> Guidance:
        trust, lineup = self._most_trust * trust_of(self._log_odds), self._by_class.lineup
        hazards, by_class = self._hazards.view(np.uint32), self._by_class.guidance()
        lift, level = _blend(hazards, trust, self._floor, lineup, by_class, self._size_of, _LEVEL)
        return Guidance(self._floor, lift, level)

    def learn(self, places: Integers, failed: Flags) -> None:
        hazard = np.take_along_axis(self._hazards, places, 1).astype(float)
        # Only where the round's failures fell counts, not how many there were.
        by_features, by_class = (_shares(chances) for chances in (-np.expm1(-hazard), self._by_class.chances(places)))
        self._log_odds += (failed * np.log(by_features / by_class)).sum(axis=1)
        self._by_class.learn(places, failed)
        self._models.learn(places, failed)
        self._hazards = self._models.hazards()


def _shares(chances: Floats) -> Floats:
    kept = np.clip(chances, 1e-4, 1)
    return kept / kept.sum(axis=1, keepdims=True)


@compiled
def _blend(
    hazards: Integers,
    trust: Floats,
    floor: float,
    lineup: Lineup,
    by_class: Guidance,
    size_of: Floats,
    level_of: Integers,
) -> tuple[Floats, Integers]:
    """Each place's lift and level, from the bits of its hazard.

    Tests keep the order that classes and scores give them unless the features have the larger say.
    """
    replications, places = hazards.shape
    lift, level = np.empty((replications, places)), np.zeros((replications, places), np.uint8)
    probability, tilt, group = lineup.probability, lineup.tilt, lineup.group
    for row in range(replications):
        steps, own, of_class, total = hazards[row], lift[row], by_class.lift[row], 0.0
        for place in range(places):
            own[place] = size_of[steps[place] >> _SHIFT]
            total += own[place] * probability[place]
        scale = trust[row] * (1 - floor) / total
        for place in range(places):
            plain = by_class.floor - floor + of_class[group[place]] * tilt[place]
            own[place] = scale * own[place] + (1 - trust[row]) * plain
        if trust[row] > 0.5:
            for place in range(places):
                level[row, place] = level_of[steps[place] >> _SHIFT]
        else:
            for place in range(places):
                level[row, place] = by_class.level[row, group[place]]
    return lift, level


technique = Guided()
