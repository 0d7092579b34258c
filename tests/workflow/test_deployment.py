"""The workflow as a module, on a cluster, and with configs as people save them."""

import re
import subprocess

import pytest
from support.places import ROOT
from support.programs import write_subject
from support.study import SNAKEMAKE, rows, rules_run, snakemake, table_text

from relest.cli.run import snakemake_arguments
from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.files.settings import read_yaml
from relest.workflow.catalogue import Catalogue
from relest.workflow.job_sizes import shard_count

MODULE = f"""
configfile: "config/config.yaml"

module relest:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: config
    prefix: "reliability"

use rule * from relest as relest_*
"""


def run(folder, *command):
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_as_a_module_it_finds_its_defaults_and_the_bundled_subjects(tmp_path):
    write_subject(tmp_path / "tool", source={"archive": {"file": "tool.tar.gz", "sha256": "a" * 64}})
    for folder in ("config", "workflow"):
        (tmp_path / folder).mkdir()
    (tmp_path / "workflow/Snakefile").write_text(MODULE)
    (tmp_path / "config/config.yaml").write_text("subjects: [triangle, tool]\ncache: cache\n")
    target = "reliability/results/subjects/left_out.csv"
    assert rules_run(run(tmp_path, SNAKEMAKE, "--cores", "1", target)) == {"relest_download_sources", "relest_left_out"}
    assert [row["subject"] for row in rows(tmp_path / target)] == ["tool"]


def test_relest_run_reads_a_utf16_config_and_paths_beside_it(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/café.csv").write_text(table_text())
    (tmp_path / "elsewhere/study.yaml").write_text("subjects: [café.csv]\r\nstudies: [beta]\r\n", encoding="utf-16")
    planned = run(tmp_path, SNAKEMAKE.with_name("relest"), "run", "--configfile", "elsewhere/study.yaml", "--dry-run")
    assert "beta" in rules_run(planned) and "replicate" not in rules_run(planned)
    assert "subjects/café/fault_matrix.csv" in planned.stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-32", "cp1252"])
def test_snakemake_is_handed_the_config_in_utf8(tmp_path, encoding):
    (tmp_path / "study.yaml").write_text("subjects: [café.csv]\n", encoding=encoding)
    given = snakemake_arguments(["--configfile", str(tmp_path / "study.yaml"), "--directory", str(tmp_path)])[1]
    assert (tmp_path / given).read_bytes() == "subjects: [café.csv]\n".encode()


def test_a_repeated_key_stops_bare_snakemake_too(tmp_path):
    finished = snakemake(tmp_path, b"subjects: [broker]\nstudies: [sampling]\nsubjects: [triangle]\n", "--dry-run")
    assert finished.returncode and "Traceback" not in finished.stdout
    assert "study.yaml, line 3: the key 'subjects' is given again; it first stands on line 1" in finished.stdout


@pytest.mark.parametrize(
    ("text", "line"),
    [("limits:\n  seconds: 1\n  'seconds': 2\n", 3), ("a:\n- {b: 1,\n   b: 2}\n", 3), ('{"a": 1, "a": 2}', 1)],
)
def test_a_repeated_key_is_refused_at_any_depth(tmp_path, text, line):
    (tmp_path / "subject.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(f"subject.yaml, line {line}: the key")):
        read_yaml(tmp_path / "subject.yaml")


def test_a_merged_key_may_be_replaced(tmp_path):
    (tmp_path / "subject.yaml").write_text("a: &a {x: 1, y: 1}\nb: {<<: *a, x: 2}\n")
    assert read_yaml(tmp_path / "subject.yaml")["b"] == {"x": 2, "y": 1}


def test_a_job_asks_for_more_memory_than_its_tests_may_hold():
    entries = [SubjectEntry(path="nanoxml"), SubjectEntry(path="triangle", limits={"memory_mb": 4000})]
    catalogue = Catalogue(entries, [ROOT])
    # The driver ends a test at twice its limit and 64 MB; a JVM's limit is its heap and 1,024 MB.
    assert catalogue.memory_mb("nanoxml") > 2 * (1024 + 1024) + 64
    assert catalogue.memory_mb("triangle") > 2 * 4000 + 64


def test_a_large_subject_gets_more_shards():
    assert [shard_count(versions) for versions in (0, 1, 24, 100, 1000, 10**6)] == [0, 1, 6, 8, 63, 256]
