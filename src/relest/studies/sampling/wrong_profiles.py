"""Every technique on a profile that is wrong, judged against true use: the rows of profile_error.csv."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from relest.arrays import Flags, Floats, Integers
from relest.progress import Progress
from relest.sampling.features import Features
from relest.sampling.monte_carlo import holds, standard_error, true_reliability, without_rounding
from relest.sampling.population import Population
from relest.sampling.sample import BudgetError
from relest.sampling.settings import TechniqueSettings
from relest.seeds import stream
from relest.studies.sampling.cells import UNSAVED, Cells
from relest.studies.sampling.design import ProfileErrorPlan
from relest.studies.sampling.runs import equip, likelihood_of
from relest.studies.subjects import StudySubject

# A wrong profile's own error costs no sample, so it is averaged over this many for each one that is sampled.
CANDIDATES_A_DRAW = 250


@dataclass(frozen=True)
class Mistake:
    """Each group's use is off by a lognormal factor of this σ, or is counted from a log of so many events."""

    sigma: float | None = None
    events: int | None = None

    def draw(self, use: Floats, rng: np.random.Generator) -> Floats:
        if self.events:
            return rng.multinomial(self.events, use / use.sum()) / self.events
        wrong = use * rng.lognormal(0, self.sigma or 0, len(use))
        return wrong / wrong.sum()


@dataclass(frozen=True)
class WrongProfiles:
    """The few that all techniques are given, and exact figures from the many that they stand for."""

    mistake: Mistake
    profiles: list[Floats]
    profile_mse: float
    """The error that is left when the whole pool is run."""
    spread: float
    """The mean of Φ(1 − Φ), where Φ is the failure probability by a wrong profile."""
    _features: dict[bytes, Features] = field(default_factory=dict)

    def in_use(self, population: Population, used: Integers) -> Population:
        """The tests that a log has met. All techniques share their features, as indexing those costs the most."""
        subset = population.with_features(None).subset(used)
        if population.features is None:
            return subset
        if used.tobytes() not in self._features:
            self._features[used.tobytes()] = population.features.subset(used)
        return subset.with_features(self._features[used.tobytes()])


def use_groups(population: Population) -> Integers:
    """The classes; or the tests, where all use lies in one class, whose share cannot be wrong."""
    several = np.count_nonzero(np.bincount(population.test_class, population.probability)) > 1
    return population.test_class if several else np.arange(population.size)


def wrong_profiles(
    population: Population, failed: Flags, mistake: Mistake, draws: int, key: tuple[str | int, ...]
) -> WrongProfiles:
    """One from each of `draws` equal slices of the candidates, in order of their failure probability."""
    group = use_groups(population)
    use = np.bincount(group, population.probability).astype(float)
    within = population.probability / np.where(use > 0, use, 1)[group]
    rate = np.bincount(group, within * failed)
    # A candidate is drawn again from its seed, as all of them together could fill the memory.
    seeds = stream(*key, "candidates").integers(2**63, size=draws * CANDIDATES_A_DRAW)
    failing = np.array([mistake.draw(use, np.random.default_rng(seed)) @ rate for seed in seeds]).clip(0, 1)
    slices = seeds[np.argsort(failing, kind="stable")].reshape(draws, -1)
    # Antithetic places within the slices, so that the few lean neither way.
    place = int(stream(*key, "place").integers(CANDIDATES_A_DRAW))
    chosen = [row[place if 2 * number < draws else -1 - place] for number, row in enumerate(slices)]
    return WrongProfiles(
        mistake,
        [mistake.draw(use, np.random.default_rng(seed))[group] * within for seed in chosen],
        float(np.mean(without_rounding(failing - use @ rate) ** 2)),
        float(np.mean(failing * (1 - failing))),
    )


def profile_error_rows(
    subject: StudySubject, plan: ProfileErrorPlan, part: int = 1, parts: int = 1, cells: Cells = UNSAVED
) -> Iterator[dict[str, Any]]:
    """True use is the subject's first profile by class. A row that cannot be measured has a `reason`."""
    settings, progress = plan.profile_error, Progress(subject.name)
    _, _, population = next(subject.profiles(1, plan.seed))
    budget = max(1, min(settings.budget, int(np.count_nonzero(population.probability)) // 2))
    mistakes = [Mistake(sigma=float(sigma)) for sigma in sorted({0, *settings.sigmas})]
    mistakes += [Mistake(events=events) for events in sorted(set(settings.events), reverse=True)]

    def row(technique: TechniqueSettings, mistake: Mistake, wrong: Callable[[], WrongProfiles]) -> dict[str, Any]:
        named = {"subject": subject.name, "technique": technique.name, "budget": budget, **vars(mistake)}

        def compute() -> dict[str, Any]:
            try:
                return named | _measure(subject, plan, population, technique, wrong(), budget)
            except BudgetError as error:
                return named | {"reason": str(error)}

        return cells.row(technique, (named, settings.draws, settings.replications), compute)

    for position, mistake in islice(enumerate(mistakes), part - 1, None, parts):
        progress.report("sampling with wrong profiles")
        key = (plan.seed, subject.name, "wrong profile")
        wrong = cache(partial(wrong_profiles, population, subject.table.failed, mistake, settings.draws, key))
        for technique in plan.techniques:
            yield {"position": position} | row(technique, mistake, wrong)


def _measure(
    subject: StudySubject,
    plan: ProfileErrorPlan,
    true_use: Population,
    settings: TechniqueSettings,
    wrong: WrongProfiles,
    budget: int,
) -> dict[str, Any]:
    # These load SciPy and numba, which a job does without if all its cells are saved.
    from relest.sampling.intervals import limits
    from relest.sampling.replication import CONFIDENCE, samples

    failed, events, count = subject.table.failed, wrong.mistake.events, plan.profile_error.replications
    truth = true_reliability(true_use.probability, failed)
    _, likelihood = likelihood_of(subject, settings.likelihood or plan.likelihood, plan.boundary_weight)
    rng = stream(plan.seed, subject.name, "profile error", settings.name, str(wrong.mistake.sigma), str(events))
    # Where the profile is right, all draws are the same one.
    profiles, count = (
        (wrong.profiles, count) if wrong.mistake.sigma != 0 else (wrong.profiles[:1], count * len(wrong.profiles))
    )
    parts = []
    for profile in profiles:
        technique, population = equip(subject, plan, settings, true_use.with_profile(profile), likelihood)
        stated = 1 - population.probability[failed].sum()
        used, outcomes = np.flatnonzero(profile), failed
        if budget < len(used) < population.size:
            population, outcomes = wrong.in_use(population, used), failed[used]
        for sample in samples(technique, population, outcomes, budget, count, rng):
            plain = limits(sample, population.probability, CONFIDENCE, plan.interval)
            wide = limits(sample, population.probability, CONFIDENCE, plan.interval, events) if events else plain
            own = 1 - sample.failure_probability - stated
            parts.append([own, np.full(len(own), stated - truth), *plain[:2], *wide[:2]])
    own, shift, lower, upper, log_lower, log_upper = map(np.concatenate, zip(*parts, strict=True))
    own, shift = without_rounding(own), without_rounding(shift)
    squares = squared_errors(own, shift, wrong.profile_mse)
    return {
        "replications": len(own),
        "true_reliability": truth,
        "mse": float(squares.mean()),
        "mse_se": standard_error(squares),
        "sampling_bias": float(own.mean()),
        "profile_mse": wrong.profile_mse,
        "operational_mse": wrong.spread / budget + wrong.profile_mse,
        "coverage": holds(lower, upper, truth),
        "width": float(np.mean(upper - lower)),
        "log_coverage": holds(log_lower, log_upper, truth) if events else None,
        "log_width": float(np.mean(log_upper - log_lower)) if events else None,
    }


def squared_errors(own: Floats, shift: Floats, profile_mse: float) -> Floats:
    """(own + shift)², with the few profiles' shifts scaled to the mean square of the many, which removes their luck."""
    drawn = float(np.mean(shift**2))
    return (own + shift * np.sqrt(profile_mse / drawn)) ** 2 if drawn else own**2 + profile_mse
