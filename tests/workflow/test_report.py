"""All five studies, run once on a terminal, on subjects with awkward names and outcomes."""

import html
import json
import re
import shutil
import zipfile
from html.parser import HTMLParser

import pytest
import yaml
from support.latex import compile_tables
from support.programs import write_subject
from support.study import assert_stops, rows, snakemake, table_text
from support.terminal import RELEST, Terminal

AWKWARD = "=<b>$x_$ & 5%{/}"
CONFIG = {
    "subjects": [{"path": "some.csv", "name": AWKWARD}, "none.csv", "all.csv", "tool"],
    "cache": "cache",
    "profiles": 1,
    "budgets": [4, 40, 120],
    "replications": 10,
    "techniques": ["operational", "srs", "rhc", "oracle-optimal", {"name": "<i>\\mine", "selector": "sde"}],
    "sensitivity": {"budget": 40},
    "trial": {"profiles": 3},
    "beta": {"bootstrap": 19},
    "sequential": {"replications": 20, "budget": 30, "budgets": [10, 20]},
    "effort": {"replications": 20},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for name, failing in (("some", lambda test: test % 9 == 0), ("none", lambda test: 0), ("all", lambda test: 1)):
        (folder / f"{name}.csv").write_text(table_text(failing=failing))
    write_subject(folder / "tool", source={"archive": {"file": "tool.tar.gz", "sha256": "a" * 64}})
    (folder / "study.yaml").write_text(yaml.safe_dump(CONFIG))
    (folder / "shown.txt").write_text(on_a_terminal(folder, "--cores", 2))
    return folder


def on_a_terminal(folder, *options):
    with Terminal(folder, RELEST, "run", "--configfile", "study.yaml", *options) as terminal:
        assert terminal.status() == 0, terminal.text[-5000:]
    return terminal.text


def blocks_of(study):
    sections = sorted(study.glob("results/*/section.json"))
    assert len(sections) == 6
    return [block for path in sections for block in json.loads(path.read_text())["blocks"]]


def test_the_terminal_shows_the_stage_and_ends_with_the_findings(study):
    shown = (study / "shown.txt").read_text()
    assert re.search(r"Analysing the results\n.* [1-9]\d* of \d+ jobs, .* so far, about .* left", shown)
    assert shown.count("relest: some.csv has 120 tests") == 1
    headlines = [block["text"] for block in blocks_of(study) if block["kind"] == "finding" and block["headline"]]
    assert headlines and all(headline in " ".join(shown.split()) for headline in headlines)
    assert shown.splitlines()[-1] == f"The report is {study / 'results/report.html'}"
    assert "rule effort:" not in shown


def test_the_log_has_snakemakes_own_output(study):
    [log] = (path.read_text() for path in (study / "logs/runs").iterdir())
    assert "rule effort:" in log and f"the report is {study}/results/report.html" in log
    assert "Warning" not in log


def test_a_source_that_cannot_be_had_is_left_out_unless_strict(study, tmp_path):
    assert "tool is left out of the study" in (study / "shown.txt").read_text()
    [left_out] = rows(study / "results/subjects/left_out.csv")
    assert left_out["subject"] == "tool" and "put it in" in left_out["reason"]
    assert "tool: tool.tar.gz could not be downloaded" in (study / "results/report.html").read_text()
    assert_stops(snakemake(shutil.copytree(study, tmp_path / "again"), CONFIG | {"strict": True}), "`strict` is set")


def test_the_summary_is_exact_where_nothing_is_left_to_chance(study):
    summary = rows(study / "results/sampling/summary.csv")
    for subject, truth in (("none", 1), ("all", 0)):
        found = [float(row["true_reliability"]) for row in summary if row["subject"] == subject]
        assert found and found == pytest.approx([truth] * len(found), abs=1e-12)
    whole_pool = [row for row in summary if row["budget"] == "120" and row["technique"] in ("srs", "rhc")]
    assert len(whole_pool) == 3 * 2 * 2
    for row in whole_pool:
        measured = [float(row[name]) for name in ("mean", "mse", "width", "coverage")]
        assert measured == pytest.approx([float(row["true_reliability"]), 0, 0, 1], abs=1e-12)


def test_the_tables_have_their_columns_and_no_nan(study):
    columns = {
        "sampling/summary.csv": "subject profile level technique budget replications true_reliability mean variance "
        "bias mse coverage width",
        "sampling/friedman.csv": "comparison metric techniques blocks statistic p_value",
        "sampling/nemenyi.csv": "comparison metric first second p_value",
        "claims.csv": "paper claim published measured verdict note",
    }
    for name, wanted in columns.items():
        assert set(wanted.split()) <= set(rows(study / "results" / name)[0])
    for path in (study / "results").rglob("*.csv"):
        assert not re.search(r"(?i)\bnan\b", path.read_text()), path


def test_only_complete_blocks_are_ranked_and_never_the_oracle(study):
    [ranked] = [
        row for row in rows(study / "results/sampling/friedman.csv") if row["comparison"] + row["metric"] == "classmse"
    ]
    assert (ranked["techniques"], ranked["blocks"]) == ("4", "6")


def test_the_page_is_self_contained_and_names_stay_text(study):
    tags, texts, addresses = set(), [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)
            addresses.extend(value for name, value in attributes if name in ("src", "href"))

        def handle_data(self, text):
            texts.append(text)

    Reader().feed((study / "results/report.html").read_text())
    assert AWKWARD in texts and "<i>\\mine" in texts
    assert not tags & {"i", "script", "link"}
    assert all(address.startswith(("#", "data:image/png")) for address in addresses)
    assert (
        sum(address.startswith("data:") for address in addresses)
        == len(list(study.glob("results/*/figures/*.pdf")))
        > 10
    )
    assert not re.search(r"\bnan\b", " ".join(texts))
    assert r"=\textless{}b\textgreater{}\$x\_\$ \& 5\%" in (study / "results/overview/tables/table_1.tex").read_text()
    assert rows(study / "results/sampling/summary.csv")[0]["subject"] == f"'{AWKWARD}"


def test_the_scorecard_and_the_grids_come_first_and_the_rest_is_folded(study):
    folds, shown = [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            if tag in ("details", "style"):
                folds.append("open" not in dict(attributes))
            elif tag == "summary":
                folds[-1] = False

        def handle_endtag(self, tag):
            if tag in ("details", "style"):
                folds.pop()
            elif tag == "summary":
                folds[-1] = True

        def handle_data(self, text):
            if not any(folds):
                shown.extend(text.split())

    page = (study / "results/report.html").read_text()
    Reader().feed(page)
    assert not folds and len(shown) < 3000
    text = " ".join(shown)
    assert text.index("Alanazi") < text.index("verdicts_assessed.csv") < text.index("How this was made")
    assert page.count('<div class="score">') == 5 and "The seed is" not in text
    assert set(re.findall('href="#(.*?)"', page)) <= set(re.findall(' id="(.*?)"', page))


def test_every_table_compiles_and_fits_the_page(study, tmp_path):
    assert "$x" in compile_tables(sorted(study.glob("results/*/tables/*.tex")), tmp_path)


def test_the_worked_example_comes_from_running_the_triangle_program(study):
    said = [row["The program says"] for row in rows(study / "results/representativeness/tables/inputs.csv")]
    assert said[:4] == ["equilateral", "scalene", "isosceles", "not a triangle"]
    verdicts = {row["claim"]: row["verdict"] for row in rows(study / "results/claims.csv")}
    assert verdicts["χ² of the eight test sets"] == "reproduced"


def test_snakemakes_own_report_has_every_figure_and_caption(study):
    assert "Report created" in on_a_terminal(study, "--report", "all.zip")
    page = zipfile.ZipFile(study / "all.zip").read("all/report.html").decode()
    assert all(f'"{path.name}"' in page for path in study.glob("results/*/figures/*.png"))
    assert '"figure_2.png"' in page and "System Message" not in page
    captions = [json.loads(found) for found in re.findall(r'"caption": ("(?:[^"\\]|\\.)*")', page)]
    shown = {html.unescape(" ".join(re.sub("<.*?>", "", caption).split())) for caption in captions}
    expected = {block["caption"] for block in blocks_of(study) if "caption" in block}
    assert all(shown) and expected and expected <= shown
