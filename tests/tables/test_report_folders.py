import os

import pytest

from relest.cli import main
from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.loading.locate import locate_all
from relest.subjects.scores import read_scores
from relest.subjects.tables.table import read_subject_table

MARKS = {".": "", "F": "<failure/>", "s": "<skipped/>"}


def report(path, name, outcomes, attributes="", suite=None):
    cases = "".join(
        f'<testcase classname="{name}" name="t{i}">{MARKS[mark]}</testcase>' for i, mark in enumerate(outcomes)
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'<?xml version="1.0"?><testsuite name="{suite or name}" {attributes}>{cases}</testsuite>')
    return path


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "reports"
    report(folder / "TEST-A.xml", "A", "..F")
    report(folder / "TEST-B.xml", "B", "." * 40)
    (folder / "A.txt").write_text("Tests run: 3")
    (folder / "failsafe-summary.xml").write_text('<?xml version="1.0"?>\n<failsafe-summary result="255"/>')
    return folder


@pytest.mark.parametrize("given", ["reports", "reports/*", "reports/*.xml", "**/TEST-*.xml"])
def test_a_folder_or_glob_is_one_subject(folder, given):
    (located,) = locate_all([SubjectEntry(path=given)], [folder.parent]).values()
    table = read_subject_table(located.path)
    assert (len(table.failed), table.failed.sum(), table.doubt) == (43, 1, "")


@pytest.mark.parametrize("content", ["", '<?xml version="1.0"?><tests', '<testsuite name="C"><testcase'])
def test_a_truncated_report_is_refused(folder, content):
    (folder / "TEST-C.xml").write_text(content)
    with pytest.raises(InputError, match="TEST-C"):
        read_subject_table(folder)


def test_a_test_in_two_files_counts_once_at_its_worst(folder):
    report(folder / "again" / "TEST-A.xml", "A", "Fs.")
    assert read_scores(str(folder), ["A::t0", "A::t1", "A::t2"], None).ravel().tolist() == [1, 0, 1]
    assert len(read_subject_table(folder).failed) == 43


def test_a_shard_that_may_have_stopped_is_refused(folder):
    report(folder / "0.xml", "m", "..F", suite="pytest")
    with pytest.raises(InputError, match=r"0\.xml: its only failure"):
        read_subject_table(folder)


def test_stale_passes_demonstrate_nothing(folder, capsys):
    (folder.parent / "ids.txt").write_text("\n".join(f"B::t{i}" for i in range(40)))
    options = ["--target", "0.5", "--budget", "40", "--restart"]
    assert main(["certify", "reports", *options]) == 0
    os.utime(folder / "TEST-B.xml", (1e9, 1e9))
    assert main(["certify", "reports", *options]) == 2
    assert "passed only in TEST-B.xml" in capsys.readouterr().err
    assert main(["certify", "ids.txt", "--outcomes", "reports", *options]) != 0


@pytest.mark.parametrize(("seconds", "is_stale"), [(5, True), (30000, False)])
def test_a_long_shard_is_not_stale(tmp_path, seconds, is_stale):
    report(tmp_path / "1.xml", "a", "..", f'timestamp="2024-05-01T01:00:00" time="{seconds}"', "pytest")
    os.utime(report(tmp_path / "2.xml", "b", "..", 'timestamp="2024-05-01T09:00:00"', "pytest"), (1e9, 1e9))
    assert bool(read_subject_table(tmp_path).doubt) == is_stale


def test_paths_that_the_shell_expanded(folder, capsys):
    paths = ["reports/TEST-A.xml", "reports/TEST-B.xml"]
    (folder.parent / "ids.txt").write_text("A::t0\nA::t2\nB::t0\n")
    assert main(["assess", *paths, "--budget", "43"]) == 0
    assert "43 of 43" in capsys.readouterr().out
    assert main(["assess", "ids.txt", "--outcomes", *paths, "--budget", "3"]) == 0
    assert "3 of 3" in capsys.readouterr().out
    report(folder / "TEST-C.xml", "C", ".")
    assert main(["assess", *paths, "--budget", "43"]) == 2
    assert "in quotes" in capsys.readouterr().err


def test_a_project_is_no_folder_of_reports(folder):
    (folder.parent / "pom.xml").write_text("<project/>")
    with pytest.raises(InputError, match="no folder of JUnit reports"):
        locate_all([SubjectEntry(path=str(folder.parent))])
