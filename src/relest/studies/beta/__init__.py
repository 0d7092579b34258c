"""Zhao, Wang and Sun's study: do the failure rates of faults follow a Beta distribution?"""

from pydantic import Field, PositiveInt

from relest.files.settings import OpenProbability, Settings
from relest.studies.papers import Study


class BetaSettings(Settings):
    sequence_length: PositiveInt | None = Field(
        default=None,
        description="Measure each fault's failure rate on this many random tests. If null, on the whole pool.",
    )
    least_faults: int = Field(
        default=5,
        ge=3,
        description="A program is fitted only if at least this many of its faults fail some tests, but not all.",
    )
    bootstrap: PositiveInt = Field(default=1999, description="The number of resamples behind each bootstrap p-value.")
    significance: OpenProbability = Field(
        default=0.05,
        description="The significance level for testing that the rates follow a Beta distribution (H1), and that it "
        "differs by program (H2).",
    )
    failure_rate: float = Field(
        default=0.001, ge=1e-12, lt=1, description="θ₀, the failure rate to demonstrate in Table 4."
    )
    confidence: OpenProbability = Field(default=0.99, description="1 − α, the confidence of Table 4.")


STUDY = Study(2, "The Beta model", BetaSettings)
