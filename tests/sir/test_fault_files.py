import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.sir_objects import matrix_text

from relest.errors import InputError
from relest.files.sir_matrix import is_fault_matrix, read_fault_matrix
from relest.sir.formats.fault_seeds import read_fault_seeds

MATRIX = (
    "\t2 listversions\n    3 listtests\nunitest0:\n\nv1:\n"
    "unitest0:\nv10:\n\t0\nv2:\n\t1\nunitest1:\nv10:\n    1\nv2:\n    1\nunitest2:\nv2:\n 0\nv10:\n 1\n"
)


def write(folder, text):
    (folder / "file").write_text(text)
    return folder / "file"


def test_the_preamble_is_skipped_and_versions_go_by_label(tmp_path):
    path = write(tmp_path, MATRIX)
    columns = [(name, column.tolist()) for name, column in read_fault_matrix(path).items()]
    assert columns == [("v2", [True, True, False]), ("v10", [False, True, True])]


@pytest.mark.parametrize("preamble", ["", "echo run both\n", "CLASSPATH=.:a.jar\n-P[First]\n-P[Second]\n\n"])
def test_the_preamble_may_have_any_length(tmp_path, preamble):
    text = f"\t1 listversions\n\t2 listtests\n{preamble}unitest0:\nv1:\n\t0\nunitest1:\nv1:\n\t1\n"
    assert read_fault_matrix(write(tmp_path, text))["v1"].tolist() == [False, True]


def test_a_matrix_is_known_by_its_content(tmp_path):
    assert is_fault_matrix(write(tmp_path, "\ufeff" + MATRIX))
    assert not is_fault_matrix(write(tmp_path, "test,failed\n1,0\n"))
    assert not is_fault_matrix(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("v10:\n 1\n", "", "unitest2 has no outcome for v10"),
        ("\t0", "\t2", "line 8: .*Write 0 or 1"),
        ("2 listversions", "3 listversions", "listversions is 3"),
        ("3 listtests", "2 listtests", "line 18: .*listtests"),
        ("unitest2", "unitest3", "beyond"),
        ("unitest2", "unitest1", "twice"),
        ("    3 listtests\n", "", "opens with"),
    ],
)
def test_a_damaged_matrix_is_refused(tmp_path, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        read_fault_matrix(write(tmp_path, MATRIX.replace(old, new)))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(failing=st.lists(st.sets(st.integers(1, 5)), min_size=1, max_size=12))
def test_a_written_matrix_comes_back(tmp_path_factory, failing):
    versions = {f"v{number}": tests for number, tests in enumerate(failing, start=1)}
    matrix = read_fault_matrix(write(tmp_path_factory.getbasetemp(), matrix_text(versions, 5)))
    assert [set(column.nonzero()[0] + 1) for column in matrix.values()] == failing


def test_seeds_keep_the_order_of_the_file(tmp_path):
    text = "#ifndef G\n#define G\n/* #define F_9 */\n\n/*#define F_2*/ /* why */\n// # define F_4\n#endif\n"
    assert read_fault_seeds(write(tmp_path, text)) == ["F_9", "F_2", "F_4"]


def test_a_seed_may_lack_its_hash_but_prose_is_no_seed(tmp_path):
    text = "/* define one of these\n   to switch it on */\n/* define F_2 */\n/* #define F_1 */\n"
    assert read_fault_seeds(write(tmp_path, text)) == ["F_2", "F_1"]


def test_java_seeds_go_by_line_and_not_by_ordinal(tmp_path):
    assert read_fault_seeds(write(tmp_path, "B_1 2 B.cpp\r\n\nA_1 2 A.cpp\n")) == ["B_1", "A_1"]
    assert read_fault_seeds(write(tmp_path, "B_1 B.cpp\nC_1 1 My C.cpp\nA_1 2 A.cpp\n")) == ["B_1", "C_1", "A_1"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("/* #define A */\n#define B\n", "line 2: B is switched on"),
        ("\n", "no fault"),
        ("/* a\nb */\nA_1 1 A.cpp\n2 B.cpp\n", "line 4: this lists no fault"),
    ],
)
def test_wrong_seeds_are_refused(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_fault_seeds(write(tmp_path, text))
