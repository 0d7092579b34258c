"""The digests' static search for imports, against grimp's import graph and against Python itself."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from support.places import ROOT

from relest.digest import code_files
from relest.resources import PACKAGE

SCRIPTS = ROOT / "workflow" / "scripts"


def names(*sources):
    return {path.relative_to(PACKAGE).as_posix() for path in code_files(*sources) if path.is_relative_to(PACKAGE)}


def file_of(module):
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def test_no_import_that_grimp_finds_is_missed():
    graph = pytest.importorskip("grimp").build_graph("relest", cache_dir=None)
    for module in graph.modules:
        assert set(map(file_of, graph.find_modules_directly_imported_by(module))) <= code_files(file_of(module)), module


def test_every_rule_has_the_digest_of_its_own_script():
    rules = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").glob("*.smk"))
    rules = re.sub(r"\s+", " ", rules)
    # The download runs in every run that needs it.
    for script in {path.name for path in SCRIPTS.glob("[a-z]*.py")} - {"download_sources.py"}:
        assert f'code=script_digest("{script}"), script: "../scripts/{script}"' in rules


def test_data_files_and_modules_found_by_name_count():
    assert {
        "execution/driver/c/launch.c",
        "subjects/coverage/blocks.c",
    } <= names(SCRIPTS / "prepare_subject.py")
    assert {"sampling/selectors/rhc.py", "sampling/allocations/neyman.py"} <= names(SCRIPTS / "replicate.py")
    assert "execution/runners/java/server/RelestServer.java" in names("relest.execution.runners.java")
    assert "execution/reports/junit.py" not in names(SCRIPTS / "prepare_subject.py", "relest.execution.runners.native")
    assert "reporting/page.html" in names(SCRIPTS / "report_page.py")
    assert "studies/beta/published.yaml" in names(SCRIPTS / "claims.py")


@pytest.mark.parametrize("script", ["prepare_subject", "probe_subject", "run_versions", "fault_matrix", "features"])
def test_a_job_that_unpickles_a_subject_counts_the_code_of_its_class(script):
    assert {"sir/subject.py", "sir/build/RelestMain.java"} <= names(SCRIPTS / f"{script}.py")


def test_what_a_job_does_not_use_does_not_count():
    assert not [name for name in names(SCRIPTS / "prepare_subject.py") if name.startswith(("studies/", "cli/"))]
    assert not [name for name in names(SCRIPTS / "replicate.py") if name.endswith("published.yaml")]
    assert "studies/beta/section.py" not in names(SCRIPTS / "paper.py", "relest.studies.effort.section")
    assert "reporting/page.html" not in names(SCRIPTS / "replicate.py")
    assert "sampling/intervals.py" not in names("relest.sampling.selection")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (
            "def late():\n    from relest.files import (\n        atomic,  # a, b\n        text as t,\n    )",
            "files/text.py",
        ),
        ("import os, relest.seeds as seeds", "seeds.py"),
        ("from relest import TestCase", "execution/model.py"),
        ('import_module("relest.wording")', "wording.py"),
        ('import_module("relest.analysis." + name)', "analysis/ranking.py"),
        ('PACKAGE / "reporting" / "page.html"', "reporting/page.html"),
    ],
)
def test_ways_to_import(tmp_path, text, found):
    (tmp_path / "script.py").write_text(text)
    assert found in names(tmp_path / "script.py")


def test_a_digest_follows_edits_but_not_the_place_or_editors_files(tmp_path):
    def digest(folder):
        code = "import json, relest.digest as d; print(json.dumps(d.code_digest('relest.execution.runners.native')))"
        return json.loads(subprocess.check_output([sys.executable, "-S", "-c", code], cwd=folder))

    shutil.copytree(PACKAGE, tmp_path / "relest", ignore=shutil.ignore_patterns("__pycache__"))
    native = tmp_path / "relest/execution/driver/c"
    for folder in (native, native.parent):
        for name in (".launch.c.swp", "launch.c~", "#launch.c#", "launch.c.orig", "4913", ".~lock.a.csv#", "~$a.csv"):
            (folder / name).write_text("left by an editor")
        (folder / ".#launch.c").symlink_to("user@host.1234")
    before = digest(PACKAGE.parent)
    assert digest(tmp_path) == before
    with (native / "wire.h").open("a") as header:
        header.write("\n")
    assert digest(tmp_path) != before


def test_no_script_depends_on_a_report_format():
    for script in SCRIPTS.glob("[a-z]*.py"):
        assert not [name for name in names(script) if re.fullmatch(r"subjects/tables/tools/[a-z]\w*\.py", name)], script


RECIPES = """
import json, sys
from pathlib import Path
from relest.config.subjects import SubjectEntry
from relest.workflow.catalogue import Catalogue
catalogue = Catalogue([SubjectEntry(path=str(path)) for path in Path("subjects").iterdir()], [Path.cwd()])
print(json.dumps({name: catalogue.recipe(name) for name in catalogue.configured}))
assert not {"scipy", "pandas", "numba", "matplotlib"} & set(sys.modules)
"""
NEW_FORMAT = """
from relest.subjects.tables.reading import Reading
OPENINGS = {"json": '"verdicts"'}
def read(path):
    return Reading(["only"], "a new format")
"""


def test_a_format_is_one_file_and_its_edit_reruns_only_its_subjects(tmp_path):
    def python(code):
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    shutil.copytree(PACKAGE, tmp_path / "relest", ignore=shutil.ignore_patterns("__pycache__"))
    tools, reports = tmp_path / "relest/subjects/tables/tools", tmp_path / "subjects"
    reports.mkdir()
    for name, text in {
        "stryker.json": '{"files": {}}',
        "new.json": '{"verdicts": []}',
        "pit.xml": "<mutations/>",
        "junit.xml": "<testsuite/>",
        "plain.csv": "test,failed",
    }.items():
        (reports / name).write_text(text)
    recipes = [json.loads(python(RECIPES))]
    for file, addition, rerun in (("new.py", NEW_FORMAT, "new"), ("stryker.py", "# An edit.\n", "stryker")):
        with (tools / file).open("a") as reader:
            reader.write(addition)
        recipes.append(json.loads(python(RECIPES)))
        assert [name for name, recipe in recipes[-1].items() if recipe != recipes[-2][name]] == [rerun]
    read = "import relest.subjects.tables.forms as f; print(f.read_any(f.Path('subjects/new.json')).account)"
    assert python(read) == "a new format\n"


def test_an_edit_of_a_runner_reruns_its_own_subjects(tmp_path):
    def recipes():
        return json.loads(subprocess.check_output([sys.executable, "-c", RECIPES], cwd=tmp_path))

    shutil.copytree(PACKAGE, tmp_path / "relest", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("triangle", "nanoxml"):
        shutil.copytree(ROOT / "subjects" / name, tmp_path / "subjects" / name)
    before = recipes()
    for file, rerun in (("java/server/RelestServer.java", "nanoxml"), ("native/__init__.py", "triangle")):
        with (tmp_path / "relest/execution/runners" / file).open("a") as runner:
            runner.write("\n")
        earlier, before = before, recipes()
        assert [name for name in before if before[name] != earlier[name]] == [rerun]


def test_the_modules_beside_a_users_file_count_if_it_imports_them(tmp_path):
    texts = {
        "mine": "import helper, json\nimport a/b",
        "helper": "from tools.deep import x",
        "tools/deep": "",
        "other": "",
    }
    (tmp_path / "tools").mkdir()
    for name, text in texts.items():
        (tmp_path / f"{name}.py").write_text(text)
    assert {file.stem for file in code_files(tmp_path / "mine.py")} == {"mine", "helper", "deep"}
