"""Every key of the config."""

from typing import Literal

from pydantic import Field, PositiveInt

from relest.config.studies import BetaSettings, EffortSettings, RepresentativenessSettings, SequentialSettings
from relest.config.subjects import ExecutionSettings, SubjectEntry
from relest.files.settings import Settings

Study = Literal["sampling", "beta", "sequential", "effort", "representativeness"]


class Config(Settings):
    seed: int
    studies: tuple[Study, ...]
    subjects: tuple[SubjectEntry, ...]
    profiles: PositiveInt
    budgets: tuple[PositiveInt, ...]
    replications: int = Field(ge=2)
    techniques: tuple[str, ...]
    strict: bool = False
    mirror: str | None = None
    cache: str | None = None
    execution: ExecutionSettings = ExecutionSettings()
    beta: BetaSettings = BetaSettings()
    sequential: SequentialSettings = SequentialSettings()
    effort: EffortSettings = EffortSettings()
    representativeness: RepresentativenessSettings = RepresentativenessSettings()
