import shutil

import pytest
from support.sir_objects import pack, write_seeded_object, write_siemens_object

from relest.errors import InputError
from relest.sir.description.layouts import describe
from relest.sir.description.markers import is_sir_object


def test_objects_are_known_as_folders_and_as_archives(tmp_path):
    siemens = write_siemens_object(tmp_path / "siemens")
    assert is_sir_object(siemens)
    assert is_sir_object(pack(siemens, tmp_path / "siemens_2.0.tar.gz"))
    assert is_sir_object(write_seeded_object(tmp_path / "seeded"))
    assert not is_sir_object(tmp_path)
    assert not is_sir_object(siemens / "info/fault-matrix")


def test_inputs_and_the_published_matrix_may_be_absent(tmp_path):
    write_siemens_object(tmp_path)
    shutil.rmtree(tmp_path / "inputs")
    shutil.rmtree(tmp_path / "info")
    spec = describe(tmp_path, flags="-O2")
    assert (spec.pool.inputs, spec.published_matrix, spec.build.flags) == (None, None, "-O2")


@pytest.mark.parametrize("part", ["source.alt", "versions.alt", "testplans.alt"])
def test_a_missing_part_is_named(tmp_path, part):
    shutil.rmtree(write_siemens_object(tmp_path) / part)
    with pytest.raises(InputError, match=f"lacks .*{part}"):
        describe(tmp_path)


def test_another_universe_is_not_compared_with_the_published_matrix(tmp_path):
    (write_siemens_object(tmp_path) / "testplans.alt/small").write_text("a\n")
    spec = describe(tmp_path, universe="small")
    assert (spec.pool.universe, spec.published_matrix) == ("testplans.alt/small", None)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, "choose a release.*v1, v2"),
        ({"release": "v3"}, "unknown release 'v3'"),
        ({"release": "v2", "universe": "v0.cov.univers"}, "Did you mean 'v0.cov.universe'"),
        ({"release": "v1"}, "no universe file"),
    ],
)
def test_the_choices_of_release_and_universe_are_listed(tmp_path, options, complaint):
    with pytest.raises(InputError, match=complaint):
        describe(write_seeded_object(tmp_path), **options)


def test_a_renamed_object_keeps_the_name_that_its_tests_use(tmp_path):
    spec = describe(write_seeded_object(tmp_path / "my copy"), release="v2", universe="v0.cov.universe")
    assert spec.program.name == "echoes"
