"""Figures that are drawn side by side, and only when they change."""

import os
import signal
import subprocess
import sys
from functools import partial

import matplotlib as mpl
import pandas as pd
import pytest
from matplotlib.figure import Figure

from relest.reporting.section import Section

DRAWN = []


def line(slope, title="", only_in=None):
    if only_in not in (None, os.getpid()):
        os._exit(9)
    DRAWN.append(slope)
    figure = Figure(figsize=(1.5, 1))
    figure.add_axes((0, 0, 1, 1), xticks=[], yticks=[], ylim=(0, 3)).plot([0, 1], [0, slope])
    figure.suptitle(title)
    return figure


def line_of(rows):
    return line(rows["slope"].iloc[0])


def written(folder, drawings, cores=1, kept_in=None):
    DRAWN.clear()
    section = Section(folder, "Lines", cores, kept_in)
    for number, drawing in enumerate(drawings):
        section.figure(f"line_{number}", drawing, "A line.")
    section.write()
    assert {block["inches"] for block in section.blocks} == {1.5}
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


def test_more_cores_write_the_same_files(tmp_path):
    plain = written(tmp_path / "plain", map(line, range(6)))
    assert len(set(plain.values())) == 2 * 6 + 2
    for cores in (1, 3):
        assert written(tmp_path / str(cores), [partial(line, slope) for slope in range(6)], cores) == plain


def test_an_error_in_a_worker_is_raised_before_the_section_is_written(tmp_path):
    with pytest.raises(ValueError, match="nosuchsymbol"):
        written(tmp_path, [partial(line, 1, r"$\nosuchsymbol$")] * 4, cores=2)
    assert not list(tmp_path.rglob("*.*"))


def test_the_figures_of_a_worker_that_dies_are_drawn_again(tmp_path):
    files = written(tmp_path, [partial(line, slope, only_in=os.getpid()) for slope in range(4)], cores=2)
    assert all(files[f"line_{number}.png"].startswith(b"\x89PNG") for number in range(4))


def test_workers_end_when_their_parent_is_killed(tmp_path):
    script = """
import os, sys, functools, pathlib, relest.reporting.saving as saving
def kill(parent):
    os.kill(parent, 9)
saver = saving.FigureSaver(2)
for name in "ab":
    saver.save(functools.partial(kill, os.getpid()), pathlib.Path(sys.argv[1], name + ".png"))
saver.finish()
"""
    # This returns only when every process has closed the output.
    ended = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, timeout=120)
    assert ended.returncode == -signal.SIGKILL


def test_only_a_figure_that_changes_is_drawn_again(tmp_path):
    def run(name, *slopes, kept_in=tmp_path / "kept"):
        drawings = [partial(line_of, pd.DataFrame({"slope": [slope], "name": "a"})) for slope in slopes]
        return written(tmp_path / name, drawings, kept_in=kept_in), sorted(DRAWN)

    first, _ = run("first", 1.0, 2.0)
    assert run("again", 1.0, 2.0) == (first, [])
    fresh, _ = run("fresh", 1.0, 3.0, kept_in=None)
    assert run("changed", 1.0, 3.0) == (fresh, [3.0])
    kept = tmp_path / "kept" / "line_0.zip"
    kept.write_bytes(kept.read_bytes().replace(b"IDAT", b"IDAX"))
    assert run("damaged", 1.0, 3.0) == (fresh, [1.0])
    with mpl.rc_context({"lines.linewidth": 5}):
        assert run("restyled", 1.0, 3.0)[1] == [1.0, 3.0]
