"""Subjects with no correct version: their set-up command, their further archives and their Python coverage."""

import hashlib
import io
import pickle
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
import yaml
from support.pipeline import measure

from relest.errors import InputError
from relest.files.archives import unpack
from relest.loading.load import load_subject
from relest.subjects.build.workspace import prepare_workspace

ROOT = Path(__file__).parents[2]
ROMAN = ROOT / "docs/examples/roman"
SIGN = "def sign(x):\n    if x < 0:\n        return -1\n    return 1\n"


def subject(folder, files, **spec):
    for name, text in files.items():
        (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "source" / name).write_text(text)
    (folder / "subject.yaml").write_text(yaml.safe_dump({"source": {"folder": "source"}} | spec))
    return folder


def covered(folder):
    coverage = pickle.loads((folder / "work/prepared.pickle").read_bytes())["content"].coverage.coverage()
    return [{coverage.places[at] for at in np.flatnonzero(np.unpackbits(row))} for row in coverage.rows]


def package(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:xz") as tar:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            tar.addfile(info, io.BytesIO(content))
    members = {"debian-binary": b"2.0\n", "control.tar.xz": b"odd", "data.tar.xz": data.getvalue()}
    return b"!<arch>\n" + b"".join(
        f"{name:<48}{len(body):<10}`\n".encode() + body + b"\n" * (len(body) % 2) for name, body in members.items()
    )


def test_the_example_fails_the_four_hundreds(tmp_path):
    results = measure({"path": ROMAN}, tmp_path)
    assert {1 + 7 * (test - 1) for test in results.failed} == set(range(400, 500, 7))
    assert (results.failing, results.facts["held_out"]) == ({}, False)


@pytest.mark.parametrize(
    ("setup", "message"), [("echo no luck; false", "(?s)`setup` fails.*no luck"), ("true", "makes no tests.csv")]
)
def test_a_set_up_that_makes_no_pool_is_explained(tmp_path, setup, message):
    folder = shutil.copytree(ROMAN, tmp_path / "roman")
    spec = yaml.safe_load((folder / "subject.yaml").read_text())
    (folder / "subject.yaml").write_text(yaml.safe_dump(spec | {"setup": setup}))
    with pytest.raises(InputError, match=message):
        measure(folder, tmp_path)


def test_a_script_has_its_lines_marked_even_where_it_crashes(tmp_path):
    script = "#!/usr/bin/env python3\nimport sys\nfrom lib import sign\nprint(sign(int(sys.argv[1])))\n"
    files = {"bin/run": script, "bin/lib.py": SIGN, "t.csv": "command,expected\n-3,-1\n0,0\nx,1\n"}
    spec = {"program": {"executable": "bin/run"}, "pool": {"table": "source/t.csv"}}
    results = measure(subject(tmp_path / "s", files, held_out=True, **spec), tmp_path)
    assert (results.failed, results.facts["held_out"]) == ({2, 3}, True)
    start = {"bin/run:2", "bin/run:3", "bin/run:4", "bin/lib.py:1"}
    called = start | {"bin/lib.py:2"}
    assert covered(tmp_path) == [called | {"bin/lib.py:3"}, called | {"bin/lib.py:4"}, start]


def test_a_suites_coverage_is_the_same_for_a_pass_and_a_failure(tmp_path):
    cases = {"a": "sign(-1) == -1", "b": "sign(0) == 0", "c": "sign(1) == 1"}
    suite = "from lib import sign\n" + "".join(f"def test_{n}():\n    assert {c}\n    pass\n" for n, c in cases.items())
    folder = subject(tmp_path / "s", {"lib.py": SIGN, "tests/test_it.py": suite}, pool={"pytest": "tests"})
    assert measure(folder, tmp_path).failed == {"tests/test_it.py::test_b"}
    assert covered(tmp_path) == [{"lib.py:2", "lib.py:3"}, {"lib.py:2", "lib.py:4"}, {"lib.py:2", "lib.py:4"}]


def test_part_of_a_debian_package_joins_the_source(tmp_path):
    content = package({"./usr/share/cases.txt": b"1\n", "./usr/share/other.txt": b"2\n"})
    extra = {"file": "a.deb", "sha256": hashlib.sha256(content).hexdigest(), "into": "suite", "only": "share/cases.txt"}
    spec = {"program": {"interpreter": "sh", "executable": "run"}, "pool": {"commands": "source/run"}}
    folder = subject(tmp_path / "s", {"run": "true\n"}, source={"folder": "source", "extras": [extra]}, **spec)
    (folder / "a.deb").write_bytes(content)
    source = prepare_workspace(load_subject(folder, tmp_path), tmp_path / "work").source
    assert {path.name: path.read_bytes() for path in (source / "suite").iterdir()} == {"cases.txt": b"1\n"}


HALF_RUN = (
    b"int answer(int x) {\n    if (x < 0)\n        return 0;\n    if (x < -1)\n        return 1;\n    return x;\n}\n"
)


@pytest.mark.parametrize(("file", "lines", "coverage"), [("lib.c", 7, 3 / 5), ("lib.inc", None, None)])
def test_a_driver_laid_over_a_release_adds_no_lines_or_coverage(tmp_path, file, lines, coverage):
    content = package({f"./usr/{file}": HALF_RUN})
    driver = 'int answer(int), printf(const char *, ...);\nint main(int n) {\n    printf("%d", answer(n));\n}\n'
    archive = {"file": "a.deb", "sha256": hashlib.sha256(content).hexdigest()}
    folder = subject(
        tmp_path / "s",
        {"driver.c": driver, "t.csv": "command,expected\na,2\na b,4\n"},
        source={"archive": archive, "overlay": "source"},
        build={"command": f"cc $RELEST_CFLAGS -o run driver.c -x c {file}"},
        program={"executable": "run"},
        pool={"table": "source/t.csv"},
    )
    (folder / "a.deb").write_bytes(content)
    results = measure(folder, tmp_path)
    assert (results.failed, results.facts["source_lines"], results.facts["line_coverage"]) == ({2}, lines, coverage)


@pytest.mark.parametrize("length", [8, 70, 150, 220])
def test_a_package_that_is_cut_short_is_refused(tmp_path, length):
    (tmp_path / "a.deb").write_bytes(package({"./usr/a": b"1"})[:length])
    with pytest.raises(InputError, match="cannot be unpacked"):
        unpack(tmp_path / "a.deb", tmp_path / "out")
