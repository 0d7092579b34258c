"""Measure each item beside its baseline: `python -m benchmarks [TOPIC ...]`."""

import argparse
import multiprocessing
import os
import platform
from importlib import import_module

from benchmarks.measurement import Measurement

TOPICS = (
    "intervals",
    "certify",
    "real_use",
    "rows",
    "guided",
    "guided_cost",
    "scores",
    "rivals",
    "pytest_suite",
    "pools",
    "siemens",
    "skipping",
    "replications",
    "growth",
    "matrices",
    "features",
    "study",
    "stability",
)


def row(measured: Measurement) -> str:
    cells = [measured.item, f"{measured.ours:.4g} {measured.unit}", "", "", measured.target]
    if measured.baseline is not None:
        cells[2:4] = f"{measured.baseline:.3g} {measured.unit}", f"{measured.baseline / measured.ours:.3g}"
    return f"| {' | '.join(cells)} |"


def print_topic(topic: str) -> None:
    for measured in import_module(f"benchmarks.{topic}").measure():
        print(row(measured), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"{', '.join(TOPICS)}; all by default")
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"there is no topic {', '.join(sorted(unknown))}; choose from {', '.join(TOPICS)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Item | Ours | Baseline | Baseline ÷ ours | Target |\n|---|---|---|---|---|", flush=True)
    for topic in topics:
        # A process each, as a child's peak memory starts from that of its parent.
        process = multiprocessing.get_context("fork").Process(target=print_topic, args=(topic,))
        process.start()
        process.join()
        if process.exitcode:
            raise SystemExit(f"The topic `{topic}` failed.")


if __name__ == "__main__":
    main()
