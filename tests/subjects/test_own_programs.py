import codecs
import difflib
import json

import pytest
from support.pipeline import measure
from support.programs import BELOW_5, CLAMP, ON_77, write_subject

from relest.errors import InputError
from relest.subjects.pipeline import outcomes

FOLDERS = {"faults": {"folders": "faulty"}, "assessed": {"faults": ["a", "b"]}}
VERSIONS = {"faulty/a/clamp.c": ON_77, "faulty/b/clamp.c": BELOW_5}


def test_separate_copies_are_merged_and_run(tmp_path):
    # Each fault undoes the other, which only a run of the merged program can show.
    raised, lowered = CLAMP.replace("spare = 2;", "spare = 3;"), CLAMP.replace("40), spare)", "40), spare - 1)")
    subject = write_subject(tmp_path / "s", {"faulty/a/clamp.c": raised, "faulty/b/clamp.c": lowered}, **FOLDERS)
    results = measure(subject, tmp_path)
    assert (len(results.failing["a"]), len(results.failing["b"])) == (99, 100)
    assert (results.failed, results.facts["combination"]) == ({77}, "combined")


def test_overlapping_faults_give_a_union_that_says_so(tmp_path):
    files = VERSIONS | {"faulty/a/clamp.c": CLAMP.replace("result = low;", "result = value == 1 ? 0 : low;")}
    results = measure(write_subject(tmp_path / "s", files, **FOLDERS), tmp_path)
    assert (results.failed, results.facts["combination"]) == ({1, 2, 3, 4}, "union")
    assert "both change clamp.c at line 8" in results.facts["combination_note"]


def test_patches_a_build_command_and_patterns(tmp_path):
    patch = "".join(difflib.unified_diff(CLAMP.splitlines(True), ON_77.splitlines(True), "a/clamp.c", "b/clamp.c"))
    subject = write_subject(
        tmp_path / "s",
        {"patches/rarer.patch": patch},
        faults={"patches": "patches"},
        build={"command": "cc -o clamp clamp.c"},
        program={"executable": "clamp"},
        partition={"patterns": {"short": "^.$", "long/round": "0$", "long/other": "."}},
    )
    for name in ("subject.yaml", "tests.txt"):
        (subject / name).write_bytes(codecs.BOM_UTF8 + (subject / name).read_bytes().replace(b"\n", b"\r\n"))
    results = measure(subject, tmp_path)
    assert results.failing == {"rarer": {77}}
    assert results.described["class"][8:11] == ["short", "long/round", "long/other"]


def test_clusters_come_from_the_correct_version_alone(tmp_path):
    one, other = (
        measure(
            write_subject(tmp_path / name / "s", {"faulty/a/clamp.c": code}, faults={"folders": "faulty"}),
            tmp_path / name,
        )
        for name, code in (("one", ON_77), ("other", BELOW_5))
    )
    assert one.described["class"] == other.described["class"]
    assert len({one.described["class"][number - 1] for number in (1, 50, 77, 99)}) == 4


def test_finished_versions_survive_an_interruption(tmp_path, monkeypatch):
    from relest.workflow.stages import prepare_subject, run_shard

    prepared, ran, run_version = tmp_path / "work" / "prepared.pickle", [], outcomes.run_version

    def interrupted_once(prepared, version, *rest):
        ran.append(version.name)
        if len(ran) == 3:
            raise KeyboardInterrupt
        return run_version(prepared, version, *rest)

    monkeypatch.setattr(outcomes, "run_version", interrupted_once)
    prepare_subject({"path": str(write_subject(tmp_path / "s", VERSIONS, **FOLDERS))}, {}, prepared)
    with pytest.raises(KeyboardInterrupt):
        run_shard(prepared, 1, 1, tmp_path / "shard.json")
    assert not (tmp_path / "shard.json").exists()
    run_shard(prepared, 1, 1, tmp_path / "shard.json")
    assert ran == ["a + b", "a", "b", "b"]


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"oracel": {}}, "subject.yaml: unknown key 'oracel'. Did you mean 'oracle'?"),
        ({"pool": {"commands": "nowhere"}}, "subject.yaml, at pool.commands: there is no file"),
        ({"format": 2}, "subject.yaml, at format"),
        ({"build": {"command": "false"}, "program": {"executable": "x"}}, "the correct version does not build"),
    ],
)
def test_a_wrong_description_names_its_place(tmp_path, keys, complaint):
    with pytest.raises(InputError) as refusal:
        measure(write_subject(tmp_path / "s", **keys), tmp_path)
    assert complaint in str(refusal.value)


def test_check_passes_a_sound_subject(cli, tmp_path):
    status, output, _ = cli("check", write_subject(tmp_path / "s", VERSIONS, **FOLDERS), "--json")
    found = json.loads(output)
    assert (status, found["ok"], found["problems"]) == (0, True, [])
    for fact in ("The pool has 100 tests", "same answers twice on 50 tests", "versions built; these tests detect"):
        assert fact in " ".join(found["facts"])


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"faulty/a/clamp.c": "not C"}, "Version a does not build"),
        ({"tests.txt": "1\n2 < missing\n"}, "the input file is missing"),
        ({"source/clamp.c": CLAMP.replace("spare = 2;", "spare = 9 / (value - 1);")}, "dies of a signal"),
        ({"source/clamp.c": CLAMP.replace("spare = 2;", "getrandom(&spare, 4, 0);")}, "disagrees with itself"),
    ],
)
def test_check_says_what_is_wrong(cli, tmp_path, files, complaint):
    status, output, _ = cli("check", write_subject(tmp_path / "s", VERSIONS | files, **FOLDERS))
    assert status == 1
    assert complaint in output
