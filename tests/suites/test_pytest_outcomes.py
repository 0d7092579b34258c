"""What counts as a pass under --pytest. Set RELEST_TEST_PYTHON to try these with another interpreter and pytest."""

import fcntl
import os
import sys

import pytest
from support.suites import answer, statuses, whole_suite, write_project

from relest.execution.runners.pytest.suite import match_tests
from relest.execution.runners.pytest.worker import CollectedTest

PYTHON = os.environ.get("RELEST_TEST_PYTHON", sys.executable)
LAST_WORD = "def pytest_sessionfinish(session): session.exitstatus = 7"
ENDINGS = """
    import os, signal, sys, unittest, pytest

    @pytest.fixture
    def bad_start(): raise RuntimeError("no start")

    @pytest.fixture
    def bad_end():
        yield
        raise RuntimeError("no end")

    def test_passes(): pass
    def test_fails(): assert 1 == 2
    def test_setup(bad_start): pass
    def test_teardown(bad_end): pass
    def test_sys_exit(): sys.exit(0)
    def test_os_exit(): os._exit(0)
    def test_segfault(): os.kill(os.getpid(), signal.SIGSEGV)
    def test_pytest_exit(): pytest.exit("enough", returncode=0)
    def test_skips_itself(): pytest.skip("not today")

    def test_forks():
        child = os.fork()
        if child:
            os.waitpid(child, 0)
            assert False

    @pytest.mark.xfail
    def test_xfail(): assert False

    @pytest.mark.xfail
    def test_xpass(): pass

    @pytest.mark.skip
    def test_marked(): assert False

    @pytest.mark.skipif(False, reason="never")
    def test_not_skipped(): pass

    class Old(unittest.TestCase):
        def test_subtests(self):
            for number in range(3):
                with self.subTest(number):
                    self.assertNotEqual(number, 1)

        @unittest.skip("later")
        def test_marked(self): pass

    def test_passes_after_all_that(): pass
"""


def test_only_a_plain_pass_is_a_pass(cli, tmp_path):
    files = {"test_a.py": ENDINGS, "test_b.py": "import pytest\npytest.importorskip('nothing_of_this_name')"}
    found = whole_suite(cli, write_project(tmp_path / "p", files), python=PYTHON)
    assert statuses(found) == {
        **dict.fromkeys(("test_fails", "test_sys_exit", "test_forks", "Old::test_subtests"), "failed"),
        **dict.fromkeys(("test_setup", "test_teardown"), "error"),
        **dict.fromkeys(("test_os_exit", "test_segfault", "test_pytest_exit"), "crashed"),
        **dict.fromkeys(("test_xfail", "test_xpass"), "expected to fail"),
        "test_skips_itself": "skipped",
    }
    assert (found["tests_run"], found["reliability"]) == (15, pytest.approx(3 / 15))
    assert found["left_out"] == "2 tests marked to be skipped and 1 file skipped whole (test_b.py)"
    assert "with your rights" in found["errors"]


def test_a_hang_is_a_failure_and_leaves_no_process(cli, tmp_path):
    hangs = """
        import fcntl, os, signal, time
        def test_hangs():
            lock = open("../lock", "w")
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not os.fork():
                signal.signal(signal.SIGABRT, signal.SIG_IGN)
            time.sleep(1000)
    """
    found = whole_suite(cli, write_project(tmp_path / "p", {"test_a.py": hangs}), "--timeout", 1, python=PYTHON)
    assert statuses(found) == {"test_hangs": "hung"}
    with (tmp_path / "lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # It waits for as long as the test's child lives.


def test_any_id_works_and_survives_a_new_collection(cli, tmp_path):
    tests = r"""
        import os, uuid, pytest
        def test_crash(): os._exit(1)

        @pytest.mark.parametrize("text", ["a b", "x::y", "]", "-k", "é", "$(id)", "a\nb", "", "a b", "x" * 5000])
        def test_text(text): assert text != "x::y"

        @pytest.mark.parametrize("number", range(3), ids=lambda number: uuid.uuid4().hex)
        def test_random_ids(number): assert number != 1

        def test_twin(): pass
    """
    conftest = """
        import pytest
        def pytest_collection_modifyitems(items):
            items.append(pytest.Function.from_parent(items[-1].parent, name="test_twin", callobj=lambda: 1 / 0))
    """
    found = whole_suite(
        cli, write_project(tmp_path / "p", {"test_a.py": tests, "conftest.py": conftest}), python=PYTHON
    )
    crash, random, *others = statuses(found)
    assert (found["tests_run"], crash, others) == (16, "test_crash", ["test_text[x::y]", "test_twin #2"])
    assert statuses(found)[random] == "failed"


def test_a_test_whose_function_lost_cases_is_not_matched_with_another():
    pool = [CollectedTest(f"f[{case}]", "f") for case in "abc"]
    assert match_tests(pool, [CollectedTest("f[z]", "f"), CollectedTest("f[a]", "f")]) == {"f[a]": 1}


def test_only_the_tests_drawn_run_and_shared_work_is_done_once(cli, tmp_path):
    files = {
        "pytest.ini": "[pytest]\naddopts = -x --lf --collect-only --junitxml=own.xml --strict-markers",
        "conftest.py": """
            import pytest
            def log(line): print(line, file=open("../log", "a"), flush=True)
            log("collect")

            @pytest.fixture(scope="session", autouse=True)
            def server():
                log("start")
                yield
                log("stop")

            @pytest.fixture(autouse=True)
            def each(request): log(request.node.nodeid)
        """,
    }
    for name in "ab":
        files[f"test_{name}.py"] = """
            import pytest
            @pytest.mark.relest(domain="all")
            @pytest.mark.parametrize("number", range(100))
            def test_number(number): assert number % 4
        """
    project = write_project(tmp_path / "p", files)
    found = answer(cli, "--pytest", project, "--python", PYTHON, "--budget", 60)
    collect, start, *run, stop = (tmp_path / "log").read_text().splitlines()
    assert (collect, start, stop, len(run), len(set(run))) == ("collect", "start", "stop", 60, 60)
    assert set(found["failing_tests"]) == {test for test in run if int(test.partition("[")[2][:-1]) % 4 == 0}
    assert not (project / "own.xml").exists()
    in_parallel = answer(cli, "--pytest", project, "--python", PYTHON, "--budget", 60, "--jobs", 2, "--restart")
    assert in_parallel["failing_tests"] == found["failing_tests"]


def test_an_attempt_that_failed_counts_though_a_plug_in_hides_it(cli, tmp_path):
    files = {
        "conftest.py": """
            from _pytest.runner import runtestprotocol
            def pytest_runtest_protocol(item, nextitem):
                if any(report.failed for report in runtestprotocol(item, False, nextitem)):
                    runtestprotocol(item, True, nextitem)
                return True
        """,
        "test_a.py": "tries = []\ndef test_flaky():\n    tries.append(1)\n    assert len(tries) > 1",
    }
    found = whole_suite(cli, write_project(tmp_path / "p", files), python=PYTHON)
    assert (statuses(found), found["tests_run"]) == ({"test_flaky": "flaky"}, 1)
    assert "passed only when rerun" in found["errors"]


def test_a_shared_fixture_that_fails_at_the_end_is_never_certified(cli, tmp_path):
    tests = """
        import pytest
        @pytest.fixture(scope="session")
        def audit():
            yield
            assert False, "leaked"

        @pytest.mark.parametrize("number", range(50))
        def test_number(number, audit): pass
    """
    project = write_project(tmp_path / "p", {"test_a.py": tests})
    words = ("certify", "--pytest", project, "--python", PYTHON, "--budget", 40, "--target", 0.7)
    status, printed, errors = cli(*words)
    assert (status, printed, "leaked" in errors) == (2, "", True)
    assert cli(*words)[0] == 1
    assert statuses(whole_suite(cli, project, python=PYTHON)) == {"test_number[49]": "error"}  # As pytest has it.


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"test_a.py": "def test_ok(): pass", "test_b.py": "import nothing_of_this_name"}, "No module named 'nothing_"),
        ({"test_a.py": "def test_ok(): pass", "conftest.py": "raise OSError('no disk')"}, "no disk"),
        ({"test_a.py": "def test_ok(): pass", "conftest.py": LAST_WORD}, "pytest ended with exit status 7"),
        ({"test_a.py": "import pytest\n@pytest.mark.skip\ndef test_ok(): pass"}, "no test to run, but for 1 test"),
    ],
)
def test_a_suite_that_fails_as_a_whole_gets_no_figure(cli, tmp_path, files, message):
    project = write_project(tmp_path / "p", files)
    status, printed, errors = cli("assess", "--pytest", project, "--python", PYTHON, "--budget", 5)
    assert (status, printed) == (2, "")
    assert message in errors
