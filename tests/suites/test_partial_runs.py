"""A sample is a partial run, out of order: it must neither change the project nor be taken for more than it is."""

import json
import shutil
import signal
import sqlite3
import subprocess
import sys
import time

import pytest
from support.sir_objects import write_files
from support.suites import answer, statuses, whole_suite, write_project

from relest.execution.updates import without_update_options
from relest.guards.backup import backed_up

SQUARES = """
    import pytest
    @pytest.mark.parametrize("n", range(30))
    def test_square(n, snapshot): assert {} == snapshot
"""
STORED = "# serializer version: 1\n" + "".join(f"# name: test_square[{n}]\n  {n * n}\n# ---\n" for n in range(30))
RUNNER = """
    import json, sys
    ids, stored = open(sys.argv[1]).read().split(), json.load(open(sys.argv[3]))
    seen = {test: int(test) * int(sys.argv[4]) for test in ids}
    kept = seen if "always" in sys.argv or "--update-snapshots" in sys.argv else {i: stored[i] for i in ids}
    json.dump(kept, open(sys.argv[3], "w"))
    cases = "".join(f'<testcase name="{i}">{"<failure/>" * (kept[i] != seen[i])}</testcase>' for i in ids)
    open(sys.argv[2], "w").write(f"<testsuite>{cases}</testsuite>")
"""


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file() and "__pycache__" not in file.parts)
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def sample(cli, project, *words, **how):
    return answer(cli, "--pytest", project, "--python", sys.executable, "--seed", 1, *words, **how)


@pytest.mark.parametrize(("options", "value", "right"), [("", "n * n", 1), ("--snapshot-update", "-1", 0)])
def test_syrupys_snapshots_are_compared_and_kept(cli, tmp_path, options, value, right):
    files = {"test_a.py": SQUARES.format(value), "__snapshots__/test_a.ambr": STORED}
    project = write_project(tmp_path / "p", files | {"pytest.ini": f"[pytest]\naddopts = -p syrupy {options}"})
    before = contents(project)
    assert sample(cli, project, "--budget", 10)["reliability"] == pytest.approx(right)
    assert contents(project) == before


def test_what_an_unknown_plug_in_prunes_or_rewrites_is_put_back(cli, tmp_path):
    hook = """
        import pathlib, shutil
        def pytest_sessionfinish():
            shutil.rmtree("answers")
            pathlib.Path("README.md").write_text("1 test ran")
    """
    files = {"conftest.py": hook, "answers/a.txt": "1", "README.md": "Ours", "test_a.py": "def test_a(): pass"}
    before = contents(project := write_project(tmp_path / "p", files))
    found = whole_suite(cli, project)
    assert (found["reliability"], contents(project)) == (1, before)
    assert "put back 2 files" in found["errors"]


@pytest.mark.parametrize(
    ("store", "words", "right"),
    [("store.json", "2", 1), ("a.snap", "3 --update-snapshots", 0), ("a.snap", "3 always", None)],
)
def test_a_runner_that_prunes_or_updates(cli, tmp_path, monkeypatch, store, words, right):
    ids = range(1, 41)
    files = {"run.py": RUNNER, "ids.txt": "\n".join(map(str, ids)), store: json.dumps({n: 2 * n for n in ids})}
    before = contents(project := write_project(tmp_path / "p", files))
    monkeypatch.chdir(project)
    command = f"{sys.executable} run.py {{ids_file}} {{report}} {store} {words}"
    given = ("ids.txt", "--runner", command, "--budget", 20, "--state", tmp_path / "state")
    if right is None:
        status, _, errors = cli("assess", *given)
        assert (status, "replaced the expected values" in errors) == (2, True)
    else:
        assert answer(cli, *given)["reliability"] == pytest.approx(right)
    assert contents(project) == before


@pytest.mark.parametrize(
    ("command", "kept"),
    [
        ("npx jest -u --ci", "npx jest --ci"),
        ("node_modules/.bin/vitest run --update", "node_modules/.bin/vitest run"),
        ("jest --updateSnapshot a", "jest a"),
        ("pytest --inline-snapshot=fix --force-regen -q", "pytest -q"),
        ("env UPDATE_SNAPSHOTS=1 node --test --test-update-snapshots", "env node --test"),
        ("python -u run.py update_snapshots --update", "python -u run.py update_snapshots --update"),
    ],
)
def test_update_options(command, kept):
    assert without_update_options(command.split()) == kept.split()


def test_a_persons_edits_stay_and_new_snapshots_go(tmp_path):
    project = write_files(tmp_path / "p", dict.fromkeys(("a.js", "data.csv", "README.md"), "one\ntwo\n"))
    with backed_up(project, contents(project)) as backup:
        write_files(project, {"a.js": "one\n", "data.csv": "one\nthree\n", "__snapshots__/a.js.snap": "new"})
        (project / "README.md").unlink()
    assert contents(project) == {"a.js": b"one\n", "data.csv": b"one\nthree\n"}
    assert set(contents(backup.folder / "before").values()) == {b"one\ntwo\n"}


@pytest.mark.parametrize(("stored", "is_replaced"), [("", False), ("`1`", True)])
def test_inline_snapshots_are_put_back(tmp_path, stored, is_replaced):
    test = "test('a', () => {{ expect(f()).toMatchInlineSnapshot({}); }});"
    before = contents(project := write_files(tmp_path / "p", {"a.test.js": test.format(stored)}))
    with backed_up(project, before) as backup:
        write_files(project, {"a.test.js": test.format("\n  `2`,\n")})
        assert bool(backup.restore()) == is_replaced
    assert contents(project) == before


@pytest.mark.parametrize(
    "name",
    [
        *("target/app-1.0-SNAPSHOT.jar", "target/test-classes/a.approved.txt", "results/baseline.json", "expected.o"),
        *("out/data.bin", "templates/report.html", "init.lua", ".github/workflows/ci.yml"),
    ],
)
def test_what_a_build_or_a_person_rewrites_stays_and_is_not_refused(tmp_path, name):
    project = write_files(tmp_path / "p", {name: "one\ntwo\n"})
    now = "three\n" if "baseline" in name or "target" in name else "one\n"
    with backed_up(project, [name]) as backup:
        write_files(project, {name: now})
        assert backup.restore() == []
    assert contents(project) == {name: now.encode()}


def test_what_is_stale_renamed_or_displaced_does_not_come_back(tmp_path):
    names = ("Old.class", "server.pid", "assets/logo-1a.png", "data/a.txt", "pruned.json")
    project = write_files(tmp_path / "p", dict.fromkeys(names, "old"))
    with backed_up(project, names):
        for name in names:
            (project / name).unlink()
        (project / "data").rmdir()
        write_files(project, {"assets/logo-2b.png": "new", "data": "new"})
    assert contents(project) == {"assets/logo-2b.png": b"new", "data": b"new", "pruned.json": b"old"}


def test_an_old_journal_does_not_undo_a_databases_commits(tmp_path):
    (first := tmp_path / "first").mkdir()
    database = sqlite3.connect(first / "app.db")
    database.executescript("pragma journal_mode=wal; create table t(x); insert into t values(1)")
    project = shutil.copytree(first, tmp_path / "p")
    database.close()
    with backed_up(project, contents(project)):
        database = sqlite3.connect(project / "app.db")
        database.executescript("insert into t values(2)")
        database.close()
    database = sqlite3.connect(project / "app.db")
    assert database.execute("select x from t").fetchall() == [(1,), (2,)]
    database.close()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_an_expected_file_that_git_ignores_is_scratch(tmp_path):
    names = ("tests/tmp/expected.txt", "tests/out/expected.txt")
    project = write_files(tmp_path / "p", dict.fromkeys(names, "old") | {".gitignore": "tmp/"})
    subprocess.run(["git", "init", "-q", project], check=True)
    with backed_up(project, names) as backup:
        write_files(project, dict.fromkeys(names, "new"))
        assert backup.restore() == ["tests/out/expected.txt"]


@pytest.mark.parametrize("now", ["", "b\na\n", "a\n", "a\nb\nc\n"])
def test_a_golden_file_is_one_value(tmp_path, now):
    project = write_files(tmp_path / "p", {"golden/1.txt": "a\nb\n"})
    with backed_up(project, ["golden/1.txt"]) as backup:
        write_files(project, {"golden/1.txt": now})
        assert backup.restore() == ["golden/1.txt"]


def test_a_programs_saved_state_is_no_snapshot_of_a_test(tmp_path):
    project = write_files(tmp_path / "p", {"raft.snapshot": "old"})
    with backed_up(project, ["raft.snapshot"]):
        write_files(project, dict.fromkeys(("raft.snapshot", "db-snapshots/a.bin", "a.spec.ts-snapshots/a.png"), "new"))
    assert contents(project) == {"raft.snapshot": b"new", "db-snapshots/a.bin": b"new"}


def test_a_checkout_in_a_git_worktree_stays(tmp_path):
    write_files(tmp_path, {"git/logs/HEAD": "a\n", "p/.git": "gitdir: ../git\n", "p/a.snap": "old"})
    with backed_up(tmp_path / "p", ["a.snap"]):
        write_files(tmp_path, {"git/logs/HEAD": "a\nb\n", "p/a.snap": "new"})
    assert (tmp_path / "p/a.snap").read_text() == "new"


def test_a_namesake_that_a_test_deletes_elsewhere_does_not_undo_an_edit(cli, tmp_path):
    tests = """
        import os, shutil
        def test_a(tmp_path):
            (tmp_path / "README.md").touch()
            shutil.rmtree(tmp_path)
            os.system("echo edited > README.md")
    """
    whole_suite(cli, project := write_project(tmp_path / "p", {"test_a.py": tests, "README.md": "Ours"}))
    assert (project / "README.md").read_text() == "edited\n"


def test_files_come_back_after_a_kill(tmp_path):
    project = write_files(tmp_path / "p", {"a.snap": "kept"})
    script = (
        "import os, pathlib; from relest.guards.backup import backed_up\n"
        "with backed_up(pathlib.Path.cwd(), ['a.snap']): os.remove('a.snap'); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=project).returncode == -signal.SIGKILL
    deadline = time.monotonic() + 30
    while not (project / "a.snap").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert contents(project) == {"a.snap": b"kept"}


def test_a_recheck_finds_that_order_matters(cli, tmp_path):
    tests = """
        import pytest
        state = []
        def test_leak(): state.append(1)
        @pytest.mark.parametrize("n", range(999))
        def test_later(n): assert not state
    """
    project = write_project(tmp_path / "p", {"test_a.py": tests})
    words = ("--target", 0.7, "--budget", 30)
    assert sample(cli, project, *words, command="certify")["status"] == 0
    assert sample(cli, project, *words, "--recheck", 1, command="certify")["status"] == 1


def test_what_never_ran_is_no_pass_but_a_skipped_subtest_spoils_nothing(cli, tmp_path):
    tests = """
        import unittest, unittest.mock, pytest
        async def check(): assert False
        class Plain(unittest.TestCase):
            async def test_coroutine(self): assert False
            def test_generator(self): yield
            def test_skips_one(self):
                for n in range(3):
                    with self.subTest(n=n):
                        if n == 1: self.skipTest("no")
        class Awaited(unittest.IsolatedAsyncioTestCase):
            async def test_awaited(self): pass
            async def test_forgets(self): check()
        def test_mock(): unittest.mock.AsyncMock()()
        def test_skips_one_too(subtests):
            with subtests.test(): pytest.skip("no")
        def test_skips_itself(subtests):
            with subtests.test(): pass
            pytest.skip("no")
    """
    files = {"test_a.py": tests, "pytest.ini": "[pytest]\nfilterwarnings = ignore"}
    assert statuses(whole_suite(cli, write_project(tmp_path / "p", files))) == {
        **dict.fromkeys(("Plain::test_coroutine", "Plain::test_generator", "Awaited::test_forgets"), "failed"),
        "test_skips_itself": "skipped",
    }


def test_an_empty_list_of_parameters_is_named(cli, tmp_path):
    tests = "import pytest\n@pytest.mark.parametrize('n', [])\ndef test_each(n): pass\ndef test_a(): pass"
    left_out = whole_suite(cli, write_project(tmp_path / "p", {"test_a.py": tests}))["left_out"]
    assert "empty list of parameters (test_a.py::test_each)" in left_out
    assert "skipped" not in left_out


@pytest.mark.parametrize("works", [True, False])
def test_the_tests_that_a_test_depends_on_run_first(cli, tmp_path, works):
    first = f"import pytest\n@pytest.mark.dependency(name='login')\ndef test_login(): assert {works}"
    tests = """
        import pytest
        @pytest.mark.dependency(depends=["login"], scope="session")
        def test_home(): pass
        @pytest.mark.dependency(depends=["test_home"])
        @pytest.mark.parametrize("n", range(199))
        def test_page(n): pass
    """
    files = {"test_a.py": first, "test_b.py": tests, "pytest.ini": "[pytest]\naddopts = -p pytest_dependency"}
    project = write_project(tmp_path / "p", files)
    found = sample(cli, project, "--budget", 10, "--target", 0.5, command="certify")
    assert found["reliability"] == pytest.approx(int(works))
