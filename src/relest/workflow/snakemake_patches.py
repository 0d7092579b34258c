"""Workarounds for Snakemake 9.27. Each leaves alone a release that lacks the part which it changes."""

import shlex
import sys
from typing import Any

SECONDS_BETWEEN_MEMORY_SAMPLES = 2
# Snakemake's default for --max-jobs-per-timespan: so many jobs in so many seconds.
DEFAULT_RATE_LIMIT = (100, 1)


def patch_snakemake() -> None:
    _sample_memory_less_often()
    if shlex.quote(sys.executable) != sys.executable:
        _quote_interpreter()


def lift_default_rate_limit(scheduler: Any) -> None:
    """Under a rate limit, each finished job adds a pass of the scheduler a second for good.

    No flag turns the limit off. Our jobs are too few to need the default one, and a user's own limit stays.
    """
    limit = getattr(scheduler, "job_rate_limiter", None)
    if (getattr(limit, "max_jobs", None), getattr(limit, "timespan", None)) == DEFAULT_RATE_LIMIT:
        scheduler.job_rate_limiter = None


def _sample_memory_less_often() -> None:
    """For logs/times/, each job's memory maps are read twice a second, which takes 2% of a study's time."""
    try:
        from snakemake import benchmark
    except ImportError:
        return
    if hasattr(benchmark, "BENCHMARK_INTERVAL_SHORT"):
        benchmark.BENCHMARK_INTERVAL_SHORT = SECONDS_BETWEEN_MEMORY_SAMPLES


def _quote_interpreter() -> None:
    """Python's path goes into a shell command unquoted, which fails if it has a space. This method is private."""
    try:
        from snakemake.script import PythonScript

        execute = PythonScript._execute_cmd
    except (ImportError, AttributeError):
        return

    def quoted(script: Any, *arguments: Any, **values: Any) -> Any:
        patched = [part.replace("{py_exec} ", "{py_exec:q} ") if isinstance(part, str) else part for part in arguments]
        return execute(script, *patched, **values)

    PythonScript._execute_cmd = quoted
