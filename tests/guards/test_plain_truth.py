"""Subjects whose outcomes relest's own way of running once changed."""

import json
import shutil
from pathlib import Path

import pytest
from support.pipeline import measure

CASES = Path(__file__).parents[1] / "cases"
JAVA = {"identity-hash": 0, "no-flush": 0, "system-resource": 0, "deep-stack": 0.3, "file-lock": 1}
needs_java = pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")


@needs_java
@pytest.mark.parametrize("case", JAVA)
def test_an_assessment_gives_what_plain_java_gives(cli, case):
    found = json.loads(cli("assess", CASES / "java" / case, "--budget", 20, "--json")[1])
    assert found["reliability"] == pytest.approx(JAVA[case])


@needs_java
@pytest.mark.parametrize("case", JAVA)
def test_so_does_a_study(tmp_path, case):
    results = measure(CASES / "java" / case, tmp_path)
    [failing] = results.failing.values()
    assert 1 - len(failing) / len(results.tests) == pytest.approx(JAVA[case])


def test_a_hang_shortens_no_other_tests_time(cli):
    words = ("--faults", "slow_and_hang", "--budget", 60, "--jobs", 1, "--json")
    assert json.loads(cli("assess", CASES / "running" / "slow-and-hang", *words)[1])["failing_tests"] == ["5"]


@pytest.mark.parametrize("in_correct", [True, False])
def test_a_version_that_the_audit_doubts_runs_plainly(tmp_path, capsys, in_correct):
    """Only under the fork server is a library of ours loaded."""
    tell = '!!dlopen("/proc/self/fd/197", RTLD_NOLOAD | RTLD_LAZY)'
    program = '#include <dlfcn.h>\n#include <stdio.h>\nint main(int n, char **w) { printf("%s %d", w[1], VALUE); }'
    correct, faulty = (tell, "1") if in_correct else ("1", tell)
    for name, value in (("source", correct), ("versions/v1", faulty)):
        (tmp_path / "s" / name).mkdir(parents=True)
        (tmp_path / "s" / name / "p.c").write_text(program.replace("VALUE", value))
    (tmp_path / "s" / "tests.txt").write_text("a\nb\nc\n")
    described = "source: {folder: source}\npool: {commands: tests.txt}\nfaults: {folders: versions}\n"
    (tmp_path / "s" / "subject.yaml").write_text(described + "assessed: {faults: [v1]}")
    assert measure(tmp_path / "s", tmp_path).failing == {"v1": {1, 2, 3}}
    assert "plainly" in capsys.readouterr().err
