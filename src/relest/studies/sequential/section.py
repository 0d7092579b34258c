"""Alanazi's Tables 1 to 10 and two figures, with each design's real error beside the thesis's formula."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from relest.analysis.effects import Effect, largest, positive_effect
from relest.arrays import Floats
from relest.planning import designs
from relest.reporting.section import Section
from relest.reporting.style import GREY, PALETTE, panel_grid, shared_legend
from relest.sampling.allocation_formulas import optimal_weights
from relest.sampling.allocations.base import Allocation
from relest.sampling.allocations.fully_sequential import FullySequential
from relest.sampling.allocations.multistage import Multistage
from relest.sampling.allocations.two_stage import TwoStage
from relest.sampling.settings import RoundSettings
from relest.seeds import stream
from relest.studies.published import paper
from relest.studies.sequential import SequentialSettings
from relest.studies.subjects import StudySubject
from relest.wording import counted, listed, number

PAPER = paper("sequential")
INPUTS, PRINTED = PAPER["inputs"], PAPER["results"]
MILLION = 1e6
FULLY, TWO_STAGE, MULTISTAGE = "Fully", "Two-stage", "Multistage"
RAW_FULLY, SMOOTHED_TWO_STAGE = "Fully, as written", "Two-stage, smoothed"
# Each design's allocation, and whether its rule smooths the observed rates.
DESIGNS: dict[str, tuple[type[Allocation], bool]] = {
    FULLY: (FullySequential, True),
    RAW_FULLY: (FullySequential, False),
    TWO_STAGE: (TwoStage, False),
    SMOOTHED_TWO_STAGE: (TwoStage, True),
    MULTISTAGE: (Multistage, True),
}
# The raw rule by its first tests a partition. The thesis has 1; 22 is its two-stage design's pilot at N = 500.
STARTS = {1: RAW_FULLY} | {first: f"Fully, raw, after {first}" for first in (10, 22, 50)}
SIMULATED = {name: (designs.fully_sequential_after(first), False) for first, name in STARTS.items()} | DESIGNS
# The designs that the ledger judges, by the keys of their measures.
KEYS = {FULLY: "fully", RAW_FULLY: "raw_fully", TWO_STAGE: "two-stage", SMOOTHED_TWO_STAGE: "smoothed_two-stage"}
FORMS = {RAW_FULLY: "The thesis's rule, with raw rates", FULLY: "Our rule, with smoothed rates"}
# The fully sequential design and the two-stage one, where both take the same form.
PAIRS = {"smoothed": (FULLY, SMOOTHED_TWO_STAGE), "raw": (RAW_FULLY, TWO_STAGE)}


class Ratio(NamedTuple):
    value: float
    relative_error: float


class Case(NamedTuple):
    reliability: tuple[float, ...]
    profile: tuple[float, ...]
    budget: int

    @property
    def arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.profile) / sum(self.profile), np.array(self.reliability)

    @property
    def label(self) -> dict[str, str]:
        return {
            "R": ", ".join(map("{:g}".format, self.reliability)),
            "p": ", ".join(map("{:g}".format, self.profile)),
        }


@dataclass
class Simulator:
    settings: SequentialSettings
    seed: int
    _known: dict[tuple[str, Case], designs.Performance] = field(default_factory=dict)

    def cases(self, rows: Sequence[Sequence[float]], budget: int | None = None) -> list[Case]:
        return [Case((r1, r2), (p1, round(1 - p1, 12)), budget or self.settings.budget) for r1, r2, p1 in rows]

    def run(self, design: str, case: Case) -> designs.Performance:
        if (design, case) not in self._known:
            allocation, smoothed = SIMULATED[design]
            rounds = RoundSettings(smoothing=self.settings.smoothing * smoothed, stages=self.settings.stages)
            rng = stream(self.seed, "sequential", design, str(tuple(case)))
            self._known[design, case] = designs.simulate(
                allocation, *case.arrays, case.budget, rounds, self.settings.replications, rng
            )
        return self._known[design, case]

    def formula(self, design: str, case: Case) -> float:
        """The variance as the thesis reports it, ×10⁶."""
        if design in DESIGNS:
            return MILLION * self.run(design, case).formula
        fixed = designs.optimal_variance if design == "Optimal" else designs.balanced_variance
        return MILLION * fixed(*case.arrays, case.budget)

    def error(self, design: str, case: Case) -> float:
        """The real mean squared error, ×10⁶."""
        return MILLION * self.run(design, case).mse if design in SIMULATED else self.formula(design, case)

    def formula_effect(self, design: str, case: Case, risk: float) -> Effect:
        run = self.run(design, case)
        return positive_effect(MILLION * run.formula, run.formula_se / run.formula, risk)

    def efficiency(self, design: str, case: Case) -> Ratio:
        """The optimal variance over the design's, by the thesis's formula."""
        run = self.run(design, case)
        return Ratio(self.formula("Optimal", case) / self.formula(design, case), run.formula_se / run.formula)

    def error_ratio(self, design: str, other: str, case: Case) -> Ratio:
        """One design's real error over another's. Their runs are independent."""
        runs = [self.run(one, case) for one in (design, other) if one in DESIGNS]
        noise = np.linalg.norm([run.mse_se / max(run.mse, 1e-300) for run in runs])
        return Ratio(self.error(design, case) / max(self.error(other, case), 1e-100), float(noise))


def write_section(subjects: Iterable[StudySubject], config: Mapping[str, Any], folder: Path) -> None:
    settings, seed, risk = SequentialSettings(**config["sequential"]), config["seed"], config["significance"]
    section, simulator = Section(folder, PAPER["heading"]), Simulator(settings, seed)
    section.note(
        f"Variances are ×10⁶, at N = {settings.budget:,} and {settings.replications:,} replications. “Formula” is "
        "what the thesis reports: the variance that a fixed design would have at the numbers of tests that a run "
        "reached. Those numbers depend on the outcomes, so the real mean squared error stands beside it. "
        f"“{FULLY}” smooths the rates in its rule, and “{TWO_STAGE}” is §3.3's design as written. Where the two are "
        "compared, both take the same form."
    )
    main = simulator.cases(INPUTS["main"])
    _add_findings(section, simulator, main)
    _add_thesis_tables(section, simulator)
    _add_convergence(section, simulator, risk)
    extra = [Case(scenario.reliability, scenario.profile, settings.budget) for scenario in settings.scenarios]
    _add_all_designs(section, simulator, [*main, *extra])
    _measure(section, simulator, main, risk)
    section.write()


def _add_findings(section: Section, simulator: Simulator, main: Sequence[Case]) -> None:
    def span(design: str) -> str:
        ratios = [simulator.error(design, case) / simulator.error("Optimal", case) for case in main]
        return f"{number(min(ratios), 3)} to {number(max(ratios), 3)}"

    starts = {first: name for first, name in STARTS.items() if 2 * first < simulator.settings.budget}
    later = listed(f"{span(name)} times with {first}" for first, name in starts.items() if first > 1)
    section.finding(
        f"In the thesis's {len(main)} scenarios, the fully sequential rule has {span(RAW_FULLY)} times the optimal "
        "error if it starts, as written, from one test a partition."
        + f" That hangs on the number of first tests: it has {later}."
        * (len(starts) > 1)
        + f" The two-stage rule has {span(TWO_STAGE)} times. With the observed rates smoothed, "
        f"which is our change, they have {span(FULLY)} and {span(SMOOTHED_TWO_STAGE)} times. An even split has "
        f"{span('Balanced')} times.",
        headline=True,
    )
    rows = [
        case.label
        | {
            counted(first, "first test"): simulator.error_ratio(name, "Optimal", case).value
            for first, name in starts.items()
        }
        for case in main
    ]
    section.table(
        "first_tests",
        pd.DataFrame(rows),
        "Beyond the thesis: the real error of the fully sequential rule with raw rates, over the optimal error, by "
        "the number of tests that each partition gets before the rule starts. The largest ratios rest on rare "
        "runs, and are noisy.",
    )


def _add_thesis_tables(section: Section, simulator: Simulator) -> None:
    # The table's scenarios, its designs, and whether it has the ratio of the two and the first partition's share.
    layouts = {
        1: ("main", ("Optimal", FULLY, "Balanced"), False, False),
        2: ("main", (FULLY, "Balanced"), True, False),
        3: ("main", ("Optimal", TWO_STAGE, "Balanced"), False, False),
        4: ("main", (FULLY, TWO_STAGE), True, False),
        5: ("main", (TWO_STAGE, "Balanced"), True, False),
        6: ("main", ("Optimal", FULLY, TWO_STAGE, "Balanced"), False, False),
        7: ("reliable", (FULLY, "Balanced"), True, False),
        8: ("shares", (FULLY, "Balanced"), True, True),
        9: ("shares", (TWO_STAGE, "Balanced"), True, True),
    }
    as_published = simulator.settings.budget == INPUTS["budget"]
    for table, (group, shown, with_ratio, with_share) in layouts.items():
        rows = []
        for position, case in enumerate(simulator.cases(INPUTS[group])):
            row: dict[str, Any] = dict(case.label)
            for design in shown:
                if design not in DESIGNS:
                    row[design] = simulator.formula(design, case)
                    continue
                if as_published:
                    row[f"{design}: published"] = PRINTED[f"{group}.{design.lower()}"][position]
                row[f"{design}: formula"] = simulator.formula(design, case)
                row[f"{design}: real error"] = simulator.error(design, case)
                row[f"{design}: bias"] = round(simulator.run(design, case).bias, 5)
            if table == 4:
                for form, pair in PAIRS.items():
                    formulas = [simulator.formula(design, case) for design in pair]
                    row[f"Both {form}: ratio by formula"] = formulas[0] / formulas[1]
                    row[f"Both {form}: real ratio"] = simulator.error_ratio(*pair, case).value
            elif with_ratio:
                row["Ratio: formula"] = simulator.formula(shown[0], case) / simulator.formula(shown[1], case)
                row["Ratio: real"] = simulator.error(shown[0], case) / simulator.error(shown[1], case)
            if with_share:
                weights = optimal_weights(*case.arrays)
                row["n₁: optimal"] = f"{weights[0] / weights.sum():.0%}"
                row["n₁: reached"] = f"{simulator.run(shown[0], case).shares[0]:.0%}"
            if table == 3:
                row["Appendix program"] = _appendix(case)
            if table in (7, 8):
                row["Appendix program"] = _appendix_fully(case)
            if table == 8:
                row["n₁: appendix program"] = f"{designs.appendix_sequential_shares(*case.arrays)[0]:.0%}"
                row["n₁: published"] = f"{PRINTED['first_shares'][position]}%"
            rows.append(row)
        caption = f"The thesis's Table {table}: {' against '.join(design.lower() for design in shown)}. "
        caption += "Below 1, a ratio favours the first. " if with_ratio else "Lower is better. "
        if table == 3:
            caption += "The last column is what the thesis's program computes, allocating by the true reliabilities."
        if table in (7, 8):
            caption += "“Appendix program” is where the thesis's program settles; it multiplies each mean by p."
        section.table(f"table_{table}", pd.DataFrame(rows), caption.strip())


def _appendix(case: Case) -> float | None:
    variance = designs.appendix_variance(*case.arrays, case.budget)
    return None if variance is None else MILLION * variance


def _appendix_fully(case: Case) -> float:
    tests = case.budget * designs.appendix_sequential_shares(*case.arrays)
    return MILLION * float(designs.formula_variance(*case.arrays, tests))


def _add_convergence(section: Section, simulator: Simulator, risk: float) -> None:
    budgets = sorted(set(simulator.settings.budgets))
    for position, scenario in enumerate(INPUTS["convergence"], 1):
        cases = [simulator.cases([scenario], budget)[0] for budget in budgets]
        by_formula = {design: [simulator.efficiency(design, case) for case in cases] for design in FORMS}
        real = {design: [simulator.error_ratio("Optimal", design, case) for case in cases] for design in FORMS}
        title = "R = {R}; p = {p}".format(**cases[0].label)
        printed = dict(zip(INPUTS["budgets"], PRINTED["efficiency"], strict=True)) if position == 1 else {}
        if printed:
            table = {
                "N": budgets,
                "Published": list(map(printed.get, budgets)),
                "Formula": [value for value, _ in by_formula[FULLY]],
                "Real": [value for value, _ in real[FULLY]],
                "As written: formula": [value for value, _ in by_formula[RAW_FULLY]],
                "As written: real": [value for value, _ in real[RAW_FULLY]],
            }
            caption = (
                f"The thesis's Table 10: the optimal variance over the fully sequential design's ({title}). "
                "“Formula” and “Real” are of our rule, which smooths the rates; the thesis's own takes them raw."
            )
            section.table("table_10", pd.DataFrame(table), caption)
            for design, ratios in by_formula.items():
                if budgets == INPUTS["budgets"]:
                    effects = [positive_effect(*ratio, risk / len(ratios)) for ratio in ratios]
                    section.measure(f"{KEYS[design]}.efficiency", effects)
                section.measure(f"{KEYS[design]}.efficiency_at_largest", positive_effect(*ratios[-1], risk))
        section.figure(
            f"figure_{position}",
            _convergence_figure(title, budgets, by_formula, real, printed),
            f"The thesis's figure {position}: the optimal variance over the fully sequential design's, as N grows, "
            "for the rule as written and for ours. At 1 the design is as good as the optimum, and near 0 far worse. "
            "R gives the two partitions' reliabilities, and p their probabilities in use. The panels have scales "
            "of their own, and bars are 95% Monte Carlo intervals."
            + ("" if printed else " The thesis prints no values for this scenario."),
        )


def _convergence_figure(
    title: str,
    budgets: list[int],
    by_formula: Mapping[str, list[Ratio]],
    real: Mapping[str, list[Ratio]],
    printed: Mapping[int, float],
) -> Figure:
    figure, panels = panel_grid(len(FORMS), width=4.65, height=2.8)
    for panel, (design, form) in zip(panels, FORMS.items(), strict=True):
        panel.axhline(1, color=GREY, linewidth=0.9)
        for ratios, line, colour, label in (
            (by_formula[design], "o-", PALETTE[4], "By the thesis's formula"),
            (real[design], "s--", PALETTE[5], "By real error"),
        ):
            values, noise = np.array(ratios).T
            panel.errorbar(budgets, values, 1.96 * values * noise, fmt=line, color=colour, capsize=2, label=label)
        if printed:
            panel.plot(list(printed), list(printed.values()), "D:", color=PALETTE[0], label="Published (Table 10)")
        panel.set(title=f"{form}\n{title}", xlabel="N (tests run)")
    panels[0].set_ylabel("Optimal variance ÷ the rule's")
    shared_legend(figure)
    return figure


def _add_all_designs(section: Section, simulator: Simulator, cases: Sequence[Case]) -> None:
    rows = [
        case.label | {design: simulator.error(design, case) for design in ("Optimal", "Balanced", *DESIGNS)}
        for case in cases
    ]
    section.table(
        "all_designs",
        pd.DataFrame(rows),
        "Beyond the thesis: the real mean squared error of every design, also with more than two partitions. "
        "Lower is better.",
    )


def _measure(section: Section, simulator: Simulator, main: Sequence[Case], risk: float) -> None:
    # Where the profile is even and the partitions alike, the balanced design is the optimal one.
    uneven = [case for case in main if simulator.formula("Balanced", case) > 1.01 * simulator.formula("Optimal", case)]
    for design, key in KEYS.items():
        for other, cases in (("Optimal", main), ("Balanced", uneven)):
            ratios = [positive_effect(*simulator.error_ratio(design, other, case), risk / len(cases)) for case in cases]
            section.measure(f"{key}.worst_to_{other.lower()}", largest(ratios))
    for form, pair in PAIRS.items():
        values, noise = np.array([simulator.error_ratio(*pair, case) for case in main]).T
        mean = positive_effect(values.mean(), np.linalg.norm(values * noise) / values.sum(), risk)
        section.measure(f"{form}.fully_to_two_stage", mean)
    if simulator.settings.budget != INPUTS["budget"]:
        return
    section.measure("main.appendix", [_appendix(case) for case in main])
    for group in ("reliable", "shares"):
        section.measure(f"{group}.appendix", [_appendix_fully(case) for case in simulator.cases(INPUTS[group])])
    shares = [designs.appendix_sequential_shares(*case.arrays)[0] for case in simulator.cases(INPUTS["shares"])]
    section.measure("first_shares.appendix", [100 * share for share in shares])
    for key in (key for key in PRINTED if "." in key):
        group, name = key.split(".")
        design, cases = name.capitalize(), simulator.cases(INPUTS[group])
        if design in DESIGNS:
            section.measure(key, [simulator.formula_effect(design, case, risk / len(cases)) for case in cases])
        else:
            section.measure(key, [simulator.formula(design, case) for case in cases])
