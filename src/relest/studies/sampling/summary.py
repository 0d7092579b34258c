"""Gathering the parts of the replications into summary.csv, skipped.csv and sensitivity.csv."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from relest.files.tables import write_csv
from relest.progress import notice
from relest.studies.sampling.design import GRID_COLUMNS, TRIAL_COLUMNS

KEY = ("subject", "profile", "level", "technique", "budget")
MEASURES = (
    *("replications", "true_reliability", "mean", "variance", "bias", "mse", "coverage", "width"),
    *("median_width", "bound_coverage", "normal_coverage", "bias_se", "variance_se", "mse_se"),
    *("mean_variance_estimate", "failures_found", "likelihood"),
    *("tests_executed", "operational_runs", "operational_runs_se", "coverage_runs"),
)
PROFILE_ERROR_COLUMNS = (
    *("subject", "technique", "sigma", "events", "budget", "replications", "true_reliability", "mse", "mse_se"),
    *("sampling_bias", "profile_mse", "operational_mse", "coverage", "width", "log_coverage", "log_width"),
)
ONE_ROUND_COLUMNS = ("subject", "profile", "budget", "mse", "mse_se")


def _in_order(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """As if each subject had been one part."""
    order = {name: place for place, name in enumerate(dict.fromkeys(row["subject"] for row in rows))}
    return sorted(rows, key=lambda row: (order[row["subject"]], row["position"]))


def gather(parts: Sequence[Path], folder: Path) -> None:
    rows = _in_order([row for part in parts for row in json.loads(part.read_bytes())["rows"]])
    served = [row for row in rows if "reason" not in row]
    skipped = [row for row in rows if "reason" in row and "noise" not in row]
    for name, columns, chosen in (
        ("summary", (*KEY, *MEASURES), [row for row in served if "noise" not in row]),
        ("sensitivity", (*KEY, "noise", *MEASURES), [row for row in served if "noise" in row]),
        ("skipped", (*KEY, "reason"), skipped),
    ):
        write_csv(folder / f"{name}.csv", columns, ([row[column] for column in columns] for row in chosen))
    for (subject, reason), count in Counter((row["subject"], row["reason"]) for row in skipped).items():
        notice(f"{subject}: {count} scenarios are skipped ({reason}); see {folder / 'skipped.csv'}.")
    for subject, likelihood in dict.fromkeys((row["subject"], row.get("lacks")) for row in served):
        if likelihood:
            notice(f"{subject} has no likelihood `{likelihood}`, so `boundary` is used.")


def gather_profile_errors(parts: Sequence[Path], folder: Path) -> None:
    stored = [json.loads(part.read_bytes()) for part in parts]
    for name, columns in (("profile_error", PROFILE_ERROR_COLUMNS), ("one_round", ONE_ROUND_COLUMNS)):
        rows = _in_order([row for part in stored for row in part[name]])
        served = ([row[column] for column in columns] for row in rows if "reason" not in row)
        write_csv(folder / f"{name}.csv", columns, served)
        skipped = ((row["subject"], row["technique"], row["reason"]) for row in rows if "reason" in row)
        for subject, technique, reason in dict.fromkeys(skipped):
            notice(f"{subject}: {name}.csv lacks rows of {technique} ({reason}).")


def gather_trial(parts: Sequence[Path], folder: Path) -> None:
    stored = [json.loads(part.read_bytes()) for part in parts]
    for name, columns in (("trial", TRIAL_COLUMNS), ("paper_grid", GRID_COLUMNS)):
        rows = ([row[column] for column in columns] for part in stored for row in part[name])
        write_csv(folder / f"{name}.csv", columns, rows)
