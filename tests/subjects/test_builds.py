"""Builds with other people's compilers, and of sources as they come."""

import hashlib
import shutil
from pathlib import Path

import pytest
from support.pipeline import measure
from support.programs import BELOW_5, CLAMP, write_subject

from relest.config.subjects import SubjectEntry
from relest.errors import InputError, UnavailableError
from relest.execution.tool_versions import tool_version
from relest.loading.load import load_subject
from relest.subjects.build import commands
from relest.subjects.build.workspace import prepare_workspace
from relest.workflow.catalogue import Catalogue

OTHER = 'int main(void) { return puts("another program") < 0; }\n'
FAULTY = {"faulty/a/clamp.c": BELOW_5}
OWN_BUILD = {"build": {"command": "sh build.sh"}, "program": {"executable": "clamp"}}


def build(folder):
    return prepare_workspace(load_subject(SubjectEntry(path=str(folder)), folder.parent), folder.parent / "work")


@pytest.mark.parametrize("keys", [{}, OWN_BUILD], ids=["default build", "a script that hides its compiler"])
def test_a_new_compiler_builds_all_again_and_never_half(tmp_path, install_cc, keys):
    folder = write_subject(tmp_path / "clamp", {"source/build.sh": "cc -o clamp clamp.c"}, **keys)

    def recipe():
        return Catalogue([SubjectEntry(path=str(folder))], [tmp_path]).recipe("clamp")

    install_cc("12")
    old, old_recipe = build(folder), recipe()
    (old.source / "mark").touch()
    assert (build(folder).source / "mark").exists() and recipe() == old_recipe
    install_cc("15.1")
    with pytest.raises(UnavailableError, match=r"built with cc 12, but here `cc` is cc 15\.1"):
        old.build("a", lambda tree: None)
    new = build(folder)
    assert not (new.source / "mark").exists() and recipe() != old_recipe
    assert (old.toolchain["cc"], new.toolchain["cc"]) == ("cc 12", "cc 15.1")


def test_a_jdk_is_known_by_its_release_file_and_an_unknown_tool_is_not_run(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "release").write_text('IMPLEMENTOR="A"\nJAVA_VERSION="21.0.3"\n')
    for name in ("javac", "deploy"):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\ntouch '{tmp_path}/ran'\n")
        (tmp_path / "bin" / name).chmod(0o755)
    assert tool_version(str(tmp_path / "bin/javac")) == "javac 21.0.3"
    assert tool_version(str(tmp_path / "bin/deploy")).startswith("deploy with sha256 ")
    assert not (tmp_path / "ran").exists()


def test_old_c_with_declarations_in_its_loops_builds(tmp_path):
    """gcc 14 and later refuse this in every dialect; `make test-conda` runs it on the newest."""
    old = 'main() { for (int i = 0; i < 2; i++) printf("%d", twice(i)); return 0; }\ntwice(n) { return 2 * n; }\n'
    assert build(write_subject(tmp_path / "old", {"source/clamp.c": old})).dialect == "gnu17"


def test_of_two_programs_the_one_that_the_faults_change_is_built(tmp_path, capsys):
    files = FAULTY | {"source/a.c": OTHER, "source/subject.c": "main() { not even C }", "faulty/a/a.c": OTHER}
    results = measure(write_subject(tmp_path / "subject", files, faults={"folders": "faulty"}), tmp_path)
    assert results.failing == {"a": {1, 2, 3, 4}}
    assert "clamp.c, which the faults change, is built. Left out as another program: a.c, subject.c" in (
        capsys.readouterr().err
    )


def test_without_faults_the_name_decides_and_otherwise_nothing_is_guessed(tmp_path):
    library = "int helper(void) { return 1; }\n#ifdef TEST\nint main(void) { return 0; }\n#endif\n"
    files = {"source/a.c": OTHER, "source/library.c": library, "source/b.c": "/* main() { */ int main(); int b;"}
    source = build(write_subject(tmp_path / "clamp", files)).source
    assert sorted(path.name for path in source.glob("*.c")) == ["b.c", "clamp.c", "library.c"]
    with pytest.raises(InputError, match=r"a\.c and clamp\.c each define main"):
        build(write_subject(tmp_path / "unnamed", files))


@pytest.mark.parametrize(
    ("files", "keys", "cause"),
    [
        ({"source/a.c": "int f() { return 1; }", "source/b.c": "int f() { return 2; }"}, {}, "multiple definition of"),
        ({}, {"build": {"flags": "-lnowhere"}}, "cannot find -lnowhere"),
        ({"source/clamp.c": CLAMP + "int getline(int n) { return lost(); }"}, {}, "undefined reference to `lost'"),
        ({"source/build.sh": "echo 'a.c:1: error: the cause'; seq 100000; false"}, OWN_BUILD, "the cause"),
    ],
)
def test_a_build_error_opens_with_its_cause(tmp_path, files, keys, cause):
    with pytest.raises(InputError) as error:
        build(write_subject(tmp_path / "clamp", files, **keys))
    assert cause in str(error.value).splitlines()[1]


def test_the_flags_may_be_passed_twice(tmp_path):
    keys = OWN_BUILD | {"build": {"command": "cc $RELEST_CFLAGS $RELEST_CFLAGS -o clamp clamp.c"}}
    results = measure(write_subject(tmp_path / "clamp", FAULTY, faults={"folders": "faulty"}, **keys), tmp_path)
    assert results.failing == {"a": {1, 2, 3, 4}}
    # Only coverage tells these apart: below the range, within it, the rare branch, and above it.
    assert len({results.described["class"][number - 1] for number in (1, 50, 77, 99)}) == 4
    assert len(set(results.described["domain"])) > 2


def test_the_archive_that_was_really_built_is_recorded(tmp_path):
    packed = Path(shutil.make_archive(tmp_path / "clamp/other", "gztar", write_subject(tmp_path / "first") / "source"))
    other = {"file": packed.name, "sha256": hashlib.sha256(packed.read_bytes()).hexdigest()}
    source = {"archive": {"file": "gone.tar.gz", "sha256": "a" * 64, "alternatives": [other]}}
    assert build(write_subject(tmp_path / "clamp", source=source)).sha256 == other["sha256"]


def test_a_build_that_does_not_end_is_stopped(tmp_path, monkeypatch):
    with pytest.raises(commands.BuildError, match="exit status -9"):
        commands.run_build_command("kill -9 $$", tmp_path)
    monkeypatch.setattr(commands, "BUILD_SECONDS", 0.1)
    with pytest.raises(commands.BuildError, match=r"did not end within 0\.1 s"):
        commands.run_build_command("exec sleep 600", tmp_path)
