"""The names and settings that the study's runs and its analysis share."""

from collections.abc import Sequence

from relest.config.sampling import ProfileErrorSettings, SensitivitySettings, TrialSettings
from relest.files.settings import Settings
from relest.sampling.settings import RoundSettings, TechniqueSettings

# The level of the profile at which the paper judges each of its techniques.
LEVEL_OF = {"srs": "domain", "stratified": "domain", "rhc": "class", "sde": "class"}
# Those of them that a likelihood steers.
STEERED = ("rhc", "sde")
# The two levels of reliability.
ASSESSED, RARE = "assessed", "rare"
# The likelihoods that read the truth.
EXACT, ROUGH, NOISY = "exact", "rough", "noisy"
GRID_PROFILES = 3
PAPERS_BUDGETS = tuple(range(100, 801, 100))
NEARLY_ALL_BUDGETS = 6

TRIAL_KEY = (
    *("subject", "reliability", "fault", "unit", "profile", "level", "technique", "likelihood", "noise", "budget"),
)
TRIAL_MEASURES = (
    *("replications", "true_reliability", "variance", "variance_se", "bias", "bias_se", "mean_variance_estimate"),
)
GRID_COLUMNS = (*TRIAL_KEY, "pool_reliability", "correlation", *TRIAL_MEASURES)
TRIAL_COLUMNS = (*GRID_COLUMNS, "mean_reliability", "best_variance", "own")


class Plan(Settings):
    """The keys of the config that the replications read."""

    seed: int
    profiles: int
    budgets: tuple[int, ...]
    replications: int
    techniques: tuple[TechniqueSettings, ...]
    likelihood: str
    boundary_weight: float
    interval: str
    rounds: RoundSettings
    sensitivity: SensitivitySettings


class ProfileErrorPlan(Plan):
    profile_error: ProfileErrorSettings


class TrialPlan(Plan):
    trial: TrialSettings

    @property
    def papers_techniques(self) -> list[TechniqueSettings]:
        return [technique for technique in self.techniques if technique.name in LEVEL_OF]


def verdict_budgets(budgets: Sequence[int]) -> list[int]:
    """The paper's own, where the study has nearly all. Adding or removing one then changes no verdict on its claims."""
    return list(PAPERS_BUDGETS if len(set(PAPERS_BUDGETS) & set(budgets)) >= NEARLY_ALL_BUDGETS else budgets)


def grid_budgets(budgets: Sequence[int]) -> list[int]:
    """Those of the study's budgets that the trial has too. They give the same `verdict_budgets`."""
    return [budget for budget in verdict_budgets(budgets) if budget in budgets]
