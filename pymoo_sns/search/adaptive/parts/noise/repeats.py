"""Evaluates a few points again and again, to choose among them and to measure the winner."""

import math

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import odds_of_beating, pooled
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Part
from pymoo_sns.search.arrays import Array, Rng

CHOOSING = 0.45  # the choice is made with the first batch past this share of its evaluations
PROOF = 1.5  # the deviations of the rank-sum test by which a rival must beat the favourite


class Repeats(Part):
    """Of `points`, shape (n, D), the first is the favourite.

    The winner's estimate comes from fresh repeats alone, so luck in the choice is not in it.

    Attributes:
        keys: Each point's results so far.
    """

    def __init__(self, points: Array, batch: int) -> None:
        self.points, self.batch = points, batch
        self.keys = [np.empty(0, dtype=complex) for _ in points]
        self.proposed = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if len(self.points) > 1 and progress >= CHOOSING:
            self.points = self.points[[self._winner()]]
        notes = np.zeros((self.batch, NOTES))
        notes[:, 0] = whose = (self.proposed + np.arange(self.batch)) % len(self.points)
        self.proposed += self.batch
        return self.points[whose], notes

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        if len(self.points) > 1:
            for whose, keys in enumerate(self.keys):
                self.keys[whose] = np.append(keys, results.keys[notes[:, 0] == whose])
        elif (estimate := pooled(self.estimate, results)) is not None:
            self.estimate = estimate._replace(final=True)

    def _winner(self) -> int:
        winner = 0
        for rival, keys in enumerate(self.keys):
            n, m = len(keys), len(self.keys[winner])
            if n and m:
                deviation = math.sqrt((n + m + 1) / (12 * n * m))  # Mann and Whitney's
                if odds_of_beating(keys, self.keys[winner]) > 0.5 + PROOF * deviation:
                    winner = rival
        return winner
