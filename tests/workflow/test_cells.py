import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support.places import ROOT
from support.study import rows, rules_run, snakemake, table_text

from relest.digest import code_files
from relest.sampling.settings import TechniqueSettings
from relest.studies.sampling.cells import _TECHNIQUE_FOLDERS, saved_cells
from relest.studies.sampling.design import Plan

TARGETS = ("results/sampling/summary.csv", "results/sampling/trial.csv")
TABLES = ("summary", "sensitivity", "skipped", "profile_error", "one_round", "trial", "paper_grid")
FIRST = {
    "subjects": ["runs.csv"],
    "profiles": 1,
    "budgets": [30],
    "replications": 10,
    "techniques": ["rhc", "guided"],
    "trial": {"profiles": 2},
}
SWEPT = {"name": "hasty", "selector": "guided", "options": {"first_round": 5}}
WIDER = FIRST | {"techniques": [SWEPT, "rhc", "guided"]}
WIDEST = WIDER | {"subjects": ["more.csv", "runs.csv"], "budgets": [20, 30, 200], "profiles": 2}


def computed(folder, rule="replicate"):
    return sum(int(log.read_text().split()[0]) for log in (folder / "logs" / rule / "runs").glob("*.log"))


def tables(folder):
    return {name: (folder / f"results/sampling/{name}.csv").read_bytes() for name in TABLES}


def folder_with_tables(folder):
    for name in ("runs.csv", "more.csv"):
        (folder / name).write_text(table_text())
    return folder


@pytest.fixture(scope="module")
def steps(tmp_path_factory):
    folder, steps = folder_with_tables(tmp_path_factory.mktemp("cells")), []
    for config in (FIRST, WIDER, WIDEST, FIRST):
        rules = rules_run(snakemake(folder, config, *TARGETS))
        counts = {"cells": computed(folder), "trial": computed(folder, "trial")}
        steps.append(SimpleNamespace(folder=folder, rules=rules, tables=tables(folder), **counts))
    return steps


def test_a_new_technique_costs_its_own_cells_and_no_trial(steps):
    assert steps[1].cells == sum(table.count(b",hasty,") for table in steps[1].tables.values()) > 0
    assert steps[1].rules == {"compile_selectors", "replicate", "sampling_summary"}


def test_a_study_that_grew_equals_a_cold_one(steps, tmp_path):
    snakemake(folder_with_tables(tmp_path), WIDEST, *TARGETS)
    assert tables(tmp_path) == steps[2].tables
    assert steps[2].cells == computed(tmp_path) - steps[0].cells - steps[1].cells
    assert {row["technique"] for row in rows(tmp_path / TARGETS[0])} == {"hasty", "rhc", "guided"}


def test_removing_computes_nothing(steps):
    assert (steps[3].cells, steps[3].trial) == (0, 0)
    assert steps[3].tables == steps[0].tables


def test_a_job_with_all_its_cells_loads_no_large_library(steps):
    heavy = "{'numba', 'scipy', 'pandas'}"
    code = f"""
import sys
from pathlib import Path
from relest.files.settings import read_yaml
from relest.studies.config import Config
from relest.studies.sampling import cells, design, one_round, runs, trial_runs, wrong_profiles
config = Config(**read_yaml(Path({str(ROOT / "config/config.yaml")!r})) | {FIRST})
files = {{"matrix": "results/subjects/runs/fault_matrix.csv", "features": "results/subjects/runs/features.npz"}}
plan = design.ProfileErrorPlan(**config.model_dump(include=set(design.ProfileErrorPlan.model_fields)))
with cells.saved_cells(Path("work/runs/cells"), plan, files, Path("log")) as (subject, saved):
    for table in (runs.run_part, wrong_profiles.profile_error_rows, one_round.one_round_rows):
        assert list(table(subject, plan, 1, 1, saved))
assert not {heavy} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], cwd=steps[0].folder, check=True)


def test_only_its_own_file_is_among_a_techniques_code():
    modules = [f"relest.studies.sampling.{name}" for name in ("runs", "trial_runs", "wrong_profiles")]
    files = code_files(*modules, "sampling/whole/lure.py", only_imported_from=_TECHNIQUE_FOLDERS)
    names = {file.name for file in files}
    assert {"lure.py", "_successive.py", "intervals.py", "_heaviest.py", "profiles.py"} <= names
    assert not {"guided.py", "deepest.py", "rhc.py", "neyman.py"} & names


@pytest.fixture
def ask(steps, tmp_path):
    """Whether a cell had to be computed."""
    shutil.copytree(steps[0].folder / "results/subjects/runs", tmp_path / "runs")
    files = {"matrix": tmp_path / "runs/fault_matrix.csv", "features": tmp_path / "runs/features.npz"}
    common = {"seed": 1, "profiles": 1, "budgets": [5], "replications": 2, "techniques": [], "likelihood": "auto"}
    common |= {"boundary_weight": 2, "interval": "default", "rounds": {}, "sensitivity": {}}

    def ask(technique="guided", interrupt=False, **changes):
        with saved_cells(tmp_path / "cells", Plan(**common | changes), files, tmp_path / "log") as (_, cells):
            settings = TechniqueSettings.model_validate(technique)
            assert cells.row(settings, 5, one_row) == {"mse": 1}
            if interrupt:
                raise KeyboardInterrupt
        return bool(cells.computed)

    return ask


def one_row():
    return {"mse": 1}


one_row.__module__ = "relest.studies.sampling.runs"


def test_a_cell_is_computed_again_only_if_what_it_reads_changes(ask, tmp_path):
    assert ask() and ask("srs")
    assert not ask(budgets=[6], profiles=2, rounds={"inertia": 0.1})
    assert ask("srs", rounds={"inertia": 0.1})
    assert ask(seed=2) and ask(replications=3) and ask({"name": "guided", "options": {"floor": 0.3}})
    (tmp_path / "runs/features.npz").write_bytes(b"other")
    assert ask() and not ask("srs")
    matrix = tmp_path / "runs/fault_matrix.csv"
    matrix.write_text("".join(matrix.read_text().splitlines(keepends=True)[:-1]))
    assert ask("srs")


def test_cells_outlive_an_interruption_and_a_damaged_file_is_passed_over(ask, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        ask(interrupt=True)
    assert not ask()
    (file,) = (tmp_path / "cells").iterdir()
    for text in (file.read_text().replace('"format": 1', '"format": 2'), file.read_text()[:30], "[]"):
        shutil.rmtree(file.parent)
        file.parent.mkdir()
        file.write_text(text)
        assert ask()
