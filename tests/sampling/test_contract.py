"""Every selector keeps the contract. `--selector FILE` adds one of your own."""

import json

import numpy as np
import pytest
from support.places import ROOT
from support.suites import of_the_sample

from relest.errors import InputError
from relest.sampling.contract import breaches
from relest.sampling.population import Population
from relest.sampling.settings import RoundSettings, TechniqueSettings, plug_ins
from relest.sampling.techniques import build_technique

EXAMPLE = ROOT / "docs" / "examples" / "spaced.py"


def pytest_generate_tests(metafunc):
    if "selector" in metafunc.fixturenames:
        given = metafunc.config.getoption("selector")
        names = [*plug_ins("selectors"), *plug_ins("whole"), str(EXAMPLE), *given]
        metafunc.parametrize("selector", names, ids=lambda name: name.rpartition("/")[2])


def test_selector_keeps_the_contract(selector):
    found = breaches(selector)
    if selector == "gradient":  # It is biased as published, and its variance leaves that out.
        assert any("biased" in breach for breach in found)
        found = [breach for breach in found if "biased" not in breach and "`variance`" not in breach]
    assert found == []


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("rng.permutation(len(candidates))", "np.arange(len(candidates))", "biased"),
        ("(1 - 1 / weights[0])", "0.3", "the real variance"),
        ("rng.permutation", "np.random.default_rng().permutation", "two samples"),
    ],
)
def test_a_broken_selector_is_caught(cli, tmp_path, monkeypatch, old, new, complaint):
    monkeypatch.setattr("relest.sampling.contract.REPLICATIONS", 500)
    (tmp_path / "broken.py").write_text(EXAMPLE.read_text().replace(old, new))
    status, output, _ = cli("check", tmp_path / "broken.py")
    assert status == 1
    assert complaint in output


def test_a_draw_outside_the_candidates_is_refused(tmp_path):
    (tmp_path / "wild.py").write_text(EXAMPLE.read_text().replace("return positions,", "return positions + 99,"))
    with pytest.raises(InputError, match=r"wild\.py: `draw` must return positions"):
        breaches(str(tmp_path / "wild.py"))


LURE, ALLOCATION = EXAMPLE.with_name("lure.py"), EXAMPLE.with_name("suspicious.py")
SIMPLE = """
import numpy as np
seen = {}

def run(population, budget, run_tests, rng):
    tests = rng.choice(population.size, budget, replace=False)
    seen.update(zip(tests, run_tests(tests)))
    return {"weights": np.full(budget, population.size / budget)}
"""


@pytest.mark.parametrize("file", [LURE, ALLOCATION])
def test_the_other_examples_keep_the_contract(file, monkeypatch):
    monkeypatch.setattr("relest.sampling.contract.REPLICATIONS", 300)
    assert breaches(str(file)) == []


@pytest.mark.parametrize(
    ("old", "new", "status", "complaint"),
    [
        ("", "", 0, "keeps the contract"),
        ("population.size / budget", "2 * population.size / budget", 1, "biased"),
        ("size, budget, replace", "size, budget + 1, replace", 1, "33 tests on a budget of 32"),
        ("replace=False", "replace=True", 1, "a test twice"),
        ("rng.choice", "np.random.default_rng().choice", 1, "two samples"),
        (
            "return {",
            "return {'estimate': sum(seen.values()) / len(seen), ",
            1,
            "keep nothing",
        ),
        ("np.full(budget,", "np.full(3,", 2, "one weight for each of the 32 tests"),
        ("population.size / budget", "np.nan", 2, "finite numbers"),
        ("    seen.update", "    population.probability[0] = 1\n    seen.update", 2, "mine.py, line 7"),
    ],
)
def test_a_broken_whole_technique_is_caught(cli, tmp_path, monkeypatch, old, new, status, complaint):
    monkeypatch.setattr("relest.sampling.contract.REPLICATIONS", 200)
    (tmp_path / "mine.py").write_text(SIMPLE.replace(old, new))
    ended, output, errors = cli("check", tmp_path / "mine.py")
    assert ended == status and complaint in output + errors


@pytest.mark.parametrize("file", [LURE, ALLOCATION, EXAMPLE])
def test_each_kind_of_file_serves_an_assessment_by_hand(cli, tmp_path, file):
    (tmp_path / "runs.csv").write_text("test,failed\n" + "".join(f"t{test},{int(test < 20)}\n" for test in range(200)))
    # The file's path seeds the sample, so it must be the same on every machine.
    (tmp_path / "mine.py").write_text(file.read_text())
    words, batch, asked = ("--budget", 60, "--technique", "mine.py", "--json"), tmp_path / "batch.csv", []
    status, output, _ = cli("assess", "runs.csv", *words, "--next", batch)
    while status == 3:
        asked += (tests := json.loads(output)["waiting_for"])
        batch.write_text("test,failed\n" + "".join(f"{test},{int(int(test[1:]) < 20)}\n" for test in tests))
        status, output, _ = cli("assess", "runs.csv", *words, "--next", batch, "--outcomes", batch)
    found = json.loads(cli("assess", "runs.csv", *words)[1])
    assert (status, of_the_sample(output)) == (0, of_the_sample(found))
    assert len(asked) == len(set(asked)) == found["distinct_tests"]
    assert set(found["failing_tests"]) == {test for test in asked if int(test[1:]) < 20}
    assert found["tests_run"] == 60 and 0.5 < found["lower"] < 0.9 < found["upper"]


def test_an_allocation_of_ones_own_is_followed_and_is_not_given_the_truth(tmp_path):
    file = tmp_path / "oracle" / "first.py"
    file.parent.mkdir()
    file.write_text("def shares(domains, evidence, size):\n    return [domains.oracle_failure_rate is None, 0]\n")
    settings = TechniqueSettings(name="first", selector="srs", allocation=str(file))
    technique = build_technique(settings, RoundSettings(first=30), np.array([0.1, 0.2]))
    population = Population.of(range(200), domains=np.arange(200) // 100)
    sample = technique.run(population, lambda tests: tests < 0, 30, 2, np.random.default_rng(1))
    assert (sample.tests < 100).sum(axis=1).tolist() == [28, 28]


def test_a_heaviest_stake_that_is_too_small_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr("relest.sampling.contract.REPLICATIONS", 400)
    (tmp_path / "shy.py").write_text(
        "WITH_REPLACEMENT = True\n"
        "def run(population, budget, run_tests, rng):\n"
        "    chance = population.likelihood**2 / (population.likelihood**2).sum()\n"
        "    tests = rng.choice(population.size, budget, p=chance)\n"
        "    run_tests(tests)\n"
        "    return {'weights': 1 / (budget * chance[tests]), 'heaviest': population.probability.max()}\n"
    )
    assert any("check `heaviest`" in breach for breach in breaches(str(tmp_path / "shy.py")))
