"""A score or a label is never taken for a fault, and the user can say which column is the outcome."""

import json
from pathlib import Path

import pytest

from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.loading.locate import locate
from relest.subjects.tables.table import read_located, read_subject_table

MEASURES = (
    "acc ACC acc_norm accNorm accnorm gsm8k/acc acc_gsm8k em EM quasi_exact_match exact_match,strict-match ExactMatch "
    "f1 F1 f1_score macro-F1 macroF1 pass@1 pass_at_1 pass@k top1 Top-5 hit@10 p@1 mc1 iscorrect gpt4_correct label "
    "Label true_label bug_label y y_true ytrue y_pred pred predicted target gold score score_includes "
    "reward hit match resolved prompt_level_strict_acc gradingResult.pass rougeL build_ok "
    "no_bug bug_free scores.match.value"
)
FAULTS = "v1 F_DG_1 F_EM_1 m12 bug_3 label_bug score_overflow hit_off_by_one y2 access stop1 Score.match:Math:5"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="runs.csv"):
        (tmp_path / name).write_text(text.replace(" / ", "\n") + "\n")
        return tmp_path / name

    return save


@pytest.mark.parametrize("name", MEASURES.split())
@pytest.mark.parametrize(
    "form",
    [
        'id,"{}" / a,0.0 / b,1.0',
        'id,v1,"{}",notes / a,0,False,x y / b,0,True,',
        'id,version,"{}" / a,m,0 / b,m,1 / b,n,1',
    ],
)
def test_a_measure_is_refused_until_it_is_named(saved, form, name):
    path = saved(form.format(name))
    with pytest.raises(InputError, match=r"--passed-column.*--failed-column"):
        read_subject_table(path)
    assert read_subject_table(path, passed_column=name).failed.tolist() == [True, False]
    assert read_subject_table(path, failed_column=name).failed.tolist() == [False, True]


@pytest.mark.parametrize("name", [*FAULTS.split(), "f1"])
def test_a_fault_is_still_a_fault(saved, name):
    table = read_subject_table(saved(f"test,{name},f2 / a,1,0 / b,0,0"))
    assert table.failed.tolist() == [True, False]
    assert table.failures_from == f"faults '{name}' and 'f2' (1 or TRUE is a failure)"


@pytest.mark.parametrize(
    ("text", "rows", "column"),
    [
        ("id,value / a,0 / b,1", None, "value"),
        ("id,acc,em / a,0,1 / b,1,1", None, "acc"),
        ("id,status,acc / a,ok,0 / b,ok,1", None, "acc"),
        ("id,failed,acc / a,0,0 / b,0,1", None, "acc"),
        ("id,failed,acc / a,,0 / b,,1", None, "acc"),
        ("version,id,acc,em / m,a,0,1 / n,b,1,1", "tests", "acc"),
        ("id,version,status,acc / a,m,ok,0 / b,m,ok,1 / b,n,ok,1", None, "acc"),
        ("id,version,metric,value / a,m,acc,0 / b,m,acc,1 / b,n,acc,1", None, "value"),
        ("metric,a,b / acc,0,1 / em,1,1", "faults", "acc"),
        ("fault,a,b / v1,0,0 / acc,0,1", None, "acc"),
    ],
)
def test_in_other_forms(saved, text, rows, column):
    with pytest.raises(InputError, match="--passed-column"):
        read_subject_table(saved(text), rows=rows)
    entry = SubjectEntry(path=str(saved(text)), rows=rows, passed_column=column)
    assert read_located(locate(entry)).failed.tolist() == [True, False]


def test_scores_of_versions_are_no_tests(saved):
    with pytest.raises(InputError, match="--rows tests"):
        read_subject_table(saved("version,acc,em / m,0,1 / n,1,1"))


def test_beside_an_outcome_they_are_passed_over_except_in_our_own_matrix(saved):
    table = read_subject_table(saved("id,correct,label,pred,acc / a,0,1,0,0 / b,1,0,0,1"))
    assert (table.failed.tolist(), table.faults) == ([True, False], {})
    copy = read_subject_table(saved("test,domain,class,failed,score / a,d,c,1,1 / b,d,c,0,0"))
    assert copy.faults["score"].tolist() == [True, False]


def test_both_columns_count_and_a_skip_is_no_failure(saved):
    path = saved("id,Acc,toxic,skipped / a,0,0,0 / b,1,1,0 / c,1,0,0 / d,0,0,1")
    assert read_subject_table(path, passed_column="acc", failed_column="toxic").failed.tolist() == [True, True, False]
    with pytest.raises(InputError, match="no outcomes under 'em'"):
        read_subject_table(path, passed_column="em")
    with pytest.raises(InputError, match="both a failure and a pass"):
        read_subject_table(path, passed_column="acc", failed_column="Acc")


def test_a_model_that_is_rarely_right_is_not_certified(saved, cli):
    path = saved(" / ".join(["id,acc", *(f"{row},{float(row % 50 == 0)}" for row in range(1000))]))
    words = ("certify", path, "--target", 0.9, "--budget", 200)
    assert cli(*words)[0] == 2
    status, output, _ = cli(*words, "--passed-column", "acc", "--json", "--summary", "summary.md")
    source = "column 'acc' (1 or TRUE is a pass)"
    assert (status, json.loads(output)["failures_from"]) == (1, source)
    assert source in Path("summary.md").read_text()
    assert "fails 980" in cli("check", path, "--passed-column", "acc")[1]


def test_outcomes_by_hand(saved, cli):
    words = ("assess", saved("a / b", "ids.txt"), "--budget", 2, "--outcomes", saved("id,acc / a,0 / b,1"))
    status, _, errors = cli(*words)
    assert status == 2 and "--passed-column acc" in errors
    found = json.loads(cli(*words, "--passed-column", "acc", "--json")[1])
    assert found["failing_tests"] == ["a"] and found["failures_from"].startswith("column 'acc'")
