"""Tables as people have them: which column is what, and in which form."""

import gzip
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relest.assessment.targets.profile import read_profile
from relest.config.subject_file import Assessed
from relest.errors import InputError
from relest.files import compressed, parts, sheets
from relest.subjects.tables import forms
from relest.subjects.tables.table import (
    make_table,
    read_pool,
    read_study_matrix,
    read_subject_table,
    write_subject_table,
)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="runs.csv"):
        (tmp_path / name).write_text(text.replace(" / ", "\n") + "\n")
        return tmp_path / name

    return save


def failing(table):
    return [test for test, failed in zip(table.population.tests, table.failed, strict=True) if failed]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"test,{heading} / a,0 / b,1 / c,1"
            for heading in ("passed", "Pass", "OK?", "is_success", "testPassed", "not failed", "bestanden", "v1 passed")
        ),
        *(f"test,{heading} / a,1 / b,0 / c,0" for heading in ("fails", "Failure", "not_ok", "v1", "fault", "error")),
        "test,Result (0 = passed),gui / a,1,0 / b,0,1 / c,0,1",
        "test,Status (0=fail),gui / a,0,0 / b,1,1 / c,1,1",
        "test,outcome (fail=0 pass=1) / a,0 / b,1 / c,1",
        "test,v1 (0: success),v2 (1: ok) / a,1,1 / b,0,1 / c,0,1",
        "test,score_overflow / a,1 / b,0 / c,0",
        "test,v1,v2 / a,0,1.000e+00 / b,0,0.000e+00 / c,0,0.000e+00",
        "test,overflow,index / a,0,1 / b,0,0 / c,0,0",
        "test,success / a,FALSE / b,TRUE / c,yes",
        "test,passed / a,fail / b,pass / c,pass",
        "test,Pass/Fail / a,Fail / b,Pass / c,Pass",
        "test,failed / a,error / b,pass / c,pass",
        "Test Name,Status / a,timeout / b,ok / c,passed",
        "name,domain,result / a,test,fail / b,test,pass / c,x,pass",
        "test,result,automated / a,fail,FALSE / b,pass,TRUE / c,pass,TRUE",
        "test,verdict,gui / a,fail,0 / b,pass,1 / c,pass,1",
        "test,passed,gui / a,0,0 / b,1,1 / c,1,1",
        "test,failed,passed / a,1,0 / b,0,1 / c,0,1",
        "test,failed,status / a,1,open / b,0,done / c,0,done",
        "test,failed,result / a,,fail / b,,pass / c,,pass",
        "test,v1,v2,flaky,attempts,owner / a,1,0,0,1,x y / b,0,0,1,1,z / c,0,0,1,2,z",
        "Unnamed: 0,test,failed,notes,duration / 0,a,1,see ticket,0.5 / 1,b,0,,1 / 2,c,0,,0",
        "test,failed,bug / a,1,B-17 / b,0, / c,0,",
        "test,fault,outcome / a,m,1 / a,n,0 / b,m,0 / b,n,0 / c,m,0",
        "mutant,test,passed / m,a,0 / m,b,1 / m,c,1 / n,a,1",
        "mutant,a,b,c,owner / m,1,0,0,me / n,0,0,0,you",
        "mutant,name,a,b,c / m,negate,1,0,0 / n,delete,0,0,0",
        "version,name,result / 2.0,a,fail / 2.1,b,pass / 2.2,c,pass",
        "test,Prüfung bestanden / a,0 / b,1 / c,1",
        "test,result,error,timeout,kills / a,fail,KeyError,30,0 / b,pass,,30,5 / c,pass,,60,2",
        "test,result,status / a,fail,approved / b,pass,pending / c,pass,pending",
        "test,failed,status / a,1,0 / b,0,1 / c,0,0",
        "test,failed,errors / a,1,2 / b,0,0 / c,0,",
    ],
)
def test_only_the_first_test_fails(saved, text):
    table = read_subject_table(saved(text))
    assert (list(table.population.tests), failing(table)) == (["a", "b", "c"], ["a"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("test,result / a,1 / b,0", "column 'result': 1 or TRUE may mean a pass or a failure"),
        ("test,build_ok / a,1 / b,0", "column 'build_ok': 1 or TRUE may mean"),
        ("test,failed,passed / a,1,0 / b,0,0", "row 3, column 'passed': it contradicts"),
        ("test,failed,error / a,1,0 / b,0,1", "row 3, column 'error': it contradicts"),
        ("test,score / a,1 / b,0", "column 'score': 1 or TRUE may mean"),
        ("test,is_resolved / a,TRUE / b,FALSE", "column 'is_resolved': 1 or TRUE may mean"),
        ("test,works_on_linux / a,1 / b,0", "column 'works_on_linux': 1 or TRUE may mean"),
        ("test,status,result / a,ok,pass / b,ok,fail / c,ok,", "row 3, column 'result': it contradicts"),
        ("test,failed,error / a,0, / b,0,Timeout", "row 3, column 'error': it contradicts"),
        ("test,failures,errors / a,1,0 / b,0,2", "row 3, column 'errors': it contradicts"),
        ("test,failed,skipped / a,1, / b,0,needs a network", "row 3, column 'skipped'"),
        ("test,mutant,kill_status / a,m,KILLED / b,m,SURVIVED / a,n,NO_COVERAGE", "column 'kill_status': it may"),
        ("test,result,gui / a,F,1 / b,P,0", "column 'result': 'F' is not an outcome"),
        ("test,nightly,gui / a,fail,0 / b,pass,1", "'gui' may be a fault or a mere flag"),
        ("test,v1,v2 / a,1,0 / b,0,l / c,0,0", "row 3, column 'v2': 'l' is not an outcome"),
        ("test,v1,v2 / a,1, / b,0,x", "column 'v2'"),
        ("test,weight,usage,failed / a,1,2,0", "could each be the profile"),
        ("mutant,a,b / m,1,0 / Total,1,0", "adds up the others"),
        ("mutant,a,b / m,1,0 / Grand total,1,0", "adds up the others"),
        ("test,fault,failed / a,m,1 / a,,0", "row 3, column 'fault': the cell is empty"),
        ("test,fault / a,m / a,n / b,m / b,n", "every pair"),
        ("test,owner / a,me", "has no outcomes"),
        ("test,failed / a,skipped", "every test was skipped"),
        ("test,fault,outcome / a,m,1 / a,m,0", "'a' has two outcomes with 'm'"),
        ("test,fault,covered / a,m,1 / a,n,0", "column 'covered'"),
        ("test,fault,domain,failed / a,m,x,1 / a,n,y,0", "row 3, column 'domain': row 2 has another"),
    ],
)
def test_what_is_ambiguous_is_refused_by_name(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_subject_table(saved(text))


def test_one_line_says_what_each_column_was_taken_for(saved, capsys):
    table = read_subject_table(saved("test,weight,passed,v1,notes / a,3,0,0,x y / b,1,1,1,"))
    assert table.population.probability.tolist() == [0.75, 0.25]
    [line] = capsys.readouterr().err.splitlines()
    assert line.endswith(
        "has 2 tests and 1 fault: 'test' is the id; 'weight' is the profile; 'passed' is the outcome "
        "(1 or TRUE is a pass); 'v1' is a fault, with no bearing on the outcome; passed over: 'notes'."
    )


@pytest.mark.parametrize(
    "text",
    [
        "test,failed / a,fail / b,skipped / c,pass",
        "test,failed,skipped / a,1,0 / b,0,1 / c,0,0",
        "test,passed,skipped / a,0,0 / b,0,1 / c,1,0",
        "test,failed,skipped / a,1, / b,0,x / c,0,",
        "test,failed,status / a,1,flaky / b,0,skipped / c,0,passed",
        "mutant,a,b,c / m,fail,skipped,pass / n,skipped,pass,pass",
        "test,linux,windows / a,skipped,fail / b,skipped,pass / c,pass,pass",
        "test,fault,result / a,m,skipped / a,n,fail / b,m,skipped / c,m,pass",
        "test,v1,v2 / a,fail,pass / b,pass,xfail / c,pass,pass",
        "test,fault,result / a,m,fail / a,n,pass / b,m,not run / c,m,pass",
    ],
)
def test_a_skipped_test_is_never_a_pass(saved, text):
    table = read_subject_table(saved(text))
    assert (list(table.population.tests), failing(table)) == (["a", "c"], ["a"])
    assert [name for _, name, _ in table.excluded] == ["b"]
    assert failing(read_subject_table(saved(text), profiled=True)) == ["a", "b"]


def test_a_skip_counts_only_under_an_assessed_fault(saved):
    path = saved("test,v1,v2 / a,skipped,fail / b,skipped,pass / c,pass,skipped / d,fail,pass")
    for fault, tests, failed in (("v1", ["c", "d"], ["d"]), ("v2", ["a", "b", "d"], ["a"])):
        table = read_subject_table(path, assessed=Assessed(faults=[fault]))
        assert (list(table.population.tests), failing(table)) == (tests, failed)


def test_a_column_of_passes_beside_an_outcome_is_not_read_upside_down(saved):
    path = saved("test,result,v1 passed / a,pass,0 / b,pass,1 / c,fail,1")
    assert failing(read_subject_table(path, assessed=Assessed(faults=["v1 passed"]))) == ["a"]


def test_a_skipped_test_keeps_the_use_that_the_table_gives_it(saved):
    table = read_subject_table(saved("test,weight,result / a,9,skipped / b,1,pass"))
    assert table.population.probability @ table.failed == pytest.approx(0.9)


@settings(max_examples=25)
@given(st.integers(2, 40), st.integers(2, 40), st.integers(0, 1000))
def test_every_form_gives_the_same_matrix(tmp_path_factory, tests, faults, seed):
    matrix = np.random.default_rng(seed).integers(2, size=(tests, faults))
    rows, columns = [f"t{test}" for test in range(tests)], [f"m{fault}" for fault in range(faults)]

    def wide(corner, heads, names, cells):
        return [[corner, *heads], *([name, *row] for name, row in zip(names, cells, strict=True))]

    long = [[rows[test], columns[fault], 1 - cell] for (test, fault), cell in np.ndenumerate(matrix)]
    for lines, setting in (
        (wide("test", columns, rows, matrix), None),
        (wide("", columns, rows, np.where(matrix, " FAIL", "pass ")), "tests"),
        (wide("test", rows, columns, matrix.T), "faults"),
        ([["test", "fault", "passed"], *long], None),
    ):
        path = tmp_path_factory.getbasetemp() / "form.csv.gz"
        path.write_bytes(gzip.compress("\n".join(";".join(map(str, line)) for line in lines).encode()))
        table = read_subject_table(path, rows=setting)
        assert (table.name, list(table.population.tests), list(table.faults)) == ("form", rows, columns)
        assert (matrix == np.array(list(table.faults.values())).T).all()


def test_a_long_table_read_in_parts_is_the_same(saved, monkeypatch):
    cells = np.random.default_rng(1).integers(2, size=(30, 20))
    rows = [f'"t,{test}",d{test % 3},{fault:03},{cell}' for (fault, test), cell in np.ndenumerate(cells)]
    text = "A title / test,domain,mutant,killed / " + " / ".join([*rows[:300], "", *rows[300:]])
    for module in (parts, compressed):
        monkeypatch.setattr(module, "MEGABYTE", 1000)
    monkeypatch.setattr(parts, "_ROWS_A_PART", 7)
    monkeypatch.setattr(forms, "_is_narrow", lambda path: True)
    monkeypatch.setattr(forms, "open_sheet", None)
    table = read_subject_table(saved(text))
    assert list(table.population.tests) == [f"t,{test}" for test in range(20)]
    assert table.described["domain"] == [f"d{test % 3}" for test in range(20)]
    assert list(table.faults)[7] == "007"
    assert (np.array(list(table.faults.values())) == cells).all()
    with pytest.raises(InputError, match="row 604, column 'killed'"):
        read_subject_table(saved(f"{text} / t,d,m,maybe"))
    with pytest.raises(InputError, match="row 604: a cell has no heading"):
        read_subject_table(saved(f"{text} / t,1,d,m,1"))


def test_an_oversized_table_is_refused_packed_or_not(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "LARGEST_TABLE", 1000)
    (tmp_path / "big.csv.gz").write_bytes(gzip.compress(b"test,failed\n" + b"a,0\n" * 1000))
    with pytest.raises(InputError, match="holds more than"):
        read_subject_table(tmp_path / "big.csv.gz")


def test_faults_of_any_name_survive_our_own_matrix(tmp_path):
    names = ["passed", "error", "notes", "weight", "=1+1", *(f"v{number}" for number in range(40))]
    faults = dict(zip(names, np.random.default_rng(2).random((45, 3)) < 0.5, strict=True))
    written = make_table("s", ["a,b", '"c"', "-d"], {}, faults, np.array([True, False, False]))
    write_subject_table(tmp_path / "fault_matrix.csv", written)
    (tmp_path / "subject.json").write_text("{}")
    for read in (read_study_matrix, read_subject_table):
        table = read(tmp_path / "fault_matrix.csv", "s")
        assert (failing(table), table.population.tests, table.described) == (["a,b"], written.population.tests, {})
        assert {name: cells.tolist() for name, cells in table.faults.items()} == {
            name: cells.tolist() for name, cells in faults.items()
        }


def test_assessed_chooses_among_the_faults_of_any_table(saved):
    cells = [(1, 0), (1, 0), (1, 0), (1, 1)]
    sir = "2 listversions / 4 listtests / a / b / c / d / " + " / ".join(
        f"unitest{test}: / v1: /  {first} / v2: /  {second}" for test, (first, second) in enumerate(cells)
    )
    plain = "test,failed,v1,v2 / 1,1,1,0 / 2,1,1,0 / 3,1,1,0 / 4,1,1,1"
    for path in (saved(sir, "toy.matrix"), saved(plain)):
        assert read_subject_table(path).failed.all()
        for assessed in (Assessed(faults=["v2"]), Assessed(count=1, max_failure_rate=0.3)):
            table = read_subject_table(path, assessed=assessed)
            assert (failing(table), table.assessed, table.failed_is_given) == (["4"], ["v2"], False)
        with pytest.raises(InputError, match="has no fault 'v3'"):
            read_subject_table(path, assessed=Assessed(faults=["v3"]))


def test_a_list_of_ids_is_a_pool(saved):
    ids = ["a.py::test_one[1,2]", 'a.py::test_two["x"; y]', "name", "t[a,ok,id,b]"]
    assert read_pool(
        saved(f"# mine / {ids[0]} /  / {' / '.join(ids[1:])} /  / 2 tests collected in 0.01s", "ids.txt")
    ) == (ids, {})
    assert read_pool(saved("test / a / b", "ids.txt")) == (["a", "b"], {})
    with pytest.raises(InputError, match="line 3: 'a' repeats line 1"):
        read_pool(saved("a / b / a", "ids.txt"))


LABELS = {"test": ["a", "b", "c"], "domain": ["search", "search", "pay"]}


@pytest.mark.parametrize(
    "log",
    [
        "time,domain / 09:00,search / 09:01,search / 09:02,pay",
        "timestamp,Domain,latency_ms / 1700000001,search,12 / 1700000002,pay,7 / 1700000003,search,9",
        "search / pay / search",
        "day,domain,count / Mon,search,3 / Mon,pay,2 / Tue,search,1",
        "test / a / b / c / a / b / c",
    ],
)
def test_a_log_is_a_profile(saved, log):
    assert read_profile(saved(log), LABELS)[0] == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,domain,hits / Mon,search,30 / Mon,pay,2 / Tue,search,10", "column 'hits'"),
        ("domain,use / search,high / pay,low", "each domain once"),
    ],
)
def test_rows_are_not_counted_where_they_may_not_be_uses(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_profile(saved(text), LABELS)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("passed", "0 0 1 1"), ("OK", "no no yes yes"), ("result", "error skipped pass pass"), ("failed", "1 1 0 0")],
)
def test_a_batch_comes_back_under_any_heading(saved, cli, heading, cells):
    command = "assess", saved("a / b / c / d", "ids.txt"), "--budget", 4, "--json", "--next", "batch.csv"
    outcomes = dict(zip("abcd", cells.split(), strict=True))
    status, output, _ = cli(*command)
    while status == 3:
        rows = [f"{test},{outcomes[test]}" for test in json.loads(output)["waiting_for"]]
        saved(" / ".join([f"test,{heading}", *rows]), "batch.csv")
        status, output, _ = cli(*command, "--outcomes", "batch.csv")
    assert (status, sorted(json.loads(output)["failing_tests"])) == (0, ["a", "b"])
