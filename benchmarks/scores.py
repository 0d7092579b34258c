"""What scores are worth to the default technique, at 400 tests.

RELEST_DEEPSAMPLE may name a folder with files such as modelD_final.csv from dessertlab/DeepSample. Without it the
classifier is simulated.
"""

import os
import resource
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.special import expit

import relest
from benchmarks.measurement import Measurement, synthetic_pool
from relest.arrays import Flags, Floats
from relest.files.tables import read_frame
from relest.sampling.precompile import precompile
from relest.sampling.replication import Summary, replicate
from relest.sampling.techniques import builtin
from relest.seeds import stream

BUDGET, REPLICATIONS = 400, 4000


def measure() -> Iterator[Measurement]:
    precompile(["learning"])
    yield from of_classifiers()
    yield from of_kinds()
    yield from of_a_million()


def classifiers() -> Iterator[tuple[str, Floats, Flags]]:
    if folder := os.environ.get("RELEST_DEEPSAMPLE"):
        if not (files := sorted(Path(folder).glob("model*_final.csv"))):
            raise SystemExit(f"{folder} has no file such as modelD_final.csv.")
        for file in files:
            rows = read_frame(file)
            yield file.stem, rows[["confidence", "dsa", "lsa"]].to_numpy(float), (rows["outcome"] == "Fail").to_numpy()
    else:
        rng = stream("classifier")
        hardness = rng.normal(size=15_000)
        scores = hardness[:, None] * [-1, 1, 1] + rng.normal(size=(15_000, 3)) * [0.5, 1, 2]
        yield "A simulated classifier", scores, rng.random(15_000) < expit(2.5 * hardness - 1.5)


def _replicated(population: relest.Population, failed: Flags, name: str) -> Summary:
    return replicate(builtin("learning"), population, failed, BUDGET, REPLICATIONS, stream("scores", name))


def of_classifiers() -> Iterator[Measurement]:
    ratios = []
    for name, scores, failed in classifiers():
        population = relest.Population.of(range(len(failed)), scores=scores)
        found = _replicated(population, failed, name)
        plain = replicate(builtin("operational"), population, failed, BUDGET, REPLICATIONS, stream("plain", name))
        ratios.append(found.mse / (failed.var() / BUDGET))
        yield Measurement(f"{name}: mean squared error ÷ operational testing's", ratios[-1], None, "", "")
        yield Measurement(f"{name}: width ÷ operational testing's", found.width / plain.width, None, "", "")
        yield Measurement(f"{name}: coverage", found.coverage, None, "", "0.95")
    yield Measurement("The errors' geometric mean", float(np.exp(np.log(ratios).mean())), None, "", "0.66")


def of_kinds() -> Iterator[Measurement]:
    """On a pool with classes and an uneven profile."""
    (population, failed), rng = synthetic_pool(5000), stream("kinds")
    good = 2 * failed + rng.normal(size=5000)
    kinds = {
        "good": good,
        "reversed and heavy-tailed": -np.exp(10 * good),
        "a flag that is right 95% of the time": failed ^ (rng.random(5000) < 0.05),
        "a flag that misses a tenth of the failures": failed & (rng.random(5000) < 0.9),
        "one good among four useless": np.column_stack([rng.normal(size=(5000, 4)), good]),
        "useless": rng.normal(size=5000),
        "five useless": rng.normal(size=(5000, 5)),
    }
    without = _replicated(population, failed, "none").mse
    for name, scores in kinds.items():
        found = _replicated(population.with_scores(scores), failed, name)
        target = "1.15" if "good" not in name and "useless" in name else ""
        yield Measurement(f"Scores, {name}: error ÷ that without scores", found.mse / without, None, "", target)
        yield Measurement(f"Scores, {name}: coverage", found.coverage, None, "", "0.95")


def of_a_million() -> Iterator[Measurement]:
    population, failed = synthetic_pool(10**6)
    population = population.with_scores(failed[:, None] + stream("million").normal(size=(10**6, 3)))
    start = time.process_time()
    relest.assess(population, BUDGET, lambda test: bool(failed[test]))
    each = 1000 * (time.process_time() - start) / BUDGET
    yield Measurement("A million tests with three scores: CPU a draw", each, None, "ms", "10 ms")
    yield Measurement("The most memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, None, "MB", "2,000")
