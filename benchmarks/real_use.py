"""The guarantees for a usage log, varying outcomes, scores and two releases: their risks, and the tests they take."""

import resource
import time
from collections.abc import Callable, Iterator

import numpy as np

import relest
from benchmarks.measurement import Measurement
from relest.seeds import stream

SIZE, RUNS = 20_000, 200
POOL = relest.Population.of(range(SIZE))


def measure() -> Iterator[Measurement]:
    yield from _logs()
    yield from _varying()
    yield from _scores()
    yield from _releases()
    yield from _a_million()


def _passes(item: str, passed: Callable[[int], bool], runs: int = RUNS) -> Measurement:
    return Measurement(
        f"{item}: passed, of {runs}", 100 * sum(map(passed, range(runs))) / runs, None, "%", "at most 5%"
    )


def _logs() -> Iterator[Measurement]:
    failed = np.arange(2000) < 101
    for by, size in (("test", 1), ("class", 40), ("domain", 400)):

        def logged(events: int, seed: int, size: int = size) -> relest.Population:
            counts = stream("log", events, size, seed).multinomial(events, np.full(2000 // size, size / 2000))
            groups = np.arange(2000) // size
            return relest.Population.of(
                range(2000), classes=groups, probability=np.repeat(counts / size, size), sampled=True
            )

        for events in (200, 10_000):

            def passed(seed: int, events: int = events) -> bool:
                return relest.certify(
                    logged(events, seed), 3000, failed.__getitem__, target=0.95, seed=seed
                ).demonstrates(0.95)

            yield _passes(f"{events:,} events by {by}, Φ = 0.0505 against 0.95", passed)
            found = [relest.assess(logged(events, seed), 150, failed.__getitem__, seed=seed) for seed in range(RUNS)]
            covered = np.mean([one.lower <= 1 - failed.mean() <= one.upper for one in found])
            yield Measurement(f"{events:,} events by {by}: assess covers", 100 * covered, None, "%", "93%")
    clean = relest.certify(logged(1000, 0), 1000, lambda _: False, target=0.99)
    yield Measurement("A log: a clean program shows 0.99 in", clean.tests_run, None, "events", "400")


def _varying() -> Iterator[Measurement]:
    chances, pool = np.linspace(0, 0.101, 50), relest.Population.of(range(50))

    def passed(seed: int) -> bool:
        rng = stream("varying", seed)
        found = relest.certify(
            pool, 3000, lambda test: rng.random() < chances[test], target=0.95, seed=seed, varying=True
        )
        return found.demonstrates(0.95)

    yield _passes("Varying, Φ = 0.0505 against 0.95", passed, 3 * RUNS)
    clean = relest.certify(pool, 1000, lambda _: False, target=0.99, varying=True)
    yield Measurement("Varying: a clean program shows 0.99 in", clean.tests_run, None, "runs", "400")


def _scores() -> Iterator[Measurement]:
    def scored(failed: np.ndarray) -> dict[str, relest.Population]:
        rng = stream("scores", int(failed.sum()))
        flag = failed ^ (rng.random(SIZE) < 0.05)
        kinds = {
            "a flag right 95% of the time": flag,
            "useless": rng.normal(size=SIZE),
            "reversed": ~flag,
            "constant": np.ones(SIZE),
        }
        return {kind: POOL.with_scores(scores) for kind, scores in kinds.items()}

    def run(pool: relest.Population, failed: np.ndarray, seed: int) -> relest.Assessment:
        return relest.certify(pool, 2000, failed.__getitem__, target=0.95, seed=seed)

    good, short = np.arange(SIZE) < 600, np.arange(SIZE) < 1001
    unscored = float(np.median([run(POOL, good, seed).tests_run for seed in range(RUNS)]))
    for kind, pool in scored(good).items():
        tests = float(np.median([run(pool, good, seed).tests_run for seed in range(RUNS)]))
        yield Measurement(f"Scores, {kind}, Φ = 0.03 against 0.95: median", tests, unscored, "tests", "")
    for kind, pool in scored(short).items():
        yield _passes(f"Scores, {kind}, Φ = 0.05005", lambda seed, pool=pool: run(pool, short, seed).demonstrates(0.95))


def _releases() -> Iterator[Measurement]:
    old, new = np.arange(SIZE) < 1000, (np.arange(SIZE) >= 100) & (np.arange(SIZE) < 1300)

    def run(new: np.ndarray, seed: int) -> relest.Difference:
        return relest.compare(POOL, 3000, old.__getitem__, new.__getitem__, margin=0.01, seed=seed)

    yield _passes("A release at the margin of 0.01", lambda seed: run(new, seed).demonstrated, 3 * RUNS)
    yield Measurement("Shared failures, Φ = 0.05: within 0.01 in", run(old, 1).tests_run, None, "tests", "400")


def _a_million() -> Iterator[Measurement]:
    rng = stream("million")
    scores = rng.normal(size=(10**6, 3))
    failed = scores[:, 0] + rng.normal(size=10**6) > 3.6
    plain = relest.Population.of(range(10**6))
    sampled = relest.Population.of(range(10**6), probability=rng.poisson(1, 10**6), sampled=True)
    fails = failed.__getitem__
    for kind, run in {
        "scores": lambda: relest.certify(plain.with_scores(scores), 2000, fails, target=0.99),
        "a log": lambda: relest.certify(sampled, 2000, fails, target=0.99),
        "varying": lambda: relest.certify(plain, 2000, fails, target=0.99, varying=True),
        "compare": lambda: relest.compare(plain, 2000, fails, fails, margin=0.01),
    }.items():
        start, tests = time.perf_counter(), run().tests_run
        yield Measurement(
            f"A million tests, {kind}: a draw", 1000 * (time.perf_counter() - start) / tests, None, "ms", "10"
        )
    yield Measurement(
        "A million tests: peak", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, None, "MB", "2,000"
    )
