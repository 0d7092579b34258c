"""Say which matrices, figures of merit and verdicts differ between two runs of a study.

With one seed, every difference beyond rounding counts. With two, only one beyond sampling noise does,
and chance alone is meant to pass for one in at most 1 comparison in 100.
A cell, subject or claim that only one run has is a difference.

The exit status is 0 if the runs agree, 1 if they differ, and 2 for bad input.

example: relest diff before/results after/results
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

KINDS = {"matrices": "Matrices", "figures": "Figures of merit", "verdicts": "Verdicts"}
SHOWN_A_FILE = 5
WIDEST = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", type=Path, metavar="A", help="a study's folder, or its results/")
    parser.add_argument("b", type=Path, metavar="B", help="another")
    parser.add_argument("--json", action="store_true", help="print every difference, as JSON")


def run(arguments: argparse.Namespace) -> int:
    from relest.reporting.differences.comparison import RunComparison
    from relest.reporting.differences.runs import open_run
    from relest.wording import counted

    a, b = open_run(arguments.a), open_run(arguments.b)
    found = RunComparison(a, b).compare()
    status = int(bool(found.differences))
    if arguments.json:
        answer = {"format": 1, "agree": not status, "seeds": [a.seed, b.seed], "notes": found.notes}
        print(json.dumps(answer | {"differences": [asdict(one) for one in found.differences]}))
        return status
    within = f"sampling noise (seeds {a.seed} and {b.seed})" if found.seeds_differ else "rounding"
    print(f"A is {a.folder}, and B is {b.folder}.")
    hedge = ", where that noise is known" * found.seeds_differ
    print(f"The runs differ beyond {within}." if status else f"The runs agree within {within}{hedge}.")
    none = "no difference found" if found.seeds_differ else "no difference"
    for kind, title in KINDS.items():
        files: dict[str, list[str]] = {}
        for one in found.differences:
            if one.kind == kind:
                chance = "" if one.p_value is None else f" (p = {one.p_value:.1g})"
                files.setdefault(one.file, []).append(f"{one.where}: {one.what}{chance}")
        print(f"{title}: {counted(sum(map(len, files.values())), 'difference') if files else none}")
        # The papers' tables follow from the other files, so they are only counted.
        derived = [file for file in files if "/tables/" in file and not all("/tables/" in name for name in files)]
        for file, lines in files.items():
            if file not in derived:
                print(f"  {file}")
                for line in lines[:SHOWN_A_FILE]:
                    print(f"    {_one_line(line)}")
                if len(lines) > SHOWN_A_FILE:
                    print(f"    and {len(lines) - SHOWN_A_FILE} more, which --json lists")
        if derived:
            print(f"  and in {counted(len(derived), 'table')} of the report, which --json lists")
    for note in found.notes:
        print(f"Note: {_one_line(note)}")
    return status


def _one_line(text: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    return shown if len(shown) <= WIDEST else shown[: WIDEST - 1] + "…"
