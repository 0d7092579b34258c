"""Tests in proportion to the profile: Li and Luo, Eq. 11."""

import numpy as np

from relest.arrays import Floats
from relest.sampling.allocations.base import Allocation, Evidence


class Proportional(Allocation):
    def rounds(self) -> list[int]:
        return [self.budget]

    def shares(self, evidence: Evidence, size: int) -> Floats:
        return np.broadcast_to(self.domains.probability, evidence.tests.shape)


allocation = Proportional
