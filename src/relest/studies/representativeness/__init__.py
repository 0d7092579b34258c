"""Brown and Lipow's representativeness of a set of tests."""

from pydantic import Field, PositiveInt

from relest.files.settings import OpenProbability, Settings
from relest.studies.papers import Study


class RepresentativenessSettings(Settings):
    target: OpenProbability = Field(
        default=0.95,
        description="The p-value, of the match between the tests and the profile, that a plan of further tests aims "
        "for.",
    )
    most_added: PositiveInt = Field(
        default=1_000_000, description="A plan gives up if it would add more than this many tests."
    )


STUDY = Study(
    5, "Representativeness", RepresentativenessSettings, keys=("profiles", "trial", "execution"), builds=("triangle",)
)
