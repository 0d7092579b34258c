"""The rounds of `ais`, aiming at Neyman's rule: probability × standard deviation."""

import numpy as np

from relest.arrays import Floats
from relest.sampling.allocations.ais import AdaptiveImportance
from relest.sampling.allocations.base import Evidence


class Neyman(AdaptiveImportance):
    def first_shares(self) -> Floats:
        return self.domains.probability

    def importance(self, variance: Floats, evidence: Evidence) -> Floats:
        return self.domains.probability * np.sqrt(variance * evidence.tests)


allocation = Neyman
