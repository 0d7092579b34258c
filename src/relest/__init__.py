"""Estimate a program's reliability from a sample of its tests.

The names in `__all__` are the public interface; everything else may change between releases.
"""

from importlib import import_module

TYPE_CHECKING = False  # Importing `typing` would be a sixth of the time of `relest --help`.
if TYPE_CHECKING:
    from typing import Any

# Imported on first use, so that quick commands do not pay for NumPy, pandas or numba.
_HOMES = {
    "assess": "relest.assessment.procedures.estimate",
    "certify": "relest.assessment.procedures.certification",
    "compare": "relest.assessment.procedures.comparison",
    "Difference": "relest.assessment.result",
    "Assessment": "relest.assessment.result",
    "Population": "relest.sampling.population",
    "FailureModel": "relest.sampling.guide.model",
    "demonstration_tests": "relest.planning.demonstration",
    "evaluate": "relest.planning.representativeness",
    "minimal_tests": "relest.planning.effort",
    "plan_additions": "relest.planning.representativeness",
    "InputError": "relest.errors",
    "RelestError": "relest.errors",
    "Frame": "relest.subjects.pools.tsl.frames",
    "TestCase": "relest.execution.model",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> "Any":
    if name not in _HOMES:
        raise AttributeError(f"module 'relest' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)
