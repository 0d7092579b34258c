"""Every built-in technique's coverage on 200 hard pools, and the error of `learning` on them."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.measurement import Measurement
from relest.sampling.hard_pools import FEATURES, HardPool, hard_pool, with_features
from relest.sampling.replication import Summary, replicate
from relest.sampling.settings import BUILT_IN, GUIDED, LEARNING, RoundSettings, TechniqueSettings
from relest.sampling.techniques import build_technique, oracle_failure_rates
from relest.seeds import stream

# The intervals and `learning` were built on the draw 1, which the tests use.
DRAW, POOLS, LARGEST = 2, 200, 3000
FIRST_LOOK, SECOND_LOOK = 200, 2000
"""Replications: of every pool, and afresh of those that fall short at the first look."""
TECHNIQUES = [(name, kind) for name in BUILT_IN for kind in (FEATURES if name == GUIDED else [None])]


def measure() -> Iterator[Measurement]:
    with ProcessPoolExecutor() as processes:
        for name, features in TECHNIQUES:
            worst, pool = min(processes.map(partial(_margin, name, features), range(POOLS), chunksize=5))
            item = f"`{name}`: lowest coverage less its promise ({pool})"
            yield Measurement(item, 100 * worst, None, "points", "−2 or more")
        worst, pool = max(processes.map(_relative_error, range(POOLS), chunksize=5))
        yield Measurement(f"`learning`: highest error over operational testing's ({pool})", worst, None, "", "1.2")


def _replicate(name: str, pool: HardPool, replications: int) -> Summary:
    truth = oracle_failure_rates(pool.population, pool.failed)
    technique = build_technique(TechniqueSettings.model_validate(name), RoundSettings(), truth)
    rng = stream(name, pool.description, replications)
    return replicate(
        technique, pool.population, pool.failed, pool.budget, replications, rng, confidence=pool.confidence
    )


def _margin(name: str, features: str | None, number: int) -> tuple[float, str]:
    pool = hard_pool(DRAW, number, largest=LARGEST)
    pool = with_features(pool, features) if features else pool
    for replications in (FIRST_LOOK, SECOND_LOOK):
        found = _replicate(name, pool, replications)
        coverage = min(found.coverage, found.bound_coverage)
        if coverage >= pool.confidence:
            break
    return coverage - pool.confidence, pool.description


def _relative_error(number: int) -> tuple[float, str]:
    """The replications grow until the figure is clearly below the target, or known to a tenth."""
    pool = hard_pool(DRAW, number, largest=LARGEST, likelihood="absent")
    operational = pool.failure_probability * (1 - pool.failure_probability) / pool.budget
    for replications in (FIRST_LOOK, SECOND_LOOK, 20 * SECOND_LOOK):
        found = _replicate(LEARNING, pool, replications)
        met_failures = found.failures_found * replications >= 100
        if met_failures and found.mse + 3 * found.mse_se <= operational:
            break
        if met_failures and found.mse_se <= 0.035 * found.mse:
            break
    return found.mse / operational, pool.description
