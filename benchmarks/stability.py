"""Whether the ledger's verdicts depend on the seed: all five papers, at seeds 1 to 10.

`python -m benchmarks.stability RESULTS` takes the fault matrices from a finished study's results folder. As a
topic, it builds them first. Either way it does only the work that verdicts need.
"""

import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from unittest import mock

from benchmarks.measurement import Measurement
from benchmarks.workflow import run_workflow
from relest.files.atomic import write_json
from relest.files.settings import read_yaml
from relest.plug_ins import load_plug_in
from relest.reporting.section import Section, read_section
from relest.resources import workflow_root
from relest.studies.claims import DIFFERS, REPRODUCED, LedgerEntry, ledger
from relest.studies.config import Config
from relest.studies.evidence import VerdictBasis
from relest.studies.papers import STUDIES_PACKAGE, studies
from relest.studies.published import paper
from relest.studies.sampling.conditions import Trial, read_trial
from relest.studies.sampling.design import ASSESSED, RARE, TrialPlan
from relest.studies.sampling.summary import gather_trial
from relest.studies.sampling.trial_runs import verdict_rows
from relest.studies.sampling.verdicts import measure_claims
from relest.studies.subjects import StudySubject

SEEDS = range(1, 11)


def measure() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as temporary:
        run_workflow(Path(temporary), {"studies": ["beta"], "strict": True})
        return compare_seeds(Path(temporary) / "results")


def compare_seeds(results: Path) -> list[Measurement]:
    defaults = read_yaml(workflow_root() / "config" / "config.yaml")
    matrices = [results / "subjects" / name / "fault_matrix.csv" for name in defaults["subjects"] if "*" not in name]
    subjects = list(map(StudySubject.read, matrices))
    verdicts: dict[tuple[str, str, str], Counter[str]] = defaultdict(Counter)
    decided = []
    for seed in SEEDS:
        entries = ledger_of(subjects, Config(**defaults | {"seed": seed}))
        for entry in entries:
            verdicts[entry.paper, entry.claim, entry.condition][entry.verdict] += 1
        main = [entry.verdict in (REPRODUCED, DIFFERS) for entry in entries if entry.paper == paper("sampling")["name"]]
        decided.append(100 * sum(main) / len(main))
        print(f"seed {seed}: {sum(main)} of the main paper's {len(main)} rows are decided", file=sys.stderr, flush=True)
    assert all(found.total() == len(SEEDS) for found in verdicts.values()), "the rows differ from seed to seed"
    varying = {row: found for row, found in verdicts.items() if len(found) > 1}
    for row, found in varying.items():
        print(" | ".join(row), dict(found), file=sys.stderr)
    flipped = sum(REPRODUCED in found and DIFFERS in found for found in varying.values())
    return [
        Measurement("Reproduced at one seed and differing at another", flipped, None, "rows", f"0 of {len(verdicts)}"),
        Measurement("Decided at some seeds and inconclusive at others", len(varying) - flipped, None, "rows", ""),
        Measurement("The main paper's rows that are decided, at the worst seed", min(decided), None, "%", "70%"),
    ]


def ledger_of(subjects: Sequence[StudySubject], config: Config) -> list[LedgerEntry]:
    """What claims.csv would hold. Every result has a stream of its own, so leaving some out changes no other."""
    given, risk = config.model_dump(), config.significance
    brief = given | {"profiles": 1, "trial": {"profiles": VerdictBasis.of(given).profiles}}
    plan = TrialPlan(**{key: given[key] for key in TrialPlan.model_fields} | {"sensitivity": {"noise": []}})
    tried = [subject for subject in subjects if subject.name in config.trial.subjects]
    rows = [row for subject in tried for level in (ASSESSED, RARE) for row in verdict_rows(subject, plan, level)]
    with tempfile.TemporaryDirectory() as temporary, mock.patch.object(Section, "figure"):
        folder = Path(temporary)
        write_json(folder / "rows.json", {"trial": rows, "paper_grid": []})
        gather_trial([folder / "rows.json"], folder)
        sampling = Section(folder / "sampling", "")
        measure_claims(sampling, Trial(read_trial(folder / "trial.csv"), risk))
        sampling.write()
        for name, study in studies().items():
            if not study.has_own_rules:
                section = load_plug_in(STUDIES_PACKAGE, f"{name}.section")
                section.write_section(subjects, brief, folder / name)
        return ledger({study: read_section(folder / study / "section.json").measures for study in config.studies})


if __name__ == "__main__":
    for measured in compare_seeds(Path(sys.argv[1])):
        print(f"{measured.item}: {measured.ours:.3g} {measured.unit}")
