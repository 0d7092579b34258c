"""The whole config: the common keys, and one for each paper that has settings."""

from typing import Any, Literal

from pydantic import Field, create_model

from relest.config.schema import CommonConfig
from relest.studies.papers import studies
from relest.wording import listed

_Name: Any = Literal[tuple(studies())]
_WHICH = f"Which papers to repeat: any of {listed((f'`{name}`' for name in studies()), most=len(studies()))}."
_OWN_KEYS: dict[str, Any] = {name: (one.settings, one.settings()) for name, one in studies().items() if one.settings}

Config = create_model(
    "Config", __base__=CommonConfig, studies=(tuple[_Name, ...], Field(description=_WHICH)), **_OWN_KEYS
)
