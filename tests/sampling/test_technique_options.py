from dataclasses import fields

import numpy as np
import pytest

from relest.errors import InputError
from relest.files.settings import validate
from relest.resources import PACKAGE
from relest.sampling.declared_options import declared_options
from relest.sampling.population import Population
from relest.sampling.settings import RoundSettings, TechniqueSettings, plug_ins
from relest.sampling.techniques import build_technique, builtin

FIRST_FEW = """
def run(population, budget, run_tests, rng, *, count: int = 1, share=0.5):
    assert share < 1
    run_tests(list(range(count)))
    return {"weights": [1] * count}
"""


def built(selector, **options):
    settings = validate(TechniqueSettings, {"name": "x", "selector": selector, "options": options}, "mine.yaml")
    return build_technique(settings, RoundSettings(risk=0.2))


@pytest.mark.parametrize("name", plug_ins("whole"))
def test_the_text_declares_the_fields_that_python_finds(name):
    declared = declared_options(PACKAGE / f"sampling/whole/{name.replace('-', '_')}.py")
    assert list(declared) == [field.name for field in fields(builtin(name))]


def test_options_reach_the_technique_and_no_other():
    assert built("guided", floor="1e-1").floor == 0.1 != built("guided").floor
    assert built("rhc", inertia=0.9).settings == RoundSettings(risk=0.2, inertia=0.9)
    assert built("multistage", stages=3).allocation is builtin("multistage").allocation


def test_a_users_file_takes_options_as_keywords(tmp_path):
    (file := tmp_path / "few.py").write_text(FIRST_FEW)
    techniques = [built(str(file), count=3, share="1e-3"), built(str(file))]
    given = (Population.of(range(9)), lambda tests: tests < 0, 5, 1, np.random.default_rng(1))
    assert [technique.run(*given).tests.tolist() for technique in techniques] == [[[0, 1, 2]], [[0]]]
    with pytest.raises(InputError, match="Did you mean 'count'"):
        built(str(file), cuont=3)


@pytest.mark.parametrize(
    ("selector", "options", "message"),
    [
        ("guided", {"flor": 1}, "mine.yaml, at options: unknown option 'flor'. Did you mean 'floor'"),
        ("rhc", {"inertai": 1}, "Did you mean 'inertia'"),
        ("rhc", {"inertia": 2}, "options.inertia: .* less than or equal to 1"),
        ("rhc", {"stages": 3}, "unknown option 'stages'. Use one of: error, risk, inertia, first"),
        ("operational", {"inertia": 0.3}, "`whole` has no options"),
        ("learning", {"round_size": 0}, "a whole number of at least 1"),
        ("learning", {"round_size": 2.5}, "a whole number"),
        ("lure", {"floor": True}, "Give a number"),
        ("deepest", {"steered_share": 1.5}, "from 0 to"),
        ("guided", {"floor": 2}, "`floor` is 2"),
    ],
)
def test_a_wrong_option_is_refused(selector, options, message):
    with pytest.raises(InputError, match=message):
        built(selector, **options)
