"""Build a subject, run a few of its tests, and say what is wrong.

SUBJECT is a folder with a subject.yaml, a name under subjects/, a SIR object or a table.

exit status: 0 if the study can use it, 1 if a problem was found, 2 if it cannot be read or built

example: relest check my-program
"""

import argparse
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

from relest.planning.checks import check_positive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="SUBJECT")
    add("--tests", type=int, default=50, metavar="N", help="how many tests to try (default: 50)")
    add("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group("for SIR objects, as in the config").add_argument
    for key in ("release", "universe", "build", "flags", "executable"):
        add(f"--{key}")


def run(arguments: argparse.Namespace) -> int:
    from relest.config.subjects import SIR_KEYS, SubjectEntry
    from relest.subjects.checkup import check_subject
    from relest.subjects.locate import locate

    check_positive("number of tests", arguments.tests)
    entry = SubjectEntry(path=arguments.subject, **{key: getattr(arguments, key) for key in SIR_KEYS})
    with tempfile.TemporaryDirectory(prefix="relest-") as scratch:
        checkup = check_subject(locate(entry), Path(scratch), arguments.tests)
    if arguments.json:
        print(json.dumps({"ok": not checkup.problems, **asdict(checkup)}))
    else:
        for label, lines in (("ok", checkup.facts), ("warning", checkup.warnings), ("problem", checkup.problems)):
            for line in lines:
                print(f"{label:<8} {line}".replace("\n", "\n" + 9 * " "))
    return 1 if checkup.problems else 0
