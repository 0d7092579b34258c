"""Small inputs that once took without bound, or were misread."""

import tracemalloc

import pytest

from relest.config.subjects import SubjectEntry
from relest.errors import InputError
from relest.files.settings import read_yaml
from relest.loading.locate import locate
from relest.sampling.population import Population
from relest.wording import lower_limit
from relest.workflow.config_files import check_keys


@pytest.mark.parametrize("options", [("assess",), ("assess", "--json"), ("certify", "--target", 0.5, "--json")])
def test_zero_has_no_sign(tmp_path, cli, options):
    (tmp_path / "all.csv").write_text("test,failed\n" + "".join(f"t{test},1\n" for test in range(20)))
    _, output, _ = cli(*options, "all.csv", "--budget", 20)
    assert "eliability" in output and "-0" not in output
    assert lower_limit(-0.0) == "0"


def test_one_long_name_does_not_pad_the_others():
    names = ["x" * 100_000, *["short"] * 999]
    tracemalloc.start()
    population = Population.of(range(1000), domains=names, classes=names)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert population.domain_names == (names[0], "short") and peak < 20e6


@pytest.mark.parametrize("name", ["subject.YAML", "other.Yml"])
def test_a_suffix_may_be_in_any_case(tmp_path, name):
    (tmp_path / name).write_text("source: {folder: .}\n")
    located = locate(SubjectEntry(path=str(tmp_path / name)))
    assert located.kind == "program" and located.spec_file.samefile(tmp_path / name)


@pytest.mark.parametrize("read", [read_yaml, check_keys])
@pytest.mark.parametrize("shape", ["[{}]", "{{<<: [{}]}}"])
def test_aliases_of_aliases_are_refused(tmp_path, read, shape):
    levels = [f"k{level}: &a{level} {shape.format(', '.join([f'*a{level - 1}'] * 9))}" for level in range(1, 12)]
    (tmp_path / "a.yaml").write_text("\n".join(["k0: &a0 {x: 1}", *levels]))
    with pytest.raises(InputError, match=r"a.yaml, line \d+: with the aliases"):
        read(tmp_path / "a.yaml")


def test_an_alias_may_repeat_a_value_but_not_hold_itself(tmp_path):
    (tmp_path / "a.yaml").write_text("a: &a {x: 1}\nb: {<<: *a, y: 2}")
    assert read_yaml(tmp_path / "a.yaml")["b"] == {"x": 1, "y": 2}
    (tmp_path / "a.yaml").write_text("a: &a [*a]")
    with pytest.raises(InputError, match="aliases"):
        read_yaml(tmp_path / "a.yaml")
