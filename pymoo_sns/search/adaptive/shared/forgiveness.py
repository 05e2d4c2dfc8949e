"""Takahama and Sakai's epsilon level, which lets a population move along an equality."""

import math

import numpy as np

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import relaxed

FIRST_SHARE = 0.2  # of the first generation counts as feasible
FADING = 8  # the power by which the level falls


class Forgiveness:
    """Forgives small violations, less and less, for the first `share` of a run."""

    def __init__(self, share: float) -> None:
        self.share = share
        self.first: float | None = None
        self.level = 0.0

    def apply(self, keys: Array, progress: float) -> Array:
        """Lower the level to suit `progress`, and return a generation's keys as it sees them."""
        if self.first is None:
            violation = float(np.sort(keys.real)[int(FIRST_SHARE * len(keys))])
            self.first = violation if violation < math.inf else 0.0
        patience = 1 - progress / self.share if progress < self.share else 0.0
        self.level = self.first * patience**FADING
        return relaxed(keys, self.level)
