"""The reports of Major, PIT, Stryker and JUnit runners as subjects."""

import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.places import ROOT

from relest.config.subject_file import Assessed
from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.subjects.tables import reading
from relest.subjects.tables.table import read_subject_table
from relest.workflow.catalogue import Catalogue

FARES = ROOT / "docs/examples/fares/mutation.json"


def killers(table):
    tests = table.population.tests
    return {fault: [tests[row] for row in failed.nonzero()[0]] for fault, failed in table.faults.items()}


@pytest.fixture
def major(tmp_path):
    (tmp_path / "killMap.csv").write_text("TestNo,MutantNo,[FAIL | TIME | EXC]\n10,1,FAIL\n2,1,TIME\n2,3,EXC\n")
    (tmp_path / "testMap.csv").write_text("TestNo,TestName,Runtime\n1,p.A[x],4\n2,p.A[y[1, 2]],5\n10,p.B[z],1\n")
    (tmp_path / "mutants.log").write_text(
        "".join(f"{number}:ROR:<(int,int):<=(int,int):p.C@m(int):1{number}:a < b |==> a <= b\n" for number in (1, 2, 3))
    )
    return tmp_path / "killMap.csv"


def test_major_keeps_idle_tests_and_live_mutants(major):
    table = read_subject_table(major)
    assert list(table.population.tests) == ["p.A[x]", "p.A[y[1, 2]]", "p.B[z]"]
    assert killers(table) == {"1": ["p.A[y[1, 2]]", "p.B[z]"], "2": [], "3": ["p.A[y[1, 2]]"]}
    assert (table.population.domain_names, table.sites["2"], table.assessed) == (
        ("p.A", "p.B"),
        ("ROR", "p.C", 12),
        ["3"],
    )


def test_major_says_what_a_lone_kill_map_lacks(major, capsys):
    major.with_name("testMap.csv").unlink()
    assert list(read_subject_table(major).population.tests) == ["2", "10"]
    assert "tests that kill nothing are missing" in capsys.readouterr().err


def test_a_change_beside_the_kill_map_runs_the_study_again(major):
    def recipe():
        return Catalogue([SubjectEntry(path=str(major))], [major.parent]).recipe("killMap")

    before = recipe()
    major.with_name("testMap.csv").write_text("TestNo,TestName\n2,p.A\n10,p.B\n")
    assert recipe() != before


def test_rare_faults_are_drawn_by_default(tmp_path):
    kills = [(test, mutant) for mutant in range(1, 41) for test in range(mutant)]
    (tmp_path / "killMap.csv").write_text("TestNo,MutantNo\n" + "".join(f"{test},{mutant}\n" for test, mutant in kills))
    table = read_subject_table(tmp_path / "killMap.csv")
    assert (table.assessed, table.failed.sum()) == (["1", "2"], 2)
    draws = [Assessed(count=3, max_failure_rate=0.5, seed=seed) for seed in (1, 1, 2)]
    first, again, other = (read_subject_table(tmp_path / "killMap.csv", assessed=draw).assessed for draw in draws)
    assert first == again != other
    assert len(first) == 3 and max(map(int, first + other)) <= 20


def mutation(status, killing="", succeeding="", index=1, descriptor="()V"):
    return (
        f"<mutation status='{status}'><sourceFile>C.java</sourceFile><mutatedClass>p.C</mutatedClass>"
        f"<mutatedMethod>&lt;init&gt;</mutatedMethod><methodDescription>{descriptor}</methodDescription>"
        f"<lineNumber>7</lineNumber><mutator>org.pitest.MathMutator</mutator><indexes><index>{index}</index></indexes>"
        f"<killingTests>{killing}</killingTests><succeedingTests>{succeeding}</succeedingTests></mutation>"
    )


def test_results_kept_from_an_earlier_run_are_refused(tmp_path):
    reports = Path(__file__).with_name("stryker-incremental")
    assert read_subject_table(reports / "forced.json").failed.all()
    kept = (reports / "mutation.json").read_text()
    history = mutation("KILLED", "p.T.a(p.T)").replace("status=", "numberOfTestsRun='0' status=")
    for text, remedy in (
        (kept, "--force"),
        (kept.replace('"force":false', '"force":true'), "on all files"),
        (f"<mutations>{history}</mutations>", "withHistory"),
    ):
        (tmp_path / "report").write_text(text)
        with pytest.raises(InputError, match=remedy):
            read_subject_table(tmp_path / "report")


def test_pit(tmp_path):
    barred, jupiter = "p.A.t[a|b, c](p.A)", "p.B.[engine:junit-jupiter]/[class:p.B]/[method:u()]"
    mutations = (
        mutation("KILLED", f"{jupiter}|{barred}"),
        mutation("KILLED", jupiter, "p.A.idle(p.A)", descriptor="(I)V"),
        mutation("NO_COVERAGE", index=2),
        mutation("TIMED_OUT", index=3),
    )
    (tmp_path / "mutations.xml").write_text(f"<mutations partial='true'>{''.join(mutations)}</mutations>")
    table = read_subject_table(tmp_path / "mutations.xml")
    assert list(table.population.tests) == ["p.A.idle(p.A)", barred, jupiter]
    assert table.population.domain_names == ("p.A", "p.B")
    assert killers(table) == {
        "p.C.<init>()V:Math:1": [barred, jupiter],
        "p.C.<init>(I)V:Math:1": [jupiter],
        "p.C.<init>:Math:2": [],
    }
    with pytest.raises(InputError, match="TIMED_OUT"):
        read_subject_table(tmp_path / "mutations.xml", assessed=Assessed(faults=["p.C.<init>:Math:3"]))


def test_a_report_that_stryker_wrote(tmp_path):
    report = json.loads(FARES.read_text())
    mutants = report["files"]["src/fare.js"]["mutants"]
    mutants.append({"id": "late", "status": "Timeout"})
    (tmp_path / "mutation.json").write_text(json.dumps(report))
    names = {
        test["id"]: f"{file}::{test['name']}" for file, its in report["testFiles"].items() for test in its["tests"]
    }
    table = read_subject_table(tmp_path / "mutation.json")
    assert {fault: set(tests) for fault, tests in killers(table).items()} == {
        mutant["id"]: {names[test] for test in mutant.get("killedBy", ())} for mutant in mutants[:-1]
    }
    assert (table.population.size, [name for _, name, _ in table.excluded]) == (72, ["late"])


def test_a_junit_report(tmp_path, cli):
    cases = [("A", ""), ("A", "<error/>"), ("B", "<skipped/>"), ("B", "<flakyFailure/>"), ("B", "")]
    inside = "".join(f'<testcase classname="{of}" name="t{n}">{end}</testcase>' for n, (of, end) in enumerate(cases))
    (tmp_path / "report.xml").write_text(f"<testsuite>{inside}</testsuite>")
    status, output, errors = cli("assess", "report.xml", "--budget", 4, "--json")
    assert (status, json.loads(output)["reliability"]) == (0, pytest.approx(0.5))
    assert "1 skipped test (B::t2)" in errors and "counts as failed: B::t3" in errors


@pytest.mark.parametrize("name", ["", "initializationError"])
def test_a_class_that_could_not_be_set_up_is_not_one_failing_test(tmp_path, name):
    def read(broken):
        cases = f'<testcase classname="A" name="t"/><testcase classname="{broken}" name="{name}"><error/></testcase>'
        (tmp_path / "report.xml").write_text(f"<testsuite>{cases}</testsuite>")
        return read_subject_table(tmp_path / "report.xml")

    for broken in "AB":
        with pytest.raises(InputError, match=f"the class {broken} could not be set up"):
            read(broken)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("covMap.csv", "TestNo,MutantNo\n1,1\n", "cover each mutant.*exportKillMap"),
        ("kill.csv", "MutantNo,[FAIL | TIME | EXC | LIVE]\n1,FAIL\n", "no matrix.*exportKillMap"),
        ("killMap.csv", "TestNo,MutantNo\n1,1\n2,\n", "row 3, column 'MutantNo'"),
        ("m.xml", "<mutations><mutation><killingTest>a</killingTest></mutation></mutations>", "fullMutationMatrix"),
        ("mutations.csv", "C.java,p.C,org.pitest.MathMutator,m,7,KILLED,p.A.t(p.A)\n", "fullMutationMatrix"),
        ("m.xml", '<!DOCTYPE m [<!ENTITY a "aa">]><mutations>&a;</mutations>', "entities"),
        ("m.xml", "<mutations>" + mutation("KILLED", "a"), "not well-formed"),
        ("m.json", FARES.read_text().replace('"disableBail": true', '"disableBail": false'), "--disableBail"),
        ("m.json", FARES.read_text()[:500], "not valid JSON"),
        ("m.json", '{"name": "a package"}', "not a report of Stryker"),
    ],
    ids=range(10),
)
def test_what_is_no_matrix_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_subject_table(tmp_path / name)


def test_a_matrix_past_the_limit_is_refused(major, monkeypatch):
    monkeypatch.setattr(reading, "MOST_CELLS", 3)
    for path in (major, FARES):
        with pytest.raises(InputError, match="may have 3 cells"):
            read_subject_table(path)


def test_many_classes_are_grouped_by_package():
    classes = [f"org.p{number % 3}.C{number}" for number in range(60)]
    assert reading.partition_by(classes) == {"domain": [name[:6] for name in classes], "class": classes}


SAMPLES = (
    FARES.read_bytes(),
    f"<?xml version='1.0' encoding='UTF-8'?><mutations>{mutation('KILLED', 'p.A.t', 'p.A.u')}</mutations>".encode(),
    b"TestNo,MutantNo,[FAIL | TIME | EXC]\n1,1,FAIL\n2,1,EXC\n",
    b"test,fault,domain,passed\na,m,d,1\na,n,d,0\n",
)


@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.integers(0, 20), st.binary(max_size=3))
def test_a_damaged_report_gives_a_table_or_a_plain_error(tmp_path_factory, sample, place, cut, noise):
    path, at = tmp_path_factory.getbasetemp() / "damaged", int(place * len(sample))
    path.write_bytes(sample[:at] + noise + sample[at + cut :])
    with suppress(InputError):
        assert read_subject_table(path).population.size > 0
