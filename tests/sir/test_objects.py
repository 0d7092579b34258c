"""Each layout, with all its traps, gives exactly the matrix that was worked out by hand."""

import pytest
from support import sir_objects as objects
from support.pipeline import measure

from relest.files.trees import tree_digest

LIMITS = {"seconds": 0.3, "output_mb": 0.5}


@pytest.mark.parametrize(("packed", "execution"), [(False, {}), (True, {"fast": False, "sandbox": False})])
def test_the_siemens_layout(tmp_path, packed, execution):
    folder = objects.write_siemens_object(tmp_path / "it's a café" / "object")
    before = tree_digest(folder)
    path = objects.pack(folder, folder.with_suffix(".tar.gz")) if packed else folder
    entry = {"path": path, "limits": LIMITS, "assessed": {"faults": ["v2", "v7"]}}
    results = measure(entry, tmp_path / 'the "study"', **execution)
    assert results.tests == objects.SIEMENS_TESTS
    assert results.failing == objects.SIEMENS_FAILING
    assert list(results.failing) == list(objects.SIEMENS_FAILING)
    assert (results.failed, results.facts["combination"]) == ({3, 10}, "combined")
    assert "disagrees with itself" in results.excluded["20"]
    assert "does not compile" in results.excluded["v15"] and "error" in results.excluded["v15"]
    assert results.facts["undetected"] == ["v10", "v14"]
    assert (results.facts["published_cells_differing"], results.facts["dialect"]) == (2, "c99")
    assert results.facts["domains"] > 1
    assert tree_digest(folder) == before


@pytest.mark.parametrize(
    "options",
    [
        {"universe": "v0.cov.universe"},
        {"universe": "v0.tsl.universe.esc", "build": "cc $RELEST_CFLAGS -o echoes main.c", "executable": "echoes"},
    ],
)
def test_the_fault_seeds_layout(tmp_path, options):
    folder = objects.write_seeded_object(tmp_path / "echoes")
    before = tree_digest(folder)
    entry = {"path": folder, "release": "v2", "limits": LIMITS, "assessed": {"faults": ["v2", "v7"]}, **options}
    results = measure(entry, tmp_path / "study")
    assert results.tests == [test for test in objects.SEEDED_TESTS if test != objects.UNCLOSED_QUOTE]
    assert results.failing == objects.SEEDED_FAILING
    assert results.failed == {2, 11, 13}
    assert list(results.excluded) == ["14", "v12"]
    assert results.excluded["14"].startswith("the program never starts")
    assert results.facts["published_cells_differing"] == (None if "build" in options else 1)
    assert tree_digest(folder) == before


def test_a_subject_yaml_may_name_a_universe_and_a_published_matrix(tmp_path):
    description = """\
source: {folder: src}
faults: {defines: src/FaultSeeds.h}
pool: {universe: universe}
published_matrix: matrix
"""
    files = {
        "subject.yaml": description,
        "src/main.c": "int main(int argc, char **argv) {\n#ifdef F_1\nreturn argc == 3;\n#endif\nreturn 0; }\n",
        "src/FaultSeeds.h": "/* #define F_1 */\n",
        "universe": "a\n\na b\n",
        "matrix": objects.matrix_text({"v1": {1, 3}}, 3),
    }
    results = measure(objects.write_files(tmp_path / "own", files), tmp_path / "study")
    assert (results.tests, results.failing) == ([1, 2, 3], {"v1": {3}})
    assert (results.facts["kind"], results.facts["published_cells_differing"]) == ("program", 1)
