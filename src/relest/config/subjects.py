"""How the config names subjects, and how their tests are run."""

from typing import Any

from pydantic import Field, model_validator

from relest.files.settings import Settings


class SubjectEntry(Settings):
    path: str = Field(description="A name under `subjects/`, or a subject folder, a SIR object or a table.")
    name: str | None = Field(default=None, description="Its name in the results; else the folder's or file's.")

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str) else given


class ExecutionSettings(Settings):
    fast: bool = Field(
        default=True, description="Use the fork server and skip tests that cannot reach an injected fault."
    )
    sandbox: bool = Field(default=True, description="Run tests in bubblewrap where it is installed.")
