"""A paper is one folder, added here to a copy of the package."""

import csv
import os
import shutil
import subprocess
import sys

from support.places import ROOT

from relest.resources import PACKAGE

FILES = {
    "__init__.py": """
from relest.files.settings import Settings
from relest.studies.papers import Study

class CoinSettings(Settings):
    tosses: int = 1

STUDY = Study(6, "Coins", CoinSettings, uses_subjects=False)
""",
    "section.py": """
from relest.reporting.section import Section

def write_section(subjects, config, folder):
    section = Section(folder, "Coins")
    section.measure("all_heads", 0.5 ** config["coins"]["tosses"])
    section.write()
""",
    "published.yaml": """
name: On coins
results: {all_heads: 0.125}
claims: [{claim: Three heads, kind: number, result: all_heads, measure: all_heads, within: 0}]
""",
}


def test_a_new_folder_is_run_configured_and_judged(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "src/relest", ignore=shutil.ignore_patterns("*.nb[ci]"))
    (paper := tmp_path / "src/relest/studies/coins").mkdir()
    for name, text in FILES.items():
        (paper / name).write_text(text)
    (tmp_path / "coins.yaml").write_text("studies: [coins]\ncoins: {tosses: 3}\nsubjects: [triangle]")
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c1", "--configfile", "coins.yaml"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "src")}, check=True)
    with (tmp_path / "results/claims.csv").open(encoding="utf-8") as ledger:
        assert [row["verdict"] for row in csv.DictReader(ledger) if row["paper"] == "On coins"] == ["reproduced"]
    assert "Three heads" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
