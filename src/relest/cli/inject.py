"""Draw a subject's injected faults again, and write its fault list.

Mutants are drawn by the seed under `faults.inject` in subject.yaml and run on the pool. The first
whose failure rates lie in the band are kept, and the next become its `earlier_faults`, if it asks
for any. The study reads the lists, and so skips this search.

example: relest inject subjects/grep
"""

import argparse
import json
import tempfile
from pathlib import Path

from relest.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="SUBJECT", help="a name under subjects/, or a folder with a subject.yaml")
    add("--output", type=Path, metavar="FILE", help="write here, and leave the subject's own list alone")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    from relest.execution.settings import ExecutionSettings
    from relest.loading.load import load_subject
    from relest.subjects.build.workspace import prepare_workspace
    from relest.subjects.faults.fault_list import write_fault_list
    from relest.subjects.faults.screening import screen
    from relest.subjects.pools.load import load_pool
    from relest.subjects.running.baseline import measure_baseline
    from relest.subjects.running.harness import SubjectHarness

    with tempfile.TemporaryDirectory(prefix="relest-") as temporary:
        scratch = Path(temporary)
        subject = load_subject(arguments.subject, scratch / "unpacked")
        if subject.spec.faults.inject is None:
            raise InputError(f"{subject.origin} injects no faults. Add `faults.inject` with `files` and `count`.")
        harness = SubjectHarness.of(subject, load_pool(subject, scratch / "pool"), ExecutionSettings())
        workspace = prepare_workspace(subject, scratch)
        faults, earlier = screen(harness, workspace, measure_baseline(harness, workspace.correct))
    target = arguments.output or subject.folder / subject.spec.faults.inject.fault_list
    write_fault_list(target, faults)
    written: dict[str, object] = {"fault_list": str(target), "faults": [fault.model_dump() for fault in faults]}
    targets = [target]
    if subject.spec.earlier_faults:
        beside = target.with_name(f"{target.stem}-earlier{target.suffix}")
        targets.append(beside if arguments.output else subject.folder / subject.spec.earlier_faults.fault_list)
        write_fault_list(targets[1], earlier)
        written |= {"earlier_list": str(targets[1]), "earlier_faults": [fault.model_dump() for fault in earlier]}
    if arguments.json:
        print(json.dumps(written))
    else:
        for fault in faults + earlier:
            print(f"{fault.name:<4} {fault.operator:<5} {fault.file}:{fault.line}")
        print(f"Wrote {' and '.join(map(str, targets))}")
    return 0
