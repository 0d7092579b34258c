"""Coverage with other toolchains, and what the compiler knows of unset variables."""

import shutil

import pytest
from support.programs import CLAMP, write_subject

from relest.cli import main
from relest.execution.settings import ExecutionSettings
from relest.loading.load import load_subject
from relest.subjects.build.workspace import prepare_workspace
from relest.subjects.coverage.blocks import measure_blocks
from relest.subjects.pipeline.checkup import check_subject
from relest.subjects.pools.load import load_pool

UNSET = CLAMP.replace("    spare = 2;\n", "    spare += 2;\n")
UNSET_IN_LOOP = CLAMP.replace("    spare = 2;\n", "    for (limit = 0; limit < value; limit++) spare += limit;\n")
SILENT = {"build": {"command": "cc -w -O0 $RELEST_CFLAGS -o clamp clamp.c"}, "program": {"executable": "clamp"}}


@pytest.mark.parametrize(("tool", "compiler"), [("ld.lld", "cc -fuse-ld=lld"), ("clang", "clang -Werror")])
def test_coverage_with_another_linker_or_a_strict_compiler(tmp_path, tool, compiler):
    if not shutil.which(tool):
        pytest.skip(f"there is no {tool}")
    command = f"{compiler} $RELEST_CFLAGS -c clamp.c; {compiler} $RELEST_CFLAGS -o clamp clamp.o"
    subject = load_subject(write_subject(tmp_path / "clamp", **SILENT | {"build": {"command": command}}), tmp_path)
    pool, workspace = load_pool(subject, tmp_path / "pool"), prepare_workspace(subject, tmp_path / "work")
    rows = measure_blocks(workspace, pool, ExecutionSettings()).rows
    assert (rows[20] == rows[21]).all() and (rows[20] != rows[76]).any()


@pytest.mark.parametrize("build", [{}, SILENT])
def test_check_names_the_versions_that_read_an_unset_variable(tmp_path, build):
    files = {"v/plain/clamp.c": UNSET, "v/loop/clamp.c": UNSET_IN_LOOP, "v/sound/clamp.c": CLAMP.replace("77", "78")}
    subject = load_subject(write_subject(tmp_path / "clamp", files, faults={"folders": "v"}, **build), tmp_path)
    warnings = [text for text in check_subject(subject, tmp_path / "work", 5).warnings if "unset variable" in text]
    assert [text.split()[1] for text in warnings] == ["loop", "plain"]
    assert "`spare` at clamp.c:19" in warnings[1]


@pytest.mark.parametrize(("source", "told"), [(UNSET, True), (CLAMP, False)])
@pytest.mark.parametrize("keys", [{"under_test": {"folder": "new"}}, {"oracle": "exit_status"}])
def test_assess_tells_of_an_unset_variable(tmp_path, capsys, monkeypatch, keys, source, told):
    monkeypatch.chdir(tmp_path)
    place = "new" if "under_test" in keys else "source"
    write_subject(tmp_path / "clamp", {f"{place}/clamp.c": source.replace("77", "78")}, **SILENT, **keys)
    main(["assess", "clamp", "--budget", "20"])
    printed = capsys.readouterr()
    assert "eliability" in printed.out
    assert ("the program under test reads an unset variable" in printed.err) == told
