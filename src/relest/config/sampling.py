"""Settings of the sampling study."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from relest.files.settings import Settings

TrialLikelihood = Literal["uniform", "boundary", "code", "history", "rough", "exact"]
IntervalMethod = Literal["default", "normal"]
BOUNDARY_WEIGHT = 2.0
# The main paper's α.
SIGNIFICANCE = 0.01
MOST_PICKS = 10**7


class SensitivitySettings(Settings):
    noise: tuple[Annotated[float, Field(ge=0, le=1)], ...] = Field(
        default=(0, 0.1, 0.25, 0.5, 0.75, 1),
        description="The amounts of noise to mix into likelihoods that are made from the true failure rates, from 0 "
        "(exact) to 1 (useless). Each gives a point in the figure `likelihood`, at a correlation of 1 minus the "
        "noise. `[]` leaves that figure out.",
    )
    budget: PositiveInt = Field(default=200, description="The sample size for the rows of `sensitivity.csv`.")


class ProfileErrorSettings(Settings):
    sigmas: tuple[Annotated[float, Field(ge=0, le=10)], ...] = Field(
        default=(0.25, 0.5, 1),
        description="How wrong the profiles of `profile_error.csv` are: each class's use is multiplied by a "
        "lognormal factor with this σ. The exact profile, 0, is always added.",
    )
    events: tuple[Annotated[int, Field(ge=2, le=10**9)], ...] = Field(
        default=(200,), description="The sizes of the usage logs from which further profiles are counted."
    )
    budget: int = Field(
        default=200, gt=0, le=MOST_PICKS, description="The sample size there, cut to half of the tests in use."
    )
    draws: int = Field(default=4, ge=2, le=1000, description="How many wrong profiles of each kind are sampled.")
    replications: int = Field(default=16, ge=1, le=10**6, description="How many samples each of them gets.")


class TrialSettings(Settings):
    subjects: tuple[str, ...] = Field(
        default=("grep", "make", "nanoxml", "broker"),
        description="The names of the subjects on which the main paper's claims are judged. If the study has none of "
        "them, it uses all of its subjects.",
    )
    profiles: int | None = Field(
        default=None,
        ge=2,
        le=10_000,
        description="How many profiles each subject gets for the verdicts on all the papers. If null, 8 times "
        "`profiles`, up to 24.",
    )
    tests: PositiveInt | None = Field(
        default=None,
        description="About how many tests a technique spends on one of those profiles, over all its replications. "
        "Noisier runs get up to six times as many. If null, 40 times `replications`.",
    )
    likelihoods: tuple[TrialLikelihood, ...] = Field(
        default=("uniform", "boundary", "code", "history", "rough", "exact"),
        description="The likelihoods under which each claim is judged, besides the study's own. `rough` and `exact` "
        "are made from the true failure rates.",
    )
    figures: tuple[TrialLikelihood, ...] = Field(
        default=("history", "rough"),
        description="The likelihoods for which Figure 2 and Table II are drawn again, at both levels of reliability.",
    )
    rare_rate: float = Field(
        default=0.001,
        gt=0,
        lt=1,
        description="A fault counts as rare if it fails this fraction of the pool, within a factor of 3.",
    )
    rare_faults: int = Field(
        default=3, ge=0, description="How many of a subject's rare faults are tried, each as a program of its own."
    )

    def profile_count(self, study_profiles: int) -> int:
        return self.profiles or min(8 * study_profiles, 24)
