"""Judging replications against the truth, and the noise of a mean over them."""

import numpy as np

from relest.arrays import Flags, Floats

_ROUNDING = 1e-12


def standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def true_reliability(probability: Floats, failed: Flags) -> float:
    return float(np.clip(1 - probability[failed].sum(), 0, 1))


def without_rounding(errors: Floats) -> Floats:
    """An error that rounding alone explains is none."""
    return np.where(np.abs(errors) > _ROUNDING, errors, 0.0)


def holds(lower: Floats, upper: Floats | float, truth: float) -> float:
    """The share of these intervals that hold the truth."""
    return float(np.mean((lower <= truth + _ROUNDING) & (truth - _ROUNDING <= upper)))
