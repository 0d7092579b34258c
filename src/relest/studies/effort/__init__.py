"""Li and Luo's minimal test effort."""

from typing import Annotated, Literal

from pydantic import Field

from relest.files.settings import OpenProbability, Settings
from relest.studies.papers import Study


class EffortSettings(Settings):
    pilots: tuple[Annotated[int, Field(ge=2)], ...] = Field(
        default=(10, 100),
        min_length=1,
        description="The sizes of pilot to try. A pilot runs this many tests in each domain, and the sample is "
        "planned from their outcomes.",
    )
    errors: tuple[Annotated[float, Field(ge=1e-6, lt=1)], ...] = Field(
        default=(0.05, 0.01),
        min_length=1,
        description="The limits to try on the absolute error of the estimated reliability.",
    )
    confidence: OpenProbability = Field(default=0.95, description="How often the limit should be met.")
    allocation: Literal["proportional", "neyman"] = Field(
        default="proportional", description="How the tests are divided among the domains: `proportional` or `neyman`."
    )
    smoothing: float = Field(
        default=0.5,
        gt=0,
        description="The smoothed plan estimates a failure rate as (failures + this)/(tests + 2 × this).",
    )
    replications: int = Field(
        default=2000, ge=2, description="How many pilots are run for each profile, size and limit."
    )


STUDY = Study(4, "Minimal test effort", EffortSettings, keys=("profiles", "trial"))
