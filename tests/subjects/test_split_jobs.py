"""Preparing a subject in three jobs, sharing out its versions, and the audit of a reused process."""

import platform
import shutil
from dataclasses import replace

import numpy as np
import pytest
from support.pipeline import measure
from support.places import ROOT
from support.programs import write_subject

from relest.errors import InputError
from relest.execution.result import Result, Status
from relest.subjects.pipeline.matrix import versions_to_run
from relest.subjects.pipeline.prepared import Prepared
from relest.subjects.pipeline.probing import ProbeFindings, ProbeRun
from relest.subjects.pipeline.shards import shard_of
from relest.subjects.running.baseline import Baseline
from relest.workflow.handover import take_over
from relest.workflow.stages import build_subject, finish_subject, probe_subject, run_baseline, run_shard


def test_three_jobs_and_two_shares_give_the_results_of_one(tmp_path):
    subject = shutil.copytree(ROOT / "subjects" / "triangle", tmp_path / "triangle")
    described = subject / "subject.yaml"
    described.write_text(described.read_text().replace("size: 2000", "size: 400"))
    whole = measure(subject, tmp_path / "whole")
    built, prepared, probes, *shards = (tmp_path / "work" / name for name in ("built", "prepared", "probes", "1", "2"))
    build_subject({"path": str(subject)}, {}, built)
    probe_subject(built, probes)
    run_baseline(built, prepared)
    for number, shard in enumerate(shards, 1):
        run_shard(prepared, number, len(shards), shard, probes)
    finish_subject(prepared, shards, tmp_path / "results", probes)
    assert whole.facts["skipped_runs"] > 0
    for name in ("fault_matrix.csv", "hints.csv", "subject.json"):
        assert (tmp_path / "results" / name).read_text() == (tmp_path / "whole" / "results" / name).read_text()

    # The assessed program, which every test reaches here, gets a shard to itself.
    loaded = take_over(prepared, Prepared)
    assessed = replace(loaded.versions[0], name="assessed", injected=())
    reach = {fault.name: np.zeros(1, dtype=bool) for fault in loaded.injected}
    loaded, versions = replace(loaded, probes=ProbeFindings(reach)), [*versions_to_run(loaded)[:2], assessed]
    assert [shard_of(loaded, versions, shard, 2) for shard in (1, 2)] == [versions[2:], versions[:2]]


def test_a_test_that_the_probes_disturb_reaches_every_fault():
    runs = [Result(Status.PASSED, digest=digest) for digest in (b"a", b"b", b"c")]
    probed = ProbeRun(ProbeFindings({"f1": np.array([True, False, False])}), [runs[0], runs[1], runs[0]])
    assert probed.findings(Baseline(runs, [0, 1, 2], [])).reach["f1"].tolist() == [True, False, True]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="processes are reused only on x86-64")
def test_a_version_that_can_tell_a_reused_process_runs_in_forks(tmp_path, capsys):
    spy = r"""
    #include <stdio.h>
    #include <string.h>
    int main(int argc, char **argv) {
        char line[200];
        FILE *status = fopen(argv[2], "r");
        while (LOOKS && fgets(line, sizeof line, status))
            if (!strncmp(line, "SigCgt", 6) && strpbrk(line, "1248")) puts("a signal is caught");
        puts(LOOKS && !strcmp(argv[1], "7") ? "wrong" : argv[1]);
    }
    """
    files = {"source/clamp.c": spy.replace("LOOKS", "0"), "faulty/a/clamp.c": spy.replace("LOOKS", "1")}
    files["tests.txt"] = "".join(f"{number} /proc/self/status\n" for number in range(1, 31))
    results = measure(write_subject(tmp_path / "s", files, faults={"folders": "faulty"}), tmp_path)
    assert (results.failing, results.facts["unstable_versions"]) == ({"a": {7}}, [])
    assert "in a process of its own" in capsys.readouterr().err


@pytest.mark.skipif(platform.machine() != "x86_64", reason="processes are reused only on x86-64")
def test_a_version_that_hangs_only_in_forks_does_not_pass_its_audit(tmp_path):
    spy = r"""
    #include <stdio.h>
    #include <string.h>
    int main(int argc, char **argv) {
        char line[200];
        FILE *status = fopen(argv[2], "r");
        while (LOOKS && fgets(line, sizeof line, status))
            while (!strncmp(line, "SigCgt", 6) && !strpbrk(line, "1248")) continue;
        puts(argv[1]);
    }
    """
    files = {"source/clamp.c": spy.replace("LOOKS", "0"), "faulty/a/clamp.c": spy.replace("LOOKS", "1")}
    files["tests.txt"] = "".join(f"{number} /proc/self/status\n" for number in range(1, 31))
    limits = {"seconds": 0.1, "hang_seconds": 0.1}
    subject = write_subject(tmp_path / "s", files, faults={"folders": "faulty"}, limits=limits)
    with pytest.raises(InputError, match=r"no faulty version can be run.*timed out"):
        measure(subject, tmp_path)
