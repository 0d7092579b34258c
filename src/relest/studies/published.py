"""The papers' own figures."""

from functools import cache
from typing import Any

from relest.files.settings import read_yaml
from relest.resources import PACKAGE

_FILES = {file.parent.name: file for file in PACKAGE.glob("studies/*/published.yaml")}


@cache
def paper(study: str) -> dict[str, Any]:
    """Its `name`, `heading`, the `inputs` of its examples, its `results` and its `claims`."""
    return read_yaml(_FILES[study])
