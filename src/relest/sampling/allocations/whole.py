"""No allocation: one round, drawn from the whole pool as if it had one domain."""

from relest.arrays import Floats
from relest.sampling.allocations.base import Allocation, Evidence


class Whole(Allocation):
    uses_domains = False

    def rounds(self) -> list[int]:
        return [self.budget]

    def shares(self, evidence: Evidence, size: int) -> Floats:
        return self.domains.probability


allocation = Whole
