"""Compile the samplers once, so that parallel jobs do not each do it: `python -m relest.sampling.precompile`."""

from collections.abc import Iterable

import numpy as np

from relest.sampling.population import Population
from relest.sampling.settings import RoundSettings, TechniqueSettings, plug_ins
from relest.sampling.techniques import build_technique


def precompile(selectors: Iterable[str]) -> None:
    population = Population.of(range(60), classes=np.arange(60) % 2, features=np.arange(60)[:, None] % [2, 3] == 0)
    for name in selectors:
        if not name.endswith(".py"):
            technique = build_technique(TechniqueSettings(name=name, selector=name), RoundSettings())
            technique.run(population, lambda tests: tests % 2 == 0, 40, 2, np.random.default_rng(0))


if __name__ == "__main__":
    precompile([*plug_ins("selectors"), *plug_ins("whole")])
