"""Alanazi's sequential designs."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from relest.files.settings import OpenProbability, Probability, Settings
from relest.studies.papers import Study


class PartitionScenario(Settings):
    reliability: tuple[Probability, ...] = Field(min_length=1, description="Each partition's reliability.")
    profile: tuple[OpenProbability, ...] = Field(min_length=2, description="Each partition's probability in use.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.reliability) != len(self.profile):
            raise ValueError("give as many reliabilities as probabilities, one of each a partition")
        if abs(sum(self.profile) - 1) > 0.0101:
            raise ValueError(f"the profile sums to {sum(self.profile):g}; make it sum to 1")
        return self


class SequentialSettings(Settings):
    budget: int = Field(default=500, ge=4, description="N, the number of tests in one sample, in Tables 1 to 9.")
    replications: int = Field(
        default=4000, ge=2, description="How many samples are drawn for each design and scenario."
    )
    budgets: tuple[Annotated[int, Field(ge=4)], ...] = Field(
        default=(100, 250, 500, 750, 1000), min_length=1, description="The values of N in Table 10 and the two figures."
    )
    smoothing: float = Field(
        default=0.5,
        ge=0,
        description="The smoothed designs estimate a reliability as (passes + this)/(tests + 2 × this).",
    )
    stages: int = Field(default=4, ge=2, description="The number of stages of the multistage design.")
    scenarios: tuple[PartitionScenario, ...] = Field(
        default=(
            PartitionScenario(reliability=(0.99, 0.9, 0.6), profile=(0.6, 0.3, 0.1)),
            PartitionScenario(reliability=(0.999, 0.99, 0.98, 0.95, 0.9), profile=(0.4, 0.3, 0.15, 0.1, 0.05)),
        ),
        description="Programs to simulate besides those in the thesis, with any number of partitions (domains).",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(len(scenario.profile) > self.budget for scenario in self.scenarios):
            raise ValueError("a scenario has more partitions than the budget has tests; raise the budget")
        return self


STUDY = Study(3, "Sequential designs", SequentialSettings, uses_subjects=False)
