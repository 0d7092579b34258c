"""The technique `learning`: it finds out in which classes and at which scores failures lie, and draws more there."""

import sys
from dataclasses import dataclass

import numpy as np

from relest.sampling.blocks import Round, sample_blocks
from relest.sampling.population import Population
from relest.sampling.sample import RunTests, Sample
from relest.sampling.score_guide import guide_of

_SCORED_AT_ONCE = 2**20


@dataclass(frozen=True)
class Learning:
    round_size: int = 20
    with_replacement = False

    def most_at_once(self, population: Population) -> int:
        return sys.maxsize if population.scores is None else max(1, _SCORED_AT_ONCE // population.size)

    def run(
        self,
        population: Population,
        run_tests: RunTests,
        budget: int,
        replications: int,
        rng: np.random.Generator,
    ) -> Sample:
        guide = guide_of(population, replications)
        counts = [min(self.round_size, budget - spent) for spent in range(0, budget, self.round_size)]
        return sample_blocks(
            guide.lineup, guide, [Round(count, count) for count in counts], run_tests, replications, rng
        )


technique = Learning()
