"""A run on an instrumented build in place of the correct version's second."""

from collections import Counter
from dataclasses import replace

import pytest
from support.programs import write_subject

from relest.config.subjects import SubjectEntry
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.subjects.coverage import traces
from relest.subjects.coverage.measure import CoverageRun
from relest.subjects.pipeline.prepared import build, prepare_built
from relest.subjects.running import baseline

SOURCE = r"""
#include <stdio.h>
#include <time.h>
extern char etext, __executable_start;
int main(int argc, char **argv) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    while (*argv[1] == 'h') continue;
    printf("%ld", *argv[1] == 's' ? &etext - &__executable_start : *argv[1] == 'c' ? now.tv_nsec : 0);
}
"""


def built(folder, tests, **keys):
    files = {"source/clamp.c": SOURCE, "faulty/a/clamp.c": SOURCE + ";", "tests.txt": "\n".join(tests) + "\n"}
    subject = write_subject(folder / "s", files, faults={"folders": "faulty"}, **keys)
    return build(load_subject(SubjectEntry(path=str(subject)), folder), folder / "work", ExecutionSettings())


@pytest.fixture
def plain_reruns(monkeypatch):
    counts, judge_again = Counter(), baseline.judge_again
    monkeypatch.setattr(
        baseline, "judge_again", lambda *given, **named: counts.update(given[2]) or judge_again(*given, **named)
    )
    return counts


@pytest.mark.parametrize("probed_apart", [False, True], ids=["probes", "coverage"])
@pytest.mark.parametrize(
    ("tests", "reruns", "kept"),
    [(["plain", "size"], {1: 3}, [0, 1]), (["plain", "size", "clock"], {0: 1, 1: 4, 2: 2}, [0, 1])],
    ids=["steady", "flaky"],
)
def test_it_stands_in_only_while_no_test_is_flaky(tmp_path, plain_reruns, probed_apart, tests, reruns, kept):
    prepared = prepare_built(built(tmp_path, tests), probed_apart=probed_apart)
    assert prepared.probes.line_coverage == (None if probed_apart else 1)
    assert (plain_reruns, prepared.baseline.kept) == (reruns, kept)


def test_a_build_that_disturbs_many_tests_costs_one_plain_run(tmp_path, plain_reruns):
    prepared = prepare_built(built(tmp_path, ["plain", *(f"size{number}" for number in range(60))]))
    assert plain_reruns == dict.fromkeys(range(61), 1) and len(prepared.baseline.kept) == 61


def test_a_run_past_the_plain_time_limit_agrees_with_none(tmp_path, plain_reruns):
    subject = built(tmp_path, ["plain", "plain too"])
    runs = CoverageRun(subject.workspace, subject.harness.pool, subject.harness.settings).coverage().runs
    assert any(run.seconds > 0 for run in runs)
    baseline.measure_baseline(
        subject.harness, subject.workspace.correct, lambda: [runs[0], replace(runs[1], seconds=3)]
    )
    assert plain_reruns == {1: 3}


def test_a_large_batch_may_hold_as_many_hangs_as_small_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(traces, "_TESTS_A_HANG_LIMIT", 20)
    tests = [f"{'hang' if number % 20 == 19 else 'plain'}{number}" for number in range(80)]
    subject = built(tmp_path, tests, limits={"seconds": 0.02, "hang_seconds": 1})
    coverage = CoverageRun(subject.workspace, subject.harness.pool, subject.harness.settings).coverage()
    assert coverage.rows.any(axis=1).tolist() == [test.startswith("plain") for test in tests]
