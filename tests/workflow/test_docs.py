"""The docs stay in step with the code, and their examples run."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest
import yaml
from pydantic import BaseModel
from support.config_reference import key_rows
from support.places import ROOT, blocks
from support.sir_objects import write_files
from support.study import rows

import relest
from relest.config.schema import with_plug_ins_found
from relest.config.subject_file import Injection, SubjectSpec
from relest.files.settings import read_yaml
from relest.studies.config import Config
from relest.studies.sampling.summary import MEASURES

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_every_key_of_the_config_is_documented():
    documented = [line for line in (ROOT / "config/README.md").read_text().splitlines() if line.startswith("| `")]
    assert documented == list(key_rows())
    assert not any(line.endswith("| None |") for line in documented)


def test_every_key_of_a_subject_and_column_of_the_summary_is_documented():
    def keys(model):
        for name, field in model.model_fields.items():
            yield name
            if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
                yield from keys(field.annotation)

    for page, names in (
        ("adding-a-subject", keys(SubjectSpec)),
        ("fault-injection", keys(Injection)),
        ("results", MEASURES),
    ):
        text = (ROOT / "docs" / f"{page}.md").read_text()
        assert [name for name in names if not re.search(rf"[`.]{name}[`.]", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or re.search(rf"(?mi)^#+ {anchor.replace('-', '.')}$", path.read_text()), anchor


def test_the_configs_in_the_docs_are_valid():
    defaults = read_yaml(ROOT / "config/config.yaml")
    pages = ("tutorial-reviewer.md", "adding-a-technique.md", "sir.md")
    for block in (block for page in pages for block in blocks(page, "yaml")):
        assert Config(**with_plug_ins_found(defaults | yaml.safe_load(block), [ROOT])) != Config(**defaults)
    assert blocks("assessing.md", "csv") == [(ROOT / "docs/examples/postage/usage.csv").read_text()]
    assert blocks("planning.md", "csv") == [(ROOT / "docs/examples/counts.csv").read_text()]
    assert blocks("adding-a-subject.md", "yaml") == [(ROOT / "docs/examples/postage/subject.yaml").read_text()]


def test_the_example_of_guided_testing_prints_its_result(capsys):
    [code] = blocks("guided.md", "python")
    exec(code, {})
    assert f"This prints `{capsys.readouterr().out.strip()}`" in (ROOT / "docs/guided.md").read_text()


def test_the_python_page_is_a_true_session():
    session = doctest.DocTestParser().get_doctest("\n".join(blocks("python.md", "pycon")), {}, "python.md", None, 0)
    assert doctest.DocTestRunner().run(session) == (0, (ROOT / "docs/python.md").read_text().count(">>> "))


def test_the_python_page_covers_the_public_interface():
    text = (ROOT / "docs/python.md").read_text()
    names = [*relest.__all__, *(field.name for kind in (relest.Assessment, relest.TestCase) for field in fields(kind))]
    assert [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.parametrize(("page", "count"), [("planning.md", 3), ("adding-a-subject.md", 1), ("assessing.md", 1)])
def test_commands_print_what_the_page_shows(page, count, cli, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    shown = re.findall(r"(?s)```sh\nrelest ([^\n]*)\n```\n\n```text\n(.*?)```", (ROOT / "docs" / page).read_text())
    assert len(shown) == count
    for command, output in shown:
        assert cli(*shlex.split(command))[:2] == (0, output)


def test_the_how_to_gets_from_nothing_to_figures(tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    # The page's config is laid over this one, which only makes the study shorter.
    write_files(tmp_path, {"postage-study/config/config.yaml": "profiles: 1\nreplications: 10\ntrial: {profiles: 3}"})
    command = blocks("adding-a-subject.md", "sh")[1]
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    finished = subprocess.run(["sh", "-ec", command], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr[-3000:]
    results = tmp_path / "postage-study/results"
    assert (results / "sampling/figures/figure_2.png").read_bytes().startswith(b"\x89PNG")
    summary = rows(results / "sampling/summary.csv")
    assert {row["technique"] for row in summary} == set(read_yaml(ROOT / "config/config.yaml")["techniques"])
    assert {row["budget"] for row in summary} == {"20", "40", "60"}
    matrix = rows(results / "subjects/postage/fault_matrix.csv")
    grams = {row["command"]: int(row["command"].split()[1]) for row in matrix}
    rounded = {command for command, weight in grams.items() if weight > 500 and weight % 100 == 0}
    surcharged = {"abroad 1920", "abroad 1950"}
    for column, failing in (("rounding", rounded), ("surcharge", surcharged), ("failed", rounded | surcharged)):
        assert {row["command"] for row in matrix if row[column] == "1"} == failing != set()
