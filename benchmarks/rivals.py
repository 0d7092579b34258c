"""The published rivals: `deepest` against its authors' results, and each one's error, bias, coverage and cost.

RELEST_DEEPSAMPLE may name a folder with files such as modelD_final.csv from dessertlab/DeepSample.
The second part reads the subjects of a finished `make study`.
"""

import os
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks import guided
from benchmarks.measurement import Measurement
from relest.files.tables import read_frame
from relest.sampling.population import Population
from relest.sampling.precompile import precompile
from relest.sampling.replication import replicate
from relest.sampling.techniques import builtin
from relest.seeds import stream

RIVALS = ("gradient", "clustered", "deepest", "difference", "lure")
BUDGET, REPLICATIONS = 500, 200
PUBLISHED_BUDGET = 200
PUBLISHED = {
    ("D", "confidence"): (0.0431, 105.9),
    ("D", "dsa"): (0.0675, 98.3),
    ("D", "lsa"): (0.0620, 60.3),
    ("G", "confidence"): (0.0835, 136.3),
    ("G", "dsa"): (0.0859, 140.9),
    ("G", "lsa"): (0.0508, 134.9),
    ("H", "confidence"): (0.0595, 136.5),
    ("H", "dsa"): (0.1130, 134.6),
    ("H", "lsa"): (0.0597, 112.4),
}
"""By model and score: the root mean squared error and the mean number of failures found, over the 30 runs in
Results_paper/classification/DeepEST."""


def measure() -> Iterator[Measurement]:
    precompile(RIVALS)
    if folder := os.environ.get("RELEST_DEEPSAMPLE"):
        yield from against_deepest(Path(folder))
    if not (guided.RESULTS / "grep" / "features.npz").is_file():
        raise SystemExit("The topic `rivals` reads the study's results. Run `make study` first.")
    yield from on_subjects(guided.OWN, "the project's subjects")
    if guided.SIEMENS.is_dir():
        yield from on_subjects(guided.TABLES, "Siemens")


def against_deepest(folder: Path) -> Iterator[Measurement]:
    ratios = []
    for (model, kind), (error, failures) in PUBLISHED.items():
        if not (file := folder / f"model{model}_final.csv").is_file():
            raise SystemExit(f"{folder} has no {file.name}.")
        rows = read_frame(file)
        score, failed = rows[kind].to_numpy(float), (rows["outcome"] == "Fail").to_numpy()
        score = 1 - score if kind == "confidence" else score
        # The authors' thresholds. That for DSA is the default.
        least = {"confidence": 0.3, "lsa": score.mean() + score.var()}.get(kind)
        technique = replace(builtin("deepest"), least_score=least and (least - score.min()) / np.ptp(score))
        population, rng = Population.of(range(len(rows)), scores=score), stream("deepest", model, kind)
        found = replicate(technique, population, failed, PUBLISHED_BUDGET, 1000, rng, intervals=False)
        ratios.append(np.sqrt(found.mse) / error)
        item = f"`deepest`, model {model}, {kind}"
        yield Measurement(f"{item}: root mean squared error", np.sqrt(found.mse), None, "", str(error))
        yield Measurement(f"{item}: failures found", found.failures_found, None, "", str(failures))
    yield Measurement("`deepest`: error ÷ the published", float(np.exp(np.log(ratios).mean())), None, "", "1")


def on_subjects(names: tuple[str, ...], group: str) -> Iterator[Measurement]:
    cases = []
    for name in names:
        (profiles, (failed,)), features = guided._subject(name, False), guided._features(name, "all")
        cases += [(name, population.with_features(features), failed) for population in profiles]
    for rival in (*RIVALS, "guided"):
        start = time.process_time()
        found = [
            replicate(builtin(rival), population, failed, BUDGET, REPLICATIONS, stream(rival, name, number))
            for number, (name, population, failed) in enumerate(cases)
        ]
        each = 1e6 * (time.process_time() - start) / (len(cases) * REPLICATIONS * BUDGET)
        truth, mse, bias, noise, coverage = np.transpose(
            [(1 - one.true_reliability, one.mse, one.bias, one.bias_se, one.coverage) for one in found]
        )
        error, item = np.exp(np.log(mse * BUDGET / (truth * (1 - truth))).mean()), f"`{rival}` on {group}"
        spread = 100 * np.linalg.norm(noise / truth) / len(cases)
        yield Measurement(f"{item}: error ÷ operational testing's", error, None, "", "")
        yield Measurement(f"{item}: bias of Φ (± {spread:.1f})", -100 * np.mean(bias / truth), None, "%", "")
        yield Measurement(f"{item}: coverage", coverage.mean(), None, "", "0.95")
        yield Measurement(f"{item}: CPU a draw", each, None, "µs", "")
