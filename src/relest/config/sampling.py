"""Settings of the sampling techniques."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from relest.files.settings import Settings

LikelihoodSource = Literal["auto", "boundary", "uniform", "column", "history"]
IntervalMethod = Literal["default", "normal"]
BOUNDARY_WEIGHT = 2.0
MOST_PICKS = 10**7


class SensitivitySettings(Settings):
    noise: tuple[Annotated[float, Field(ge=0, le=1)], ...] = Field(
        default=(0, 0.25, 0.5, 0.75, 1),
        description="Noise in the `oracle` likelihood, from 0 (the truth) to 1. `[]` leaves the figure out.",
    )
    budget: PositiveInt = Field(default=200, description="The budget at which the figure is drawn.")


class RoundSettings(Settings):
    error: float = Field(default=0.1, gt=0, description="ξ of Eq. 5: smaller values make larger rounds.")
    risk: float = Field(default=0.05, gt=0, lt=1, description="δ of Eq. 5: smaller values make larger rounds.")
    inertia: float = Field(
        default=0.5, ge=0, le=1, description="γ of Eq. 4: how much of its shares a round keeps from the last."
    )
    first: int | None = Field(default=None, gt=0, description="T⁽⁰⁾, the first round's size; Eq. 5's if null.")
    stages: int = Field(default=4, ge=2, description="The number of stages of `multistage`.")
    smoothing: float = Field(
        default=0.5, ge=0, description="Sequential rules estimate a rate as (s + this)/(n + 2 × this)."
    )
