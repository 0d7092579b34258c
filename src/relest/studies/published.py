"""The papers' own figures, from the one file that holds them."""

from functools import cache
from pathlib import Path
from typing import Any

from relest.files.settings import read_yaml

FILE = Path(__file__).with_name("published.yaml")


@cache
def _papers() -> dict[str, Any]:
    return read_yaml(FILE)["papers"]


def paper(study: str) -> dict[str, Any]:
    """`name`, `title`, the `inputs` of its examples, its `results` and its `claims`."""
    return _papers()[study]


def studies() -> list[str]:
    return list(_papers())
