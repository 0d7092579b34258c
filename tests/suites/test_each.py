"""A command for each row of a file."""

import csv
import json
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relest.subjects.tables.input_rows import read_rows

PYTHON = f"{sys.executable} -S"
NASTY = ["$(touch hit); `touch hit`", 'two  words, "quoted"', "=1+1", " padded ", "line\nbreak", "{text}", "é☃", "007"]


def rows(*objects):
    Path("rows.jsonl").write_text("".join(json.dumps(one) + "\n" for one in objects))
    return "rows.jsonl"


def run_all(cli, file, script, words="", *more):
    Path("check.py").write_text(f"import json, os, sys\n{script}")
    status, printed, errors = cli(
        "assess", file, "--each", f"{PYTHON} check.py {words}", "--budget", 50, "--json", *more
    )
    return json.loads(printed) if status == 0 else errors


@pytest.mark.parametrize("name", ["rows.jsonl", "rows.csv"])
def test_a_rows_text_arrives_as_it_is(cli, name):
    rows(*({"text": text, "count": 0, "result": "fail", "expected": text.strip()} for text in NASTY))
    with Path("rows.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["text", "count", "result", "expected"], *([text, 0, "fail", text] for text in NASTY)]
        )
    script = "assert sys.argv[1:] == ['x=' + json.load(sys.stdin)['text'], '{text}']; print(sys.argv[1][2:])"
    found = run_all(cli, name, script, "x={text} {{text}}", "--jobs", 2)
    assert (found["reliability"], found["tests_run"]) == (1, len(NASTY)) and not Path("hit").exists()


@pytest.mark.parametrize(("column", "reliability"), [("expected", 0), ("expected_output", 1)])
def test_the_answer_says_when_no_output_is_checked(cli, column, reliability):
    found = run_all(cli, rows({column: "right"}), "print('wrong')")
    assert found["reliability"] == reliability
    assert ("what the command prints is not checked" in found["failures_from"]) == (column != "expected")


def test_expected_output_as_text_or_as_json(cli):
    pairs = [
        ("a", "a"),
        ("a", "b"),
        ("2.0", 2),
        ("1", True),
        ('{"b": 1,"a":[]}', {"a": [], "b": 1}),
        ("2.0", "2"),
        ("x", ""),
    ]
    file = rows(*({"in": {"say": said}, "expected": wanted} for said, wanted in pairs))
    found = run_all(cli, file, "print(sys.argv[1])", "{in.say}", "--html", "p.html", "--summary", "s.md")
    assert found["failing_tests"] == ["2", "4", "6", "7"]
    summary = Path("s.md").read_text()
    assert (
        summary.index('"say": "x"')
        < summary.index("--- expected ---", summary.index('"say": "x"'))
        < summary.index("interval")
    )


def test_try_later_is_no_failure_and_loses_nothing(cli, monkeypatch, tmp_path_factory):
    monkeypatch.setattr("relest.execution.runners.each.PAUSES", (0.01, 0.01))
    monkeypatch.setenv("OUT", str(outside := tmp_path_factory.mktemp("outside")))
    script = """os.chdir(os.environ["OUT"])
if len(os.listdir()) == 5 and not os.environ.get("UP"): sys.exit(75)
open(sys.argv[1], "x")"""
    file = rows(*({"id": f"r{number}"} for number in range(9)))
    assert "status 75" in run_all(cli, file, script, "{id}")
    monkeypatch.setenv("UP", "1")
    assert run_all(cli, file, script, "{id}")["reliability"] == 1 and len(list(outside.iterdir())) == 9


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("./absent {a}", "cannot be started"),
        ("sh -c 'absent \"$1\"' sh {a}", "status 127"),
        (f"{PYTHON} absent.py", "cannot start"),
        ("sh -c 'echo {a}'", "would be run as code"),
        ("sh -cx 'echo {a}'", "would be run as code"),
        ("bash -c -o pipefail -- 'echo {a}'", "would be run as code"),
        ("./wrap.sh sh -c 'echo {a}'", "would be run as code"),
        ("node --eval=f({a})", "would be run as code"),
        ("echo {b}", "no column 'b'"),
        ("echo {c}", "rows.jsonl, line 2: this row has no 'c'"),
        ("echo {a} | cat", "no shell"),
    ],
)
def test_a_mistaken_command_gives_no_figure(cli, command, message):
    status, _, errors = cli(
        "certify", rows({"a": 1, "c": 1}, {"a": 2}), "--each", command, "--target", 0.5, "--budget", 5
    )
    assert status == 2 and message in errors


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("r.jsonl", '{"a": 1}\n\n{"a": \n', "r.jsonl, line 3: this is no JSON"),
        ("r.jsonl", '{"a": 1}\n[1]\n', "line 2: this is no object"),
        ("r.jsonl", '{"probability": 1}\n{"probability": -1}\n', "row 2, column 'probability'"),
        ("r.csv", "a,b\n1,2,3\n", "line 2: this row has more cells"),
        ("r.csv", 'a,b\n"1,2\n', "line 2: a cell starts"),
        ("r.csv", "a,b\n", "has no rows"),
    ],
)
def test_a_bad_row_is_named(cli, name, text, message):
    Path(name).write_text(text)
    assert message in cli("assess", name, "--each", "true", "--budget", 5)[2]


def test_rows_alone_or_use(cli):
    file = rows(*({"n": number % 20, "judge": number % 3, "domain": "d"} for number in range(100)))
    words = ("certify", file, "--each", "true", "--target", 0.99, "--budget", 500)
    status, printed, _ = cli(*words, "--scores", "judge")
    assert status == 0 and "these rows alone" in printed
    status, printed, _ = cli(*words, "--profile-is", "sample")
    assert status == 1 and "too short" in printed and "(60 distinct)" in printed


def test_a_hang_fails_and_is_told_at_once(cli):
    status, printed, errors = cli(
        "assess", rows({"s": 0}, {"s": 9}), "--each", "sleep {s}", "--timeout", 0.3, "--budget", 2
    )
    assert status == 0 and '{"s": 9}' in printed and "test 2 had not ended" in errors


CELL = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r\x1a"), max_size=8).map("x{}".format)


@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=5), st.sampled_from(",;\t"))
def test_any_cells_come_back(tmp_path_factory, cells, delimiter):
    with (path := tmp_path_factory.getbasetemp() / "any.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows([("a", "b"), *cells])
    read = read_rows(path)
    assert [tuple(read.row(at).values()) for at in range(len(read.tests))] == cells


def test_a_modules_option_is_no_script(cli):
    Path("tool.py").write_text("")
    assert cli("assess", rows({"a": 1}), "--each", f"{PYTHON} -m tool -p {{a}}", "--budget", 1)[0] == 0


@pytest.mark.parametrize("title", ["Export of requests", "Export of requests,"])
def test_a_title_does_not_hide_the_expected_output(cli, title):
    Path("rows.csv").write_text(f"{title}\nq,expected\n1,1\n2,3\n")
    assert run_all(cli, "rows.csv", "print(json.load(sys.stdin).get('q'))")["failing_tests"] == ["2"]


@pytest.mark.parametrize("text", ["word\nexpected\nother\n", "q,state\n1,expected\n2,other\n"])
def test_a_value_expected_is_no_heading(tmp_path, text):
    (file := tmp_path / "rows.csv").write_text(text)
    assert len(read_rows(file, ["expected"]).texts) == 2


@pytest.mark.parametrize(("body", "line"), [("q\n1", 3), ('{"q": "1"}', 2)])
def test_a_markdown_fence_is_no_row(tmp_path, body, line):
    (file := tmp_path / "rows.txt").write_text(f"```text\n{body}\n```\n")
    found = read_rows(file)
    assert (found.lines, found.row(0)) == ([line], {"q": "1"})
