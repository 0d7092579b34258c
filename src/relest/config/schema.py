"""The keys of the config that are no single paper's. `studies/config.py` adds the others."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import Field, PositiveInt, field_validator

from relest.config.sampling import (
    BOUNDARY_WEIGHT,
    MOST_PICKS,
    SIGNIFICANCE,
    IntervalMethod,
    ProfileErrorSettings,
    SensitivitySettings,
    TrialSettings,
)
from relest.config.subjects import SubjectEntry
from relest.execution.settings import ExecutionSettings
from relest.files.settings import Settings
from relest.sampling.settings import LikelihoodSource, RoundSettings, TechniqueSettings


class CommonConfig(Settings):
    seed: int = Field(
        description="The seed of the random profiles and samples. Pools and faults have seeds of their own."
    )
    studies: tuple[str, ...]
    subjects: tuple[SubjectEntry, ...] = Field(
        description="The programs to study. Each entry is a name, a path, or a mapping with the keys below."
    )
    profiles: int = Field(
        gt=0, le=10_000, description="How many random profiles each subject gets at each of the two levels."
    )
    budgets: tuple[PositiveInt, ...] = Field(
        min_length=1, description="The sample sizes to try, in tests. The limit is ten million."
    )
    replications: int = Field(
        ge=2, le=10**7, description="How many samples are drawn for each technique, profile and budget."
    )
    techniques: tuple[TechniqueSettings, ...] = Field(
        min_length=1,
        description="The techniques to compare. Each entry is a built-in name, or a mapping with the keys below.",
    )
    likelihood: LikelihoodSource = Field(
        default="auto",
        description="Where the guess ϑ comes from: `boundary`, `uniform`, `column`, `code` or `history`. `auto` "
        "takes a subject's `likelihood` column where it has one, and `boundary` otherwise.",
    )
    boundary_weight: float = Field(
        default=BOUNDARY_WEIGHT,
        gt=0,
        description="With the likelihood `boundary`, how many times as likely to fail a test at the edge of a range "
        "of inputs is taken to be.",
    )
    interval: IntervalMethod = Field(
        default="default",
        description="With `normal`, the results' `coverage` and `width` are those of the estimate ± 1.96 standard "
        "errors, not of our own interval.",
    )
    rounds: RoundSettings = RoundSettings()
    sensitivity: SensitivitySettings = SensitivitySettings()
    profile_error: ProfileErrorSettings = ProfileErrorSettings()
    trial: TrialSettings = TrialSettings()
    significance: float = Field(
        default=SIGNIFICANCE,
        ge=1e-9,
        lt=0.5,
        description="The significance level α of the sampling study's statistical tests. Every verdict on a claim "
        "rests on an interval of confidence 1 − α.",
    )
    strict: bool = Field(
        default=False,
        description="Stop if a subject's source or compiler is missing, instead of leaving the subject out.",
    )
    mirror: str | None = Field(
        default=None,
        description="The address of a Debian mirror to download source from, before those in apt's sources.",
    )
    cache: str | None = Field(
        default=None, description="The folder in which downloads are kept. If null, `~/.cache/relest`."
    )
    execution: ExecutionSettings = ExecutionSettings()

    @field_validator("studies", "subjects", "budgets", "techniques", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int) else given

    @field_validator("budgets")
    @classmethod
    def _ascending(cls, budgets: tuple[int, ...]) -> tuple[int, ...]:
        if max(budgets) > MOST_PICKS:
            raise ValueError(f"{max(budgets):,} is past the limit of {MOST_PICKS:,} tests. Give a smaller budget")
        return tuple(sorted(set(budgets)))

    @field_validator("techniques")
    @classmethod
    def _distinct_names(cls, techniques: tuple[TechniqueSettings, ...]) -> tuple[TechniqueSettings, ...]:
        names = [technique.name for technique in techniques]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two techniques are named '{name}'. Remove or rename one")
        return techniques


def with_plug_ins_found(config: Mapping[str, Any], roots: Sequence[Path]) -> dict[str, Any]:
    """The config, with each technique's files' path made absolute from the first root that holds it."""

    def found(given: Any) -> Any:
        if isinstance(given, Mapping):
            return {key: found(part) if key in ("selector", "allocation") else part for key, part in given.items()}
        if not (isinstance(given, str) and given.endswith(".py")):
            return given
        paths = [root / Path(given).expanduser() for root in roots]
        return str(next(filter(Path.is_file, paths), paths[0]))

    techniques = config.get("techniques")
    return {
        **config,
        "techniques": list(map(found, techniques)) if isinstance(techniques, list) else found(techniques),
    }
