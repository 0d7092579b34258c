"""Which code --pytest runs, how it partitions the tests, and when it resumes."""

import sys

import pytest
from support.sir_objects import write_files
from support.suites import answer, whole_suite, write_project

from relest.execution.runners.pytest.project import project_root
from relest.guards.snapshot import Snapshot

RIGHT, BROKEN = "def double(n): return 2 * n\n", "def double(n): return 3 * n\n"
TESTS = """
    import subprocess, sys
    def test_here():
        import shop
        assert shop.double(1) == 2
    def test_in_a_child():
        subprocess.run([sys.executable, "-c", "import shop; assert shop.double(1) == 2"], check=True)
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    folder = write_files(tmp_path / "site-packages", {"shop/__init__.py": RIGHT})
    monkeypatch.setenv("PYTHONPATH", str(folder))
    return folder


@pytest.mark.parametrize("root", ["src/", ""])
def test_the_projects_code_runs_and_not_an_installed_copy(cli, tmp_path, installed, root):
    project = write_project(tmp_path / "p", {f"{root}shop/__init__.py": BROKEN, "tests/test_a.py": TESTS})
    found = whole_suite(cli, project / "tests")
    assert found["reliability"] == 0
    assert "not the copy at" in found["errors"]


def test_another_copy_is_refused_where_the_layout_is_unusual(cli, tmp_path, installed):
    project = write_project(tmp_path / "p", {"python/shop/__init__.py": BROKEN, "tests/test_a.py": TESTS})
    status, _, errors = cli("assess", "--pytest", project, "--python", sys.executable, "--budget", 2)
    assert status == 2
    assert "site-packages/shop/__init__.py in place of" in errors


def test_an_installed_build_of_the_same_code_is_used(cli, tmp_path, installed):
    code = "from shop._version import VERSION\n" + RIGHT
    write_files(installed, {"shop/__init__.py": code, "shop/_version.py": "VERSION = 1"})
    found = whole_suite(cli, write_project(tmp_path / "p", {"src/shop/__init__.py": code, "tests/test_a.py": TESTS}))
    assert found["reliability"] == 1
    assert "import an installed copy" in found["errors"]


def test_changed_code_refuses_a_resume_but_what_the_tests_wrote_does_not(cli, tmp_path):
    tests = """
        import time, shop
        def test_double():
            print(time.time(), file=open("made.txt", "a"), flush=True)
            assert shop.double(1) == 2
    """
    project = write_project(tmp_path / "p", {"shop.py": RIGHT, "tests/test_a.py": tests})
    words = ("--pytest", project / "tests", "--python", sys.executable, "--budget", 1, "--state", project / "state")
    assert answer(cli, *words)["reliability"] == answer(cli, *words)["reliability"] == 1
    assert len((project / "made.txt").read_text().splitlines()) == 1
    (project / "shop.py").write_text(BROKEN)
    status, _, errors = cli("assess", *words)
    assert (status, "the program changed" in errors) == (2, True)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        *((name, True) for name in ("tests/test_a.py", "tests/data/input.log", "cases.json", "pytest.ini")),
        *((name, False) for name in (".coverage", "run.log", "env/lib/a.py", "out.html", "state.1", ".state.lock")),
    ],
)
def test_which_files_count_as_a_change(tmp_path, name, counts):
    project = write_project(tmp_path, {"env/pyvenv.cfg": "", "tests/test_a.py": ""})
    outputs = [project / "out.html", project / "state"]
    before = Snapshot(project, outputs).digest
    write_files(project, {name: "new"})
    assert (Snapshot(project, outputs).digest != before) == counts


def test_a_finished_run_is_not_reused_in_another_environment(cli, tmp_path, monkeypatch):
    project = write_project(
        tmp_path / "p", {"test_a.py": "import os\ndef test_mode(): assert 'MODE' not in os.environ"}
    )
    assert whole_suite(cli, project)["reliability"] == 1
    assert "saved by an earlier run" in whole_suite(cli, project)["errors"]
    monkeypatch.setenv("MODE", "broken")
    assert whole_suite(cli, project)["reliability"] == 0


def test_code_that_changes_during_the_run_gets_no_figure(cli, tmp_path):
    files = {"shop.py": RIGHT, "test_a.py": "def test_edit(): open('shop.py', 'w').close()"}
    status, _, errors = cli("assess", "--pytest", write_project(tmp_path / "p", files), "--budget", 1)
    assert (status, "shop.py changed while the tests ran" in errors) == (2, True)


def test_outcomes_of_code_that_changed_are_not_resumed_once_the_change_is_undone(cli, tmp_path):
    tests = f"""
        import os, pathlib
        def test_another_branch_is_checked_out_once():
            if not os.path.exists("../done"):
                pathlib.Path("../done").touch()
                pathlib.Path("shop.py").write_text({RIGHT!r})
        def test_double():
            import shop
            assert shop.double(1) == 2
    """
    project = write_project(tmp_path / "p", {"shop.py": BROKEN, "test_a.py": tests})
    assert cli("assess", "--pytest", project, "--python", sys.executable, "--budget", 1000)[0] == 2
    (project / "shop.py").write_text(BROKEN)
    assert whole_suite(cli, project)["reliability"] == 0.5


def test_a_folder_of_tests_belongs_to_the_project_around_it(tmp_path):
    write_files(tmp_path, {"a/tests/pytest.ini": "", "b/setup.py": "", "b/pkg/checks/test_a.py": ""})
    write_files(tmp_path, {"b/inner/tests/test_a.py": "", "c/tests/unit/test_a.py": ""})
    assert project_root(tmp_path / "b/inner") == tmp_path / "b/inner"
    assert project_root(tmp_path / "c/tests/unit") == tmp_path / "c"
    assert project_root(tmp_path / "a/tests") == tmp_path / "a"
    assert project_root(tmp_path / "b/pkg/checks/test_a.py") == tmp_path / "b"


def test_domains_come_from_files_unless_a_marker_or_a_table_says_otherwise(cli, tmp_path):
    tests = """
        import pytest
        def test_plain(): assert False
        @pytest.mark.relest("marked")
        def test_marked(): assert False
        @pytest.mark.parametrize("number", [1, 2])
        def test_listed(number): assert number == 1
    """
    project = write_project(tmp_path / "p", {"test_a.py": tests})
    tables = {
        "partition.csv": "test,domain\ntest_a.py::test_listed,listed\n",
        "usage.csv": "domain,count\ntest_a.py,1\nmarked,2\nlisted,7\n",
        "wrong.csv": "test,domain\ntest_a.py::test_list,listed\n",
    }
    write_files(tmp_path, tables)
    found = whole_suite(cli, project, "--partition", "partition.csv", "--profile", "usage.csv")
    assert found["reliability"] == pytest.approx(0.35)
    assert (
        "the pool has no 'test_a.py::test_list'"
        in cli("assess", "--pytest", project, "--budget", 4, "--partition", "wrong.csv")[2]
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "either a SUBJECT or --pytest"),
        (("--pytest", "nowhere"), "there is no nowhere"),
        (("--pytest", ".", "--python", "nowhere/python"), "no interpreter nowhere/python"),
        (("--pytest", ".", "--python", "false"), "does not run as Python"),
        (("--pytest", ".", "--cluster"), "--cluster has no use with --pytest"),
        (("--pytest", ".", "--timeout", "nan"), "positive number of seconds"),
        (("triangle", "--python", "python3"), "goes with --pytest"),
    ],
)
def test_mistaken_options_are_named(cli, words, message):
    status, _, errors = cli("assess", *words, "--budget", 5)
    assert status == 2
    assert message in errors
