"""Judging by hand: what a batch shows, what it takes back, and batches that run ahead."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from support.places import ROOT, blocks

from relest.assessment.saved.judgements import QUESTION

BATCH = Path("batch.csv")
FOUR = ("assess", "pool.csv", "--budget", 4, "--next", BATCH)
BACK = ("--outcomes", BATCH, "--json")


def read():
    with BATCH.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def fill(cells_for):
    rows = [row | cells_for(row) for row in read()]
    with BATCH.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def four(cli):
    rows = "".join(f'{test},"=1+1\né",1,fail,mine,0\n' for test in ("007", "b", "c", "d"))
    Path("pool.csv").write_text("id,text,failed,result,note,score\n" + rows, encoding="utf-8")
    assert cli(*FOUR)[0] == 3


def answer_with(words, column=QUESTION):
    typed = dict(zip(("007", "b", "c", "d"), words.split("|"), strict=True))
    fill(lambda row: {column: typed[row["test"]]})


def test_a_batch_shows_the_row_and_keeps_its_columns_apart(four):
    own = ["text", "row: failed", "row: result", "row: note", "score"]
    assert list(read()[0]) == ["test", *own, QUESTION, "note", "failed"]
    assert read()[0]["text"] == "'=1+1\né"


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (QUESTION, "No| n |YES|y"),
        (QUESTION, "Wrong.|fail|ok|Correct"),
        (QUESTION, "x|❌|✓|✔️"),
        ("failed", "1|x|0|correct"),
        ("passed", "0|no|1|✓"),
    ],
)
def test_words_that_people_type(four, cli, column, words):
    answer_with(words, column)
    assert json.loads(cli(*FOUR, *BACK)[1])["failing_tests"] == ["007", "b"]


@pytest.mark.parametrize(("column", "word"), [(QUESTION, "maybe"), (QUESTION, "x"), ("failed", "✓")])
def test_an_unclear_word_is_refused_and_nothing_is_lost(four, cli, column, word):
    answer_with(f"no|{word}|yes|yes", column)
    typed = BATCH.read_bytes()
    status, _, errors = cli(*FOUR, *BACK)
    assert status == 2 and f"column '{column}': '{word}'" in errors and BATCH.read_bytes() == typed


def test_two_columns_may_not_disagree(four, cli):
    fill(lambda _: {QUESTION: "yes", "failed": "yes"})
    assert "contradicts" in cli(*FOUR, *BACK)[2]


def test_a_blank_is_asked_again_with_its_note(four, cli):
    answer_with("yes||yes|yes")
    fill(lambda row: {"note": f"<about {row['test']}>"})
    assert json.loads(cli(*FOUR, *BACK)[1])["waiting_for"] == ["b"]
    fill(lambda _: {QUESTION: "no"})
    status, output, _ = cli(*FOUR, "--outcomes", BATCH, "--html", "page.html")
    assert status == 0 and "<about b>" in output and "&lt;about b&gt;" in Path("page.html").read_text()
    assert "<about c>" in next(Path().rglob("pool-*.jsonl")).read_text()


def test_an_id_that_lost_its_zeros_is_known(four, cli):
    BATCH.write_text("test,failed\n7,1\nb,0\nc,0\nd,0\n")
    assert json.loads(cli(*FOUR, *BACK)[1])["failing_tests"] == ["007"]


def test_a_workbook_holds_only_text(four, cli):
    words = (*FOUR[:-1], "batch.xlsx")
    cli(*words)
    workbook = openpyxl.load_workbook("batch.xlsx")
    for row in workbook.active.iter_rows(min_row=2):
        assert (row[1].value, row[1].data_type) == ("=1+1\né", "s")
        row[6].value = "no" if row[0].value == "007" else "yes"
    workbook.save("batch.xlsx")
    assert "not recorded yet" in cli(*words)[2]
    assert json.loads(cli(*words, "--outcomes", "batch.xlsx", "--json")[1])["failing_tests"] == ["007"]


def test_nested_rows_without_ids(cli):
    Path("rows.jsonl").write_text('{"ask": {"q": 1}, "count": "many", "test": "t"}\n' * 3)
    words = ("assess", "rows.jsonl", "--budget", 3, "--next", BATCH)
    cli(*words)
    assert {(row["ask"], row["count"], row["row: test"]) for row in read()} == {('{"q": 1}', "many", "t")}
    fill(lambda row: {QUESTION: "no" if row["test"] == "2" else "yes"})
    assert json.loads(cli(*words, *BACK)[1])["failing_tests"] == ["2"]


def ids(count):
    Path("pool.csv").write_text("test\n" + "".join(f"t{test}\n" for test in range(count)))


def test_the_size_is_remembered_and_cannot_change_after_outcomes(cli):
    ids(500)
    words = ("assess", "pool.csv", "--budget", 100, "--next", BATCH)
    assert "--batch all" in cli(*words)[1]
    cli(*words, "--batch", 60)
    fill(lambda _: {"failed": 0})
    assert len(json.loads(cli(*words, *BACK)[1])["waiting_for"]) == 40
    assert "another size" in cli(*words, "--batch", "all")[2]


@pytest.mark.parametrize("every", [8, 30, 200])
def test_certify_ahead_gives_the_verdict_of_the_sequential_run(cli, every):
    ids(900)
    Path("runs.csv").write_text("test,failed\n" + "".join(f"t{at},{int(at % every == 0)}\n" for at in range(900)))
    options = ("--target", 0.95, "--budget", 300, "--json")
    words = ("certify", "pool.csv", *options, "--next", BATCH)
    first = json.loads(cli(*words, "--batch", "all")[1])["waiting_for"][0]
    assert len(read()) == 300
    fill(lambda row: {"failed": "" if row["test"] == first else int(int(row["test"][1:]) % every == 0)})
    assert json.loads(cli(*words, *BACK)[1])["waiting_for"] == [first]
    fill(lambda row: {"failed": int(int(first[1:]) % every == 0)})
    ahead, plain = json.loads(cli(*words, *BACK)[1]), json.loads(cli("certify", "runs.csv", *options)[1])
    for key in ("demonstrated", "tests_run", "lower_bound", "failing_tests"):
        assert ahead[key] == plain[key]


def test_failures_beyond_the_stop_can_refute(cli):
    ids(300)
    words = ("certify", "pool.csv", "--target", 0.9, "--budget", 300, "--next", BATCH, "--batch", "all")
    cli(*words)
    late = {row["test"] for row in read()[100:]}
    fill(lambda row: {"failed": int(row["test"] in late)})
    status, output, _ = cli(*words, "--outcomes", BATCH)
    assert status == 1 and "beyond it rule the target out" in output


def test_a_logs_events_that_were_judged_ahead_count_as_met(cli):
    ids(400)
    Path("log.csv").write_text("test\n" + "".join(f"t{at}\n" for at in range(400)))
    words = ("certify", "pool.csv", "--target", 0.9, "--budget", 150, "--next", BATCH)
    words += ("--profile", "log.csv", "--profile-is", "sample", "--batch", "all")
    cli(*words)
    seen = {row["test"] for row in read()}
    assert "met 150 of" in cli(*words, "--restart")[2]
    assert seen.isdisjoint(row["test"] for row in read())


def judge(row):
    _, _, first, _, second = row["question"].rstrip("?").split()
    right = int(first) * int(second)
    return {QUESTION: "yes"} if int(row["answer"]) == right else {QUESTION: "no", "note": f"should be {right}"}


def test_the_worked_example(cli, tmp_path):
    shutil.copytree(ROOT / "docs/examples/judging", tmp_path, dirs_exist_ok=True)
    for block, expected in zip(blocks("judging.md", "console"), (3, 0), strict=True):
        command, _, shown = block.partition("\n")
        assert cli(*shlex.split(command)[2:])[:2] == (expected, shown)
        assert len(read()) == 60
        fill(judge)


def test_scores_steer_one_batch_of_certify(cli, tmp_path):
    shutil.copytree(ROOT / "docs/examples/judging", tmp_path, dirs_exist_ok=True)
    words = ("certify", "answers.csv", "--scores", "doubt", "--target", 0.7, "--budget", 100, "--next", BATCH)
    cli(*words, "--batch", "all")
    assert len(read()) == 100
    fill(judge)
    assert json.loads(cli(*words, *BACK)[1])["demonstrated"]
