"""The noise of a mean over replications."""

import numpy as np

from relest.arrays import Floats


def standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))
