"""Settings of the sampling techniques."""

from pydantic import Field

from relest.files.settings import Settings


class RoundSettings(Settings):
    error: float = Field(default=0.1, gt=0, description="ξ of Eq. 5: smaller values make larger rounds.")
    risk: float = Field(
        default=0.05, gt=0, lt=1, description="δ of Eq. 5: smaller values make larger rounds."
    )
    inertia: float = Field(
        default=0.5, ge=0, le=1, description="γ of Eq. 4: how much of its shares a round keeps from the last."
    )
    first: int | None = Field(
        default=None, gt=0, description="T⁽⁰⁾, the first round's size; Eq. 5's if null."
    )
    stages: int = Field(default=4, ge=2, description="The number of stages of `multistage`.")
    smoothing: float = Field(
        default=0.5, ge=0, description="Sequential rules estimate a rate as (s + this)/(n + 2 × this)."
    )
