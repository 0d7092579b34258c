"""report.html: one page that holds its own figures and styles."""

import base64
import csv
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from relest.config.sampling import TrialSettings
from relest.errors import InputError
from relest.files.formulas import unguard
from relest.files.templates import page_template
from relest.reporting.score import Score
from relest.reporting.section import Section
from relest.wording import counted, listed, number, percent, subject_label

WORDS = {
    "reproduced": "reproduced",
    "differs": "different",
    "inconclusive": "inconclusive",
    "not testable": "not testable",
}


def render(
    sections: Sequence[Section],
    *,
    scores: Sequence[Score],
    claims: Path,
    numbers: Path,
    left_out: Sequence[Path],
    facts: Sequence[Path],
    provenance: Mapping[str, Any],
) -> str:
    config = provenance["config"]
    subjects = [json.loads(path.read_bytes()) | provenance["subjects"][path.parent.name] for path in facts]
    omissions = [{"what": row["subject"], "reason": row["reason"]} for path in left_out for row in _rows(path)]
    return page_template(Path(__file__).with_name("page.html")).render(
        scores=scores,
        scope=_scope(config, [subject_label(subject) for subject in subjects]),
        omissions=omissions + [omission for section in sections for omission in section.omissions],
        ledger=_by_paper(_rows(claims)),
        numbers=_by_paper(_rows(numbers)),
        confidence=percent(1 - config["significance"]),
        rounded=lambda cell: number(float(cell), 5) if cell else "",
        tally=_tally,
        sections=sections,
        image=_image,
        subjects=subjects,
        config=yaml.safe_dump(dict(config), sort_keys=False, allow_unicode=True, default_flow_style=None, width=100),
        seed=config["seed"],
        versions={"relest": provenance["version"]} | provenance["tools"],
        machine=provenance["machine"],
    )


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: unguard(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def _by_paper(rows: Sequence[dict[str, str]]) -> dict[str, list[dict[str, str]]]:
    """Each paper's rows, with those of one claim together."""
    claims: dict[str, dict[str, list[dict[str, str]]]] = {}
    for row in rows:
        claims.setdefault(row["paper"], {}).setdefault(row["claim"], []).append(row)
    return {paper: [row for same in by_claim.values() for row in same] for paper, by_claim in claims.items()}


def _scope(config: Mapping[str, Any], subjects: Sequence[str]) -> dict[str, str]:
    scope = {"Studies": listed(config["studies"]) or "none"}
    if subjects:
        scope["Subjects"] = listed(subjects, most=40)
    if "sampling" in config["studies"]:
        scope["Techniques"] = listed((technique["name"] for technique in config["techniques"]), most=40)
        scope["Budgets"] = f"{listed(config['budgets'])} tests, {counted(config['replications'], 'replication')} each"
        scope["Profiles"] = f"{config['profiles']} a subject at each level, unless a subject brings its own"
        scope["Profiles"] += f"; {TrialSettings(**config['trial']).profile_count(config['profiles'])} for the verdicts"
    return scope


def _tally(claims: Sequence[Mapping[str, str]]) -> str:
    """Each kind is counted apart, so that neither a misprint nor an oracle's success weighs like a conclusion."""
    parts = []
    for reads_truth, suffix in ((False, ""), (True, " given the true failure rates")):
        for kind in ("conclusion", "number"):
            rows = [one for one in claims if one["kind"] == kind and (one.get("reads_truth") == "yes") == reads_truth]
            verdicts, opposite = (
                Counter(row["verdict"] for row in rows),
                [row.get("opposite") for row in rows].count("yes"),
            )
            words = WORDS | ({"differs": f"different ({opposite} opposite)"} if opposite else {})
            if counts := [f"{verdicts[verdict]} {word}" for verdict, word in words.items() if verdicts[verdict]]:
                parts.append(f"{kind}s{suffix}: {', '.join(counts)}")
    if misprints := {claim["claim"] for claim in claims if claim["kind"] == "misprint"}:
        parts.append(counted(len(misprints), "misprint or rounding", "misprints or roundings"))
    return "; ".join(parts)


def _image(section: Section, name: str) -> str:
    path = section.figure_file(name)
    if not path.is_file():
        raise InputError(f"{path} is missing. Delete {path.parent} and run again, to draw it anew.")
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
