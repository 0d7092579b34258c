"""Packages in which each module is an alternative, found by its name without a registry.

The digests of code do not follow `load_plug_in`, so editing a plug-in reruns no job that merely could load it.
A job that does use one must add its name to the sources of its `code_digest`.
"""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


def plug_in_names(package: str) -> list[str]:
    """The modules and packages in `package`, but for those whose names begin with an underscore."""
    return sorted(found.name for found in iter_modules(import_module(package).__path__) if found.name[0] != "_")


def load_plug_in(package: str, name: str) -> ModuleType:
    return import_module(f"{package}.{name}")
