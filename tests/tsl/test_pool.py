import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml

from relest import InputError
from relest.config.subject_file import TslPool
from relest.execution.pool import Label
from relest.subjects.pools.tsl.pool import generate_pool

SPEC = """
Command:
  add.      [property Add]
  remove.   [property Remove]
  help.     [single]
Size:
  empty.    [property Boundary]
  large.    [if Add]
  absent.   [if Remove] [error]
  huge.     [if Remove] [single] [else] [error]
Speed:
  slow.
  fast.
"""
VARIED = "return TestCase((str(frame), str(rng.randrange(10**6))))"


def pool_of(folder, body=VARIED, *, size=20, extra="", spec=SPEC, **settings):
    (folder / "spec.tsl").write_text(spec)
    (folder / "tests.py").write_text(f"from relest import TestCase\ndef make_test(frame, rng):\n    {body}\n{extra}")
    settings = {"domain": "Command", "classes": ("Size",)} | settings
    return generate_pool(TslPool(spec="spec.tsl", generator="tests.py", size=size, **settings), folder, folder / "pool")


def frame_counts(pool):
    return Counter(test.arguments[0] for test in pool.tests)


def test_labels_follow_the_spec(tmp_path):
    pool = pool_of(tmp_path)
    assert Counter(pool.labels) == {
        Label("help", "help / [single]", True): 2,
        Label("remove", "remove / [error]", True): 2,
        Label("remove", "remove / [single]", True): 2,
        Label("add", "add / [error]", True): 2,
        Label("add", "add / empty", True): 4,
        Label("add", "add / large", False): 4,
        Label("remove", "remove / empty", True): 4,
    }
    assert pool.names == [str(number) for number in range(1, 21)]


def test_frames_share_the_pool_evenly(tmp_path):
    assert sorted(frame_counts(pool_of(tmp_path, size=33)).values()) == [3] * 7 + [4] * 3


def test_a_small_pool_keeps_the_singles_and_samples_the_rest(tmp_path):
    samples = [frame_counts(pool_of(tmp_path, size=6, seed=seed)) for seed in range(30)]
    assert all(len(sample) == 6 for sample in samples)
    appearances = sorted(sum(samples, Counter()).values())
    assert len(appearances) == 10
    assert appearances[-4:] == [30] * 4


def test_a_pool_from_millions_of_frames_visits_only_what_it_needs(tmp_path):
    spec = "".join(f"C{index}: a. b. c. d. e.\n" for index in range(10))
    pool = pool_of(tmp_path, spec=spec, domain="C0", classes=(), size=200)
    assert len(frame_counts(pool)) == 200
    assert {label.domain for label in pool.labels} == set("abcde")


def test_used_up_frames_leave_their_share_to_the_others(tmp_path):
    pool = pool_of(tmp_path, "return TestCase((str(frame), '' if frame.mark else str(rng.random())))", size=64)
    assert sorted(frame_counts(pool).values()) == [1] * 4 + [10] * 6


def test_a_larger_pool_holds_the_smaller_one(tmp_path):
    small, large = ({test.arguments for test in pool_of(tmp_path, size=size).tests} for size in (15, 40))
    assert small < large


def test_inputs_are_written_afresh_and_the_subject_folder_is_left_alone(tmp_path):
    (tmp_path / "words.py").write_text("TEXT = b'shared'")
    for name in ("old", "deep/new"):
        extra = f"from . import words\ndef make_inputs(rng): return {{'{name}': words.TEXT}}"
        inputs = pool_of(tmp_path, extra=extra).inputs
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {
        "spec.tsl",
        "tests.py",
        "words.py",
        "new",
    }
    assert (inputs / "deep/new").read_bytes() == b"shared"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return TestCase((str(frame),))", "only 9 distinct tests from 10 frames"),
        ("return 1 / 0", r"tests.py, line 3: make_test failed on the frame \(Command: help \[single\]\)"),
        ("return (", "tests.py, line 3: the generator cannot be loaded"),
        ("frame['Sise']", "line 3: .* no category 'Sise'. Did you mean 'Size'"),
        ("pass", "returned NoneType"),
        ("return TestCase('-n 3')", "Give a tuple of strings"),
        ("return TestCase((3,))", "Give a tuple of strings"),
        ("return TestCase(stdin=b'text')", "no file's name"),
        ("return TestCase(files={'a': 'text'})", "Give bytes"),
        ("return TestCase(files={'../a': b''})", "relative name"),
        ("return TestCase(files={'a': b'', 'a/b': b''})", "both a file and a folder"),
        (VARIED + "\ndef make_inputs(rng): return {'../a': b''}", "make_inputs named a file"),
        ("pass\ndel make_test", "has no make_test"),
    ],
)
def test_a_faulty_generator_gives_one_clear_message(tmp_path, body, message):
    with pytest.raises(InputError, match=message):
        pool_of(tmp_path, body.replace("str(frame),))", "str(frame.key),))"))


def test_a_misspelt_domain_or_an_oversized_pool_is_refused(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'Command'"):
        pool_of(tmp_path, domain="command")
    with pytest.raises(InputError, match="the limit is 1,000,000"):
        pool_of(tmp_path, size=10**9)


def test_properties_iterate_alike_under_any_hash_seed(tmp_path):
    spec = "Command: a. [property K, B, X, D, Q]\nSize: b. [property M, A]"
    pool_of(tmp_path, "return TestCase(tuple(frame.properties))", spec=spec, size=1)
    script = (
        "from pathlib import Path; from relest.subjects.pools.tsl.pool import TslPool, generate_pool;"
        "spec = TslPool(spec='spec.tsl', generator='tests.py', size=1, domain='Command');"
        "print(*generate_pool(spec, Path(), Path('pool')).tests[0].arguments)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert printed == b"K B X D Q M A\n"


def test_the_manual_s_example_works(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "tsl.md").read_text()
    for name, text in re.findall(r"`([\w.]+)`:\n\n```\w*\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text)
    settings = yaml.safe_load((tmp_path / "subject.yaml").read_text())["pool"]["tsl"]
    pool = generate_pool(TslPool(**settings), tmp_path, tmp_path / "pool")
    classes = {label.test_class for label in pool.labels}
    assert f"{pool.frames} frames, {len(pool.tests)} tests and {len(classes)} classes" in page
    assert all(f"`{name}`" in page for name in classes)


def test_a_choice_that_is_in_no_frame_is_named(tmp_path):
    assert pool_of(tmp_path).notes == []
    spec = SPEC.replace("help.     [single]", "help. [property Help] [single]")
    spec += "  terse. [if Help]\n  odd. [if Add && Remove]\n  wordy. [if !Help]\n  calm. [if Help] [else]\n"
    pool = pool_of(tmp_path, spec=spec, size=60)
    assert [note.split(", as")[0] for note in pool.notes] == [
        "spec.tsl, line 14: no test has the choice 'terse'",
        "spec.tsl, line 15: no test has the choice 'odd'",
    ]
    assert set(re.findall(r"Speed: (\w+)", " ".join(frame_counts(pool)))) == {"slow", "fast", "wordy", "calm"}
