"""Which pool is run, and how its frames partition it."""

import pytest
from support.sir_objects import matrix_text, write_release

from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.loading.load import load_subject
from relest.subjects.pools.load import load_pool

PLANS = "testplans.alt/v1"
FRAMES = """
Test Case 1  \t\t<error>
>> Quoting   :  improper <<
#niverseLine: -P['a]

Test Case 2  \t\t<single>
>> Size      :  empty <<
UniverseLine: -P[empty]

Test Case 3\t\t(Key = 1.1.1.)
   File      :  one
   Mode      :  fast
   Size      :  small
UniverseLine: -P[fast small]

Test Case 4\t\t(Key = 1.1.2.)
   File      :  one
   Mode      :  fast
   Size      :  large
UniverseLine: -P[fast large]

Test Case 5\t\t(Key = 1.2.0.)
   File      :  one
   Mode      :  slow
   Size      :  <n/a>
UniverseLine: -P[slow]
"""
CLASSES = ["[single]", "Mode: fast / Size: small", "Mode: fast / Size: large", "Mode: slow / Size: <n/a>"]


def load(folder, pool, files, **entry):
    write_release(folder, "", ["F_1", "F_2"], pool, files)
    subject = load_subject(SubjectEntry(path=str(folder), **entry), folder)
    return subject.spec, load_pool(subject, folder / "pool")


def test_the_largest_pool_with_a_whole_matrix_is_chosen(tmp_path):
    files = {f"{PLANS}/{name}.universe": "-P[]\n" * size for name, size in (("a", 2), ("b", 3), ("c", 4))}
    files["info/v1/fault-matrix.v0.universe"] = matrix_text({"v1": {1}, "v2": {1}}, 1)
    files["info/v1/fault-matrix.a.universe"] = matrix_text({"v1": {1}, "v2": {1}}, 2)
    files["info/v1/fault-matrix.a.universe.trimmed"] = matrix_text({"v1": {1}}, 2)
    files["info/v1/fault-matrix.b.universe.orig"] = matrix_text({"v1": {1}}, 3)
    spec, pool = load(tmp_path, "-P[]\n", files)
    assert (spec.pool.stimpl, spec.published_matrix) == (f"{PLANS}/a.universe", "info/v1/fault-matrix.a.universe")
    assert f"The pool is {PLANS}/a.universe" in pool.notes[0]
    assert load(tmp_path, "-P[]\n", files, universe="b.universe")[0].published_matrix.endswith("b.universe.orig")
    assert load(tmp_path, "-P[]\n", files, universe="c.universe")[0].published_matrix is None


def test_a_lost_pool_is_read_from_the_head_of_its_matrix(tmp_path):
    matrix = matrix_text({"v1": {1}, "v2": {1}}, 2).replace("unitest0:\nunitest0:\n", "-P[a]\n-P[b]\n", 1)
    spec, pool = load(tmp_path, "-P[]\n", {"info/v1/fault-matrix.lost.universe": matrix})
    assert [test.arguments for test in pool.tests] == [("a",), ("b",)]
    assert spec.published_matrix == "info/v1/fault-matrix.lost.universe"


def test_an_edited_pool_is_run_and_not_the_copy_in_its_old_matrix(tmp_path):
    matrix = matrix_text({"v1": {1}, "v2": {1}}, 1).replace("unitest0:\n", "-P[old]\n", 1)
    spec, pool = load(tmp_path, "-P[a]\n-P[b]\n", {"info/v1/fault-matrix.v0.universe": matrix})
    assert (len(pool.tests), spec.published_matrix) == (2, None)


def test_among_pools_without_a_matrix_the_user_chooses(tmp_path):
    with pytest.raises(InputError, match=r"choose a universe.*a\.universe, v0\.universe"):
        load(tmp_path, "-P[]\n", {f"{PLANS}/a.universe": "-P[]\n"})


def test_frames_are_tied_to_a_joined_pool_by_their_lines(tmp_path):
    lines = "-P[slow]\n-P[empty]\n-P[fast small]\n-P[fast large]\n-P[slow]\n-P[empty]\n"
    _, pool = load(tmp_path, lines, {f"{PLANS}/v0.frame": FRAMES}, partition={"domains": 2})
    assert [label.test_class for label in pool.labels] == ["no frame", *CLASSES, "no frame"]
    assert [label.domain for label in pool.labels[2:5]] == ["Mode: fast", "Mode: fast", "Mode: slow"]
    assert [label.boundary for label in pool.labels] == [False, True, False, False, False, False]


def test_frames_are_tied_by_comments_and_made_anew_from_a_spec(tmp_path):
    lines = "".join(f"-C[Test Case {number}; ] -P[x]\n" for number in (2, 3, 4, 5, 9))
    frames = "\n".join(line for line in FRAMES.splitlines() if "niverse" not in line)
    spec = (
        "Quoting: improper. [error]\nFile: one.\nMode: fast. [property Fast]\n slow.\n"
        "Size: empty. [single]\n small. [if Fast]\n large. [if Fast]\n"
    )
    for name, text in (("v0.frame", frames), ("v0.tsl", spec)):
        _, pool = load(tmp_path / name, lines, {f"{PLANS}/{name}": text})
        assert [label.test_class for label in pool.labels] == [*CLASSES, "no frame"]


def test_another_pools_frames_give_no_classes(tmp_path):
    assert load(tmp_path, "-P[a]\n-P[b]\n-P[slow]\n", {f"{PLANS}/v0.frame": FRAMES})[1].labels is None


SPEC = "Mode:\n  fast.\n  slow.\n"


def test_a_spec_that_an_earlier_release_keeps_gives_classes(tmp_path):
    files = {f"{PLANS}/a.tsl.universe": "-P[x]\n-P[y]\n", "testplans.alt/v0/a.tsl": SPEC}
    _, pool = load(tmp_path, "-P[x]\n-P[y]\n", files, universe="a.tsl.universe")
    assert [label.domain for label in pool.labels] == ["Mode: fast", "Mode: slow"]
    assert load(tmp_path, "-P[x]\n-P[y]\n", files, universe="v0.universe")[1].labels is None


def test_frames_that_fit_no_test_are_named(tmp_path):
    _, pool = load(tmp_path, "-P[x]\n-P[y]\n-P[z]\n", {"testplans.alt/a.tsl": SPEC})
    assert pool.labels is None
    assert "No classes come from a.tsl (2 frames)" in pool.notes[-1] and "3 tests" in pool.notes[-1]


@pytest.mark.parametrize("entry", [{}, {"universe": "fine"}])
def test_a_pool_with_a_file_for_each_test_is_refused_as_that(tmp_path, entry):
    write_release(tmp_path, "", ["F_1"], "", {"testplans.alt/fine/1.test": "a", "testplans.alt/fine/2.test": "b"})
    (tmp_path / PLANS / "v0.universe").unlink()
    with pytest.raises(InputError, match=r"testplans.alt/fine seems to hold a file for each test.*-I\[1.test\]"):
        load_subject(SubjectEntry(path=str(tmp_path), **entry), tmp_path)
