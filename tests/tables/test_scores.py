import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relest.errors import InputError
from relest.subjects.scores import read_scores
from relest.subjects.tables.table import read_subject_table

TESTS = ["a", "b", "c"]


def written(folder, text, name="scores.csv"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("test,x,y,note\nc,3,-1,hi\na,1,2e3,ho\nb,2,0,\nd,9,9,\n", [[1, 2000], [2, 0], [3, -1]]),
        ("id;x\na;-0,5\nb;0,25\nc;NA\n", [[-0.5], [0.25], [-0.125]]),
        (",x\na,-inf\nb,1.5\nc,2\n", [[1.5], [1.5], [2]]),
        ("test,passed,duration,F1\na,1,3.5,0\nb,0,2,1\n", [[0], [1], [0.5]]),
        ("test,result\na,fail\nb,pass\nc,skipped\n", [[1], [0], [0.5]]),
        ("test,flag\na,TRUE\nb,FALSE\nc,FALSE\n", [[1], [0], [0]]),
    ],
)
def test_a_table_is_matched_by_id(tmp_path, text, expected):
    assert read_scores(str(written(tmp_path, text)), TESTS, None).tolist() == expected


@settings(max_examples=20, deadline=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=3))
def test_any_numbers_come_back(tmp_path_factory, numbers):
    text = "test,x\n" + "".join(f"{test},{number!r}\n" for test, number in zip(TESTS, numbers, strict=True))
    assert read_scores(str(written(tmp_path_factory.mktemp("s"), text)), TESTS, None)[:, 0].tolist() == numbers


def test_a_report_gives_the_last_outcomes(tmp_path):
    cases = '<testcase classname="k" name="a"><failure/></testcase><testcase classname="k" name="b"/>'
    report = written(tmp_path, f"<testsuite>{cases}</testsuite>", "old.xml")
    tests = [*read_subject_table(report).population.tests, "new"]
    assert read_scores(str(report), tests, None).tolist() == [[1], [0], [0.5]]


def test_an_array_follows_the_pool(tmp_path):
    np.save(tmp_path / "s.npy", [3, 1, 2])
    assert read_scores(str(tmp_path / "s.npy"), TESTS, None).tolist() == [[3], [1], [2]]
    with pytest.raises(InputError, match="for 2 tests"):
        read_scores(str(tmp_path / "s.npy"), TESTS[:2], None)


@pytest.mark.parametrize(
    ("text", "problem"),
    [("test,x\na,1.5\nb,oops\nc,2\n", "row 3"), ("test,x\nz,1\n", "none of the pool"), ("test,x\na,hi\n", "no scores")],
)
def test_bad_files_are_refused(tmp_path, text, problem):
    with pytest.raises(InputError, match=problem):
        read_scores(str(written(tmp_path, text)), TESTS, None)


def test_own_columns_are_neither_faults_nor_metrics(tmp_path):
    pool = written(tmp_path, "test,bug1,judge,score\na,1,0,0\nb,0,1,1\nc,0,0,0\n")
    table = read_subject_table(pool, scores="judge, Score")
    assert (list(table.faults), table.failed.tolist()) == (["bug1"], [True, False, False])
    assert read_scores("judge, Score", TESTS, pool).tolist() == [[0, 0], [1, 1], [0, 0]]
    with pytest.raises(InputError, match="neither a file nor a column"):
        read_scores("jugde", TESTS, pool)
    with pytest.raises(InputError, match="the pool itself"):
        read_scores(str(pool), TESTS, pool)


@pytest.mark.parametrize(("outcome", "named"), [("failed", None), ("passed", None), ("acc", "acc")])
def test_the_outcome_is_no_score(tmp_path, outcome, named):
    pool = written(tmp_path, f"test,{outcome},F1\na,1,0\nb,0,1\n")
    with pytest.raises(InputError, match="this is the outcome"):
        read_subject_table(pool, scores=outcome, passed_column=named)
