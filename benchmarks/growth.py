"""Ten times the pool, ten times the replications, a million tests, and input past a limit."""

import tempfile
from pathlib import Path

from benchmarks.measurement import Measurement, seconds, synthetic_pool
from benchmarks.workflow import job_records, run_workflow
from relest.config.subject_file import TslPool
from relest.errors import InputError
from relest.files.tables import write_csv
from relest.sampling.replication import replicate
from relest.sampling.settings import LEARNING
from relest.sampling.techniques import builtin
from relest.seeds import stream
from relest.subjects.pools.tsl.pool import generate_pool

TECHNIQUES = ("operational", "srs", "stratified", "rhc", "sde", LEARNING)


def measure() -> list[Measurement]:
    base = _sampling(7000, 100)
    with tempfile.TemporaryDirectory() as temporary:
        return [
            Measurement(
                "Ten times the pool, against ten times the time", _sampling(70_000, 100), 10 * base, "s", "1 or more"
            ),
            Measurement("Ten times the replications, likewise", _sampling(7000, 1000), 10 * base, "s", "1 or more"),
            *_million(Path(temporary)),
            Measurement(
                "Refusing a spec of 10¹² frames", seconds(lambda: _refuse(Path(temporary))), None, "s", "seconds"
            ),
        ]


def _sampling(size: int, replications: int) -> float:
    population, failed = synthetic_pool(size)
    samplers = [builtin(name) for name in TECHNIQUES]
    return seconds(lambda: [replicate(one, population, failed, 500, replications, stream(1)) for one in samplers], 3)


def _million(folder: Path) -> list[Measurement]:
    population, failed = synthetic_pool(10**6)
    columns = (population.domain, population.test_class, population.probability, failed.astype(int))
    rows = zip(population.tests, *(column.tolist() for column in columns), strict=True)
    write_csv(folder / "million.csv", ["test", "domain", "class", "probability", "failed"], rows)
    taken = run_workflow(folder, {"subjects": ["million.csv"], "budgets": [200, 800]})
    return [
        Measurement("All five studies on a table of a million tests, two budgets", taken, None, "s", "it runs"),
        Measurement("Its largest job", max(job_records(folder, "max_rss").values()), None, "MB", "2,000 MB"),
    ]


def _refuse(folder: Path) -> None:
    choices = "".join(f"  choice{number}.\n" for number in range(10))
    (folder / "huge.tsl").write_text("".join(f"Category{number}:\n{choices}" for number in range(12)))
    (folder / "generator.py").write_text("def make_test(frame, rng): ...\n")
    try:
        generate_pool(TslPool(spec="huge.tsl", generator="generator.py", size=10, domain="Category0"), folder, folder)
    except InputError as refusal:
        if "frames" in str(refusal):
            return
    raise AssertionError("the spec was not refused for its size")
