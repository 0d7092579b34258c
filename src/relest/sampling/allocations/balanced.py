"""The same number of tests for every domain: Alanazi's baseline."""

import numpy as np

from relest.arrays import Floats
from relest.sampling.allocations.base import Allocation, Evidence


class Balanced(Allocation):
    def rounds(self) -> list[int]:
        return [self.budget]

    def shares(self, evidence: Evidence, size: int) -> Floats:
        return np.ones(evidence.tests.shape)


allocation = Balanced
