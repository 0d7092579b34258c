"""Adaptive importance sampling: Pietrantuono and Russo, Eq. 3 to 5."""

import math

import numpy as np
from scipy.special import chdtri

from relest.arrays import Floats
from relest.sampling.allocations.base import Allocation, Evidence


class AdaptiveImportance(Allocation):
    _shares: Floats | None = None

    def rounds(self) -> list[int]:
        """Eq. 5. Every domain is drawn from in every round, so the size does not change."""
        freedom = max(len(self.domains) - 1, 1)
        size = math.ceil(chdtri(freedom, self.settings.risk) / (2 * self.settings.error))
        first = min(self.settings.first or size, self.budget)
        full, rest = divmod(self.budget - first, size)
        return [first] + [size] * full + ([rest] if rest else [])

    def shares(self, evidence: Evidence, size: int) -> Floats:
        """Eq. 4."""
        if self._shares is None:
            shares = self.first_shares()
        else:
            # A domain without failures estimates its variance as zero; half a failure keeps it in play.
            rate = 0.5 / (evidence.tests + 1)
            variance = np.maximum(evidence.variance, rate * (1 - rate) / evidence.tests)
            importance = self.importance(variance, evidence)
            importance /= importance.sum(axis=-1, keepdims=True)
            inertia = self.settings.inertia
            shares = inertia * self._shares + (1 - inertia) * (1 - self._shares) * importance
        total = shares.sum(axis=-1, keepdims=True)
        self._shares = shares / np.where(total > 0, total, 1)
        return self._shares

    def first_shares(self) -> Floats:
        return self.domains.size.astype(float)

    def importance(self, variance: Floats, evidence: Evidence) -> Floats:
        """Eq. 3 as printed."""
        return np.sqrt(variance * self.domains.probability) * self.domains.size


allocation = AdaptiveImportance
