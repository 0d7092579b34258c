"""How the config names subjects."""

from typing import Any, Literal

from pydantic import Field, model_validator

from relest.config.subject_file import Assessed, Partition, Sanitize
from relest.execution.model import Limits
from relest.files.settings import Settings

LAYOUT_KEYS = ("release", "universe", "build", "flags", "executable")
SIR_KEYS = (*LAYOUT_KEYS, "main_class")
"""What a SIR object may need, having no subject.yaml to say it in."""
TABLE_KEYS = ("rows", "failed_column", "passed_column")
OVERRIDES = ("partition", "assessed", "limits", "sanitize")
"""These replace the section of that name in a subject's description."""


class SubjectEntry(Settings):
    path: str = Field(
        min_length=1,
        description="A name under `subjects/`, or the path of a subject's folder, a SIR object, a table or a testing "
        "tool's report. `FOLDER/*` stands for every subject in that folder.",
    )
    name: str | None = Field(default=None, description="Its name in the results. If null, that of its folder or file.")
    release: str | None = Field(
        default=None, description="For a SIR object with several releases: the one to use, such as v1."
    )
    universe: str | None = Field(
        default=None,
        description="For a SIR object with several pools: the file of the one to use. If null, relest picks one that "
        "has a published matrix.",
    )
    build: str | None = Field(
        default=None,
        description="For a SIR object: your own build command, which must pass $RELEST_CFLAGS to the compiler.",
    )
    flags: str | None = Field(default=None, description="For a SIR object: flags for the C compiler, or for javac.")
    executable: str | None = Field(default=None, description="For a SIR object: the file that `build` makes.")
    main_class: str | None = Field(
        default=None,
        pattern=r"^[\w.]+$",
        description="For a SIR object in Java: the class that its tests start, if they do not say.",
    )
    rows: Literal["tests", "faults"] | None = Field(
        default=None, description="For a table: `faults` if each row is a fault and each column a test."
    )
    failed_column: str | None = Field(
        default=None, description="For a table: the column of outcomes, if 1 or TRUE is a failure there."
    )
    passed_column: str | None = Field(
        default=None, description="For a table: the column of outcomes, if 1 or TRUE is a pass there, as under `acc`."
    )
    features: str | None = Field(
        default=None,
        min_length=1,
        description="A file of [features](../docs/features.md), in place of those that relest finds.",
    )
    scores: str | None = Field(
        default=None,
        min_length=1,
        description="A file of [scores](../docs/scores.md), or a table's own columns of them, joined by commas. "
        "`learning` and `guided` use them.",
    )
    partition: Partition | None = Field(
        default=None,
        description="How its tests are grouped into domains and classes. This replaces the subject's own `partition`.",
    )
    assessed: Assessed | None = Field(
        default=None,
        description="Which faults are in the program whose reliability is estimated. This replaces the subject's own "
        "`assessed`, and works on tables too.",
    )
    limits: Limits | None = Field(
        default=None, description="What a test may use. This replaces the subject's own `limits`."
    )
    sanitize: Sanitize | None = Field(
        default=None,
        description="For a C program: look for undefined behaviour, either at the `differences` from SIR's published "
        "matrix or in `all` runs.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        return {"path": str(given)} if isinstance(given, str | int) else given

    def given(self, keys: tuple[str, ...]) -> dict[str, Any]:
        """Those of `keys` that are set, with their values."""
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}
