"""What judging the whole sample in one batch costs in precision, on made-up pools. docs/judging.md has the figures."""

import numpy as np

from relest.sampling import intervals
from relest.sampling.population import Population
from relest.sampling.whole.learning import Learning

SIZE, BUDGET, REPLICATIONS = 5000, 200, 1000


def main() -> None:
    rng = np.random.default_rng(1)
    failed = rng.random(SIZE) < 0.1
    plain = Population.of(range(SIZE))
    pools = {
        "no scores": plain,
        "weak scores": plain.with_scores(failed + rng.normal(size=SIZE)),
        "strong scores": plain.with_scores(2.5 * failed + rng.normal(size=SIZE)),
    }
    print("pool, batch, root mean squared error, interval's width, coverage")
    for name, pool in pools.items():
        for size in (20, BUDGET):
            sample = Learning(size).run(pool, failed.__getitem__, BUDGET, REPLICATIONS, np.random.default_rng(2))
            lower, upper, _ = intervals.limits(sample, pool.probability, 0.95)
            error = np.sqrt(np.mean((sample.failure_probability - failed.mean()) ** 2))
            covers = (lower <= 1 - failed.mean()) & (1 - failed.mean() <= upper)
            print(f"{name}, {size}, {error:.4f}, {np.mean(upper - lower):.4f}, {covers.mean():.3f}", flush=True)


if __name__ == "__main__":
    main()
