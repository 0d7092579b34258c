"""The report's section on the subjects: Pietrantuono and Russo's Table I, for ours."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from relest.files.tables import read_frame
from relest.reporting.section import Section
from relest.studies.evidence import REAL_FAILURES, is_held_out
from relest.studies.published import paper
from relest.studies.sampling.paper_subjects import with_paper_names
from relest.wording import counted, listed, subject_label


def describe_subjects(fact_files: Sequence[Path], folder: Path) -> None:
    subjects = with_paper_names([json.loads(path.read_bytes()) for path in fact_files])
    section = Section(folder, "The subjects")
    section.table(
        "table_1",
        pd.DataFrame([_row(facts) for facts in subjects], dtype=object),
        "Pietrantuono and Russo's Table I, for this run. Lines and coverage are of the files that get faults. "
        "Pool reliability is the share of tests that the assessed program passes. The last column has the "
        "paper's tests and faults, which were made for other releases.",
    )
    if real := [facts["name"] for facts in subjects if is_held_out(facts)]:
        section.finding(f"Nothing was injected into {listed(real)}: these are {REAL_FAILURES}.")
    for facts, path in zip(subjects, fact_files, strict=True):
        _add_remarks(section, facts, read_frame(path.with_name("excluded.csv")))
    section.write()


def _row(facts: dict[str, Any]) -> dict[str, Any]:
    printed = paper("sampling")["results"]["subjects"].get(facts["paper_name"])
    return {
        "Subject": subject_label(facts),
        "Language": facts["language"],
        "Version": facts["version"],
        "Lines": facts["source_lines"],
        "Frames": facts["frames"],
        "Tests": facts["tests"],
        "Domains": facts["domains"],
        "Classes": facts["classes"],
        "Faults": "real failures" if is_held_out(facts) else facts["faults"],
        "Assessed": len(facts["assessed_faults"]) or None,
        "Line coverage": None if facts["line_coverage"] is None else f"{facts['line_coverage']:.0%}",
        "Pool reliability": facts["pool_reliability"],
        "Published": printed and "{tests}, {faults}".format(**printed),
    }


def _found(facts: dict[str, Any]) -> str:
    if facts.get("published_failures") is None:
        return ""
    said = f" We find {facts['published_failures_found']:,} of its {counted(facts['published_failures'], 'failure')}"
    if rest := facts["published_failures_not_compared"]:
        said += f"; {rest:,} more lie on tests or versions that we left out"
    if facts["published_columns"]:
        said += ". It numbers its faults anew, so its columns are matched to ours by their outcomes"
    return f"{said}." + " The subject's differences.csv lists the cells." * bool(facts["published_cells_differing"])


def _add_remarks(section: Section, facts: dict[str, Any], excluded: pd.DataFrame) -> None:
    name = facts["name"]
    if facts.get("read_as"):
        section.finding(f"{name} was read as {facts['read_as']}")
    if facts["undetected"]:
        section.finding(f"{name}: no test detects {listed(facts['undetected'])}.")
    if facts["combination_note"]:
        section.finding(f"{name}, the assessed program: {facts['combination_note']}.")
    elif facts["combination"] == "union":
        section.finding(f"{name}: the assessed outcome is the union of its faults' failures, not a program's.")
    if facts["published_cells"]:
        section.finding(
            f"{name}: our matrix differs from the one that the object ships in "
            f"{facts['published_cells_differing']:,} of {counted(facts['published_cells'], 'cell')}.{_found(facts)}"
        )
    if facts.get("notes"):
        section.finding(f"{name}: {' '.join(facts['notes'])}")
    if facts["failed_audits"]:
        section.finding(f"{name}: skipping failed its audit on {listed(facts['failed_audits'])}, so all tests ran.")
    for (kind, reason), rows in excluded.groupby(["kind", "reason"], sort=False):
        what = counted(len(rows), "test") if kind == "test" else f"Version {listed(rows['name'])}"
        section.skipped(f"{what} of {name}", reason.splitlines()[0])
