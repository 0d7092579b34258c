import json

import coverage
import pytest
from support.features import having

from relest.errors import InputError
from relest.subjects.features.contexts import match_contexts
from relest.subjects.features.given import read_features

A, B, C = TESTS = ["tests/test_a.py::test_one[x|run]", "tests/test_a.py::TestB::test_two", "tests/test_c.py::test_one"]


def record(path, by_context, *, arcs=False):
    data = coverage.CoverageData(str(path))
    for context, places in by_context.items():
        data.set_context(context)
        (data.add_arcs if arcs else data.add_lines)({str(path.parent / "src/app.py"): places})
    data.close()
    return path


def test_lines_from_every_phase_of_a_test(tmp_path):
    lines = {"": [1], f"{A}|setup": [2, 3], f"{A}|run": [9, 700], f"{B}|run": [2, 3, 9], f"{C}|teardown": [5, 9]}
    expected = {"src/app.py:2": {A, B}, "src/app.py:5": {C}, "src/app.py:700": {A}}
    assert having(read_features(record(tmp_path / "what? 100%", lines), TESTS), TESTS) == expected

    contexts = {str(line): [name for name in lines if line in lines[name]] for line in (700, 1, 2, 3, 5, 9)}
    (tmp_path / "report.json").write_text(json.dumps({"files": {"src/app.py": {"contexts": contexts}}}))
    assert having(read_features(tmp_path / "report.json", TESTS), TESTS) == expected


def test_arcs_tell_apart_tests_that_run_the_same_lines(tmp_path):
    arcs = {A: [(-1, 2), (2, 3), (3, 4), (4, -1)], B: [(-1, 2), (2, 4), (4, -1)], C: [(-1, 2), (2, -1)]}
    found = having(read_features(record(tmp_path / ".coverage", arcs, arcs=True), TESTS), TESTS)
    assert found == {
        "src/app.py:3": {A},
        "src/app.py:4": {A, B},
        "src/app.py:2 (to 4)": {B},
        "src/app.py:2 (to the exit)": {C},
    }


@pytest.mark.parametrize(
    "context, tests",
    [
        (f"{A}|run", [A]),
        (f"nightly|{A}|setup", [A]),
        (f"{C}@database|run", [C]),
        (f"service/{A}|run", [A]),
        ("test_c.py::test_one|run", [C]),
        ("tests/test_a.py::test_one[gone]|run", []),
        ("test_a.test_one", [A, "tests/test_a.py::test_one[a.b/c::d]"]),
        ("nightly|shop.tests.test_a.TestB.test_two", [B]),
        ("other.test_c.test_one", []),
        ("test_twin.test_it", []),
        ("left.test_twin.test_it", ["left/test_twin.py::test_it"]),
        ("test_one", []),
        ("", []),
    ],
)
def test_which_tests_a_context_stands_for(context, tests):
    pool = [*TESTS, "tests/test_a.py::test_one[a.b/c::d]", "left/test_twin.py::test_it", "right/test_twin.py::test_it"]
    assert [pool[test] for _, test in match_contexts([context], pool)] == tests


@pytest.mark.parametrize(
    "context, message", [("", "it has no contexts.*--cov-context=test"), ("ci", "matches no test")]
)
def test_data_without_a_context_a_test_is_refused(tmp_path, context, message):
    with pytest.raises(InputError, match=message):
        read_features(record(tmp_path / ".coverage", {context: [1]}), TESTS)


def test_a_report_without_contexts_is_refused(tmp_path):
    (tmp_path / "report.json").write_text('{"files": {"app.py": {"executed_lines": [1]}}}')
    with pytest.raises(InputError, match="--show-contexts"):
        read_features(tmp_path / "report.json", TESTS)


def test_data_that_keeps_only_the_first_test_of_each_line_gets_a_notice(tmp_path, capsys):
    tests = [f"test_a.py::test_{number}" for number in range(6)]
    for name, shared in (("whole", [50]), ("first only", [])):
        lines = {test: [number + 1, *shared * (number % 2)] for number, test in enumerate(tests)}
        read_features(record(tmp_path / name, lines), tests)
        assert ("COVERAGE_CORE=ctrace" in capsys.readouterr().err) == (not shared)


@pytest.mark.parametrize("core", ["sysmon", "ctrace"])
def test_sysmon_is_noticed_where_branches_are_measured(tmp_path, capsys, core):
    """The arcs have the form that each core records on Python 3.14, for an `if` on line 3."""
    arcs = {
        "sysmon": [[(2, 2), (3, 3), (3, 4), (4, 4), (5, 5)], [(3, 6), (6, 6), (7, 7)]],
        "ctrace": [[(2, 3), (3, 4), (4, 5), (5, -1)], [(2, 3), (3, 6), (6, 7), (7, -1)]],
    }[core]
    data, lines = coverage.CoverageData(str(tmp_path / "data")), {}
    for test, steps in zip(TESTS, arcs, strict=False):
        data.set_context(test)
        data.add_arcs({"a.py": steps})
        for line in {start for start, _ in steps}:
            lines.setdefault(line, []).append(test)
    data.write()
    report = {"files": {"a.py": {"contexts": lines, "executed_branches": [[3, 4], [3, 6]]}}}
    (tmp_path / "coverage.json").write_text(json.dumps(report))
    for name in ("data", "coverage.json"):
        read_features(tmp_path / name, TESTS)
        assert ("COVERAGE_CORE=ctrace" in capsys.readouterr().err) == (core == "sysmon")


def test_tests_that_all_run_the_same_lines_have_no_features(tmp_path):
    table = read_features(record(tmp_path / ".coverage", {test: [1, 2] for test in TESTS}), TESTS)
    assert table.matrix.shape == (3, 0)
