import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.features import having
from support.pipeline import measure
from support.sir_objects import matrix_text, write_files

from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.loading.load import load_subject
from relest.sir.build import seeded_java
from relest.sir.formats.java_sources import seeded
from relest.studies.sampling.paper_subjects import with_paper_names
from relest.subjects.features.arrays import read_arrays
from relest.subjects.pools.load import load_pool
from relest.workflow.features import save_program_features

FILTER = """package siena;
#include "FaultSeeds.h"
public class Filter {
#ifdef F_LIMIT
    static final int LIMIT = 3;
#else
    static final int LIMIT = 2;
#endif
    static String check(int enum) { // café
#ifndef F_THROW
        if (enum == 0) throw new IllegalArgumentException();
#endif
        return "enum " + enum;
    }
}
"""
DRIVER = """package siena;
class Driver {
    public static void main(String[] words) {
        if (words.length == 0) throw new NoClassDefFoundError("org/absent/Base");
        System.out.println(Filter.check(Integer.parseInt(words[0])) + Server.over(Integer.parseInt(words[0])));
    }
}
"""
MAIN = "public static void main(String[] words) {}"


@pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")
def test_a_component_with_its_application_and_drivers(tmp_path):
    release = "versions.alt/component/seeded/v1"
    files = {
        f"{release}/Filter.cpp": FILTER.encode("cp1252"),
        f"{release}/Filter.java": "replaced",
        f"{release}/Task.java": "package tools; import org.absent.Base; class Task extends Base {}",
        f"{release}/FaultSeeds.h": "F_THROW 2 Filter.cpp\nF_LIMIT 2 Filter.cpp\n",
        "versions.alt/application/Server.java": (
            f"package siena; class Server {{ static boolean over(int n) {{ return n > Filter.LIMIT; }} {MAIN} }}"
        ),
        "testdrivers/Driver.java": DRIVER,
        "testplans.alt/universe": "CLASSPATH=.:/nfs/elsewhere\n-P[0]\n-P[1]\n-P[3] -F[a|b]\n-P[]\n",
        "info/v1/fault-matrix.universe": matrix_text({"v1": {1}, "v2": {3}}, 4),
    }
    write_files(tmp_path / "siena_1.2" / "siena", files)
    results = measure({"path": tmp_path / "siena_1.2", "assessed": {"faults": ["v2"]}}, tmp_path / "study")
    assert results.failing == {"v1": {1}, "v2": {3}}
    assert (results.facts["published_cells"], results.facts["published_cells_differing"]) == (6, 0)
    assert results.excluded["4"].startswith("no jar has the class org/absent/Base")
    assert "tools.Task" in results.facts["notes"][-1]
    save_program_features(tmp_path / "study/work/prepared.pickle", None, tmp_path / "features.npz")
    tests, features = read_arrays(tmp_path / "features.npz")
    assert having(features, tests)["Filter.cpp:11 (true)"] == {"1"}
    broker = {"name": "broker", "stand_in_for": "Siena"}
    assert [facts["paper_name"] for facts in with_paper_names([broker])] == ["siena"]
    assert [facts["paper_name"] for facts in with_paper_names([broker, results.facts])] == ["broker", "siena"]


def pool_of(folder, pool, **entry):
    release = "versions.alt/seeded/v2/project"
    files = {
        f"{release}/build.xml": "",
        f"{release}/src/FaultSeeds.h": "F_1 1 Parser.cpp\n",
        f"{release}/src/p/Dump.java": f"package p; public class Dump {{ {MAIN} }}",
        f"{release}/test/p/Base.java": "package p; import junit.framework.*; class Base extends TestCase {}",
        f"{release}/test/p/ParserTest.java": f"package p; public class ParserTest extends Base {{ {MAIN} }}",
        "common/libs/org/Loose.class": "",
        "testdrivers/v1/Old.java": f"class Old {{ {MAIN} }}",
        "testdrivers/v2/Check.java": f"class Check {{ {MAIN} }}",
        "testdrivers/v2/Other.java": f"class Other {{ {MAIN} }}",
        "testplans.alt/v2/v0.universe": pool,
    }
    (write_files(folder, files) / "versions.alt/seeded/common/libs").mkdir(parents=True)
    zipfile.ZipFile(folder / "versions.alt/seeded/common/libs/a.jar", "w").close()
    subject = load_subject(SubjectEntry(path=str(folder), **entry), folder)
    assert subject.spec.program.classpath.endswith("/a.jar:relest-libraries/classes")
    return load_pool(subject, folder / "pool")


def test_the_main_class_may_vary_by_test(tmp_path):
    pool = pool_of(tmp_path, "-P[Check 'a b']\n-P[Dump]\n-P[p.ParserTest]\n-P[Old]\n")
    starts = [("Check", "a b"), ("p.Dump",), ("junit.textui.TestRunner", "p.ParserTest")]
    assert [test.arguments for test in pool.tests[:3]] == starts
    assert "no main class or JUnit test is named Old" in pool.tests[3].script
    assert pool.surroundings.working_folder == "source/project"


def test_a_pool_that_names_no_class_asks_for_one(tmp_path):
    with pytest.raises(InputError, match=r"--main-class.*Check, Other"):
        pool_of(tmp_path / "asked", "-P[1]\n")
    assert pool_of(tmp_path / "told", "-P[1]\n", main_class="Other").tests[0].arguments == ("Other", "1")


@given(blocks=st.lists(st.tuples(st.sampled_from("AB"), st.booleans()), max_size=4), on=st.sets(st.sampled_from("AB")))
def test_seeding_keeps_the_live_lines_where_they_were(tmp_path_factory, blocks, on):
    lines, expected = [], []
    for macro, negated in blocks:
        taken = (macro in on) != negated
        lines += [f"#if{'n' * negated}def {macro}", "then", "  # else", "otherwise", "#endif", "after"]
        expected += ["", "then" * taken, "", "otherwise" * (not taken), "", "after"]
    path = write_files(tmp_path_factory.getbasetemp(), {"A.cpp": "\r\n".join(lines)}) / "A.cpp"
    assert seeded(path, on) == "\n".join(expected)


@pytest.mark.parametrize("text", ["a\n#else", "a\n#if X", "#ifdef X\na"])
def test_a_directive_that_cannot_be_followed_is_named(tmp_path, text):
    with pytest.raises(InputError, match="line 2"):
        seeded(write_files(tmp_path, {"A.cpp": text}) / "A.cpp", ())


# As much of JUnit 3 as the starter touches. Its suite lists the tests in an order of its own.
JUNIT = {
    "Test.java": "package junit.framework; public interface Test {}",
    "TestDecorator.java": "package junit.extensions; public class TestDecorator {}",
    "TestSuite.java": """package junit.framework; public class TestSuite implements Test {
        private java.util.Vector<Test> fTests;
        public TestSuite(Test... tests) { fTests = new java.util.Vector<>(java.util.Arrays.asList(tests)); }
        public String getName() { return "p.Case"; }
        public String toString() { return fTests.toString(); } }""",
    "TestRunner.java": """package junit.textui; import junit.framework.*; import p.Case; public class TestRunner {
        public Test getTest(String name) {
            return new TestSuite(new Case("testA"), new Case("testZ"), new Case("test")); }
        public void doRun(Test suite, boolean wait) { System.out.print(suite); } }""",
    "Case.java": """package p; public class Case implements junit.framework.Test {
        String name; public Case(String name) { this.name = name; } public String toString() { return name + "()"; }
        void testZ() {} void test() {} void testA() {} }""",
}


@pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")
def test_junit_runs_its_tests_in_the_order_of_the_source(tmp_path):
    starter = Path(seeded_java.__file__).with_name("RelestMain.java")
    subprocess.run(
        ["javac", "-J-XX:TieredStopAtLevel=1", "-nowarn", "-d", ".", starter, *JUNIT],
        cwd=write_files(tmp_path, JUNIT),
        check=True,
    )
    command = ["java", "-cp", tmp_path, "RelestMain", "junit.textui.TestRunner", "p.Case"]
    assert subprocess.check_output(command) == b"[testZ(), test(), testA()]"


@pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")
def test_a_junit_test_that_errs_on_the_correct_version_gets_a_notice(tmp_path, capsys):
    # What JUnit 3's text runner prints.
    erred = r".E\nThere was 1 error:\n1) testTwice(LibTest)java.lang.IllegalStateException\n\nFAILURES!!!"
    body = f'System.out.println(words[0].equals("b") ? "{erred}" : "OK (1 test)");'
    files = {
        "versions.alt/seeded/v1/Run.cpp": f"public class Run {{ {MAIN[:-1]}\n#ifdef F_1\n#endif\n{body} }} }}",
        "versions.alt/seeded/v1/FaultSeeds.h": "F_1 1 Run.cpp\n",
        "testplans.alt/v1/universe": "-P[Run a]\n-P[Run b]\n-P[Run c]\n",
    }
    assert measure(write_files(tmp_path / "toy", files), tmp_path / "study").tests == [1, 2, 3]
    said = capsys.readouterr().err
    assert "on 1 of 3 tests" in said and "testTwice(LibTest)" in said
