import shutil

import pytest
from support.programs import write_subject
from support.study import assert_stops, snakemake

from relest.errors import InputError
from relest.files.settings import read_yaml, validate
from relest.resources import workflow_root
from relest.studies.config import Config

DEFAULTS = read_yaml(workflow_root() / "config" / "config.yaml")
REMOTE = {"archive": {"file": "tool.tar.gz", "sha256": "a" * 64}}


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"techniques": ["rch"]}, "at techniques[1]: unknown technique 'rch'. Did you mean 'rhc'?"),
        ({"techniques": [{"name": "x", "selector": "rhc", "allocation": "nayman"}]}, "Did you mean 'neyman'?"),
        ({"techniques": [{"name": "x", "selector": "none.py"}]}, "there is no file"),
        ({"techniques": [{"name": "x", "selector": "rhc", "allocation": "oracle-optimal"}]}, "Put `oracle` in"),
        ({"techniques": ["rhc", "rhc"]}, "two techniques are named 'rhc'"),
        ({"rounds": {"eror": 1}}, "at rounds: unknown key 'eror'"),
        ({"budgets": [100, -1]}, "at budgets[2]: input should be greater than 0"),
        ({"studies": ["betta"]}, "at studies[1]"),
    ],
)
def test_a_wrong_config_names_the_place(change, complaint):
    with pytest.raises(InputError) as refusal:
        validate(Config, DEFAULTS | change, "mine.yaml")
    assert str(refusal.value).startswith("mine.yaml") and complaint in str(refusal.value)


def test_a_misspelt_key_stops_the_workflow(tmp_path):
    assert_stops(snakemake(tmp_path, {"budget": [100]}), "study.yaml: unknown key 'budget'. Did you mean 'budgets'?")


def test_a_missing_compiler_stops_it_when_nothing_else_is_left(tmp_path):
    for tool in ("bash", "sh", "which"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    finished = snakemake(tmp_path, {"subjects": ["triangle"]}, environment={"PATH": str(tmp_path)})
    assert_stops(finished, "there is no `cc` on PATH")


def test_a_bad_checksum_is_always_an_error(tmp_path):
    write_subject(tmp_path / "tool", {"tool.tar.gz": "not it"}, source=REMOTE)
    assert_stops(snakemake(tmp_path, {"subjects": ["tool", "triangle"]}), "has the wrong checksum")
