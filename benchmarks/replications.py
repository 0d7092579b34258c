"""One RHC sample against one permutation, and the paper's grid against a plain loop."""

import time
from itertools import product

import numpy as np

from benchmarks.measurement import Measurement, seconds, synthetic_pool
from benchmarks.plain_loop import plain_estimate
from relest.sampling.profiles import class_profile
from relest.sampling.replication import replicate
from relest.sampling.settings import RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique, builtin
from relest.seeds import stream

POOLS = (9000, 6800, 7000, 7000)
TECHNIQUES = ("srs", "stratified", "rhc", "sde")
PROFILES, BUDGETS, REPLICATIONS = 3, range(100, 900, 100), 100
LOOPED = 2
"""The plain loop runs this many of each scenario's replications, and its time is scaled up."""


def measure() -> list[Measurement]:
    return [_one_sample(), *_grid()]


def _one_sample() -> Measurement:
    population, failed = synthetic_pool(4000)
    rhc = build_technique(TechniqueSettings(name="rhc", selector="rhc", allocation="whole"), RoundSettings())
    rng, count = stream("benchmark"), 100

    def permute() -> None:
        for _ in range(count):
            rng.permutation(4000)

    # In turns, so that a change in the machine's speed meets both.
    turns = [(seconds(lambda: rhc.run(population, failed.take, 800, count, rng)), seconds(permute)) for _ in range(100)]
    ours, baseline = np.min(turns, axis=0)
    item = "One RHC sample of 800 from 4,000, against one permutation"
    return Measurement(item, 1e6 * ours / count, 1e6 * baseline / count, "µs", "0.5 or more")


def _grid() -> list[Measurement]:
    ours = baseline = 0.0
    for (number, size), profile in product(enumerate(POOLS), range(PROFILES)):
        population, failed = synthetic_pool(size)
        population = population.with_profile(class_profile(population, stream(number, profile)))
        for name, budget in product(TECHNIQUES, BUDGETS):
            rng, start = stream(number, profile, name, budget), time.process_time()
            replicate(builtin(name), population, failed, budget, REPLICATIONS, rng)
            middle = time.process_time()
            estimates = [plain_estimate(name, population, failed, budget, rng) for _ in range(LOOPED)]
            baseline += (time.process_time() - middle) * REPLICATIONS / LOOPED
            ours += middle - start
            assert np.isfinite(estimates).all()
    return [Measurement("384 scenarios × 100, against a plain loop", ours, baseline, "s of CPU", "10 or more; 30 s")]
