"""Evaluates a few points again and again, to choose among them and to measure the winner."""

import math

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import odds_of_beating, pooled
from pymoo_sns.search.adaptive.shared.part import Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng

CHOOSING = 0.5  # the share of its evaluations that goes to the choice
PROOF = 1.5  # the deviations of the rank-sum test by which a rival must beat the favourite


class Repeats(Part):
    """Of `points`, shape (n, D), the first is the favourite.

    The winner's estimate comes from fresh repeats alone, so luck in the choice is not in it.

    Attributes:
        keys: Each point's results so far.
        turn: Whose batch is under way.
    """

    def __init__(self, points: Array, batch: int) -> None:
        self.points, self.batch = points, batch
        self.keys = [np.empty(0, dtype=complex) for _ in points]
        self.turn = -1

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if len(self.points) > 1 and progress >= CHOOSING:
            self.points = self.points[[self._winner()]]
        self.turn = (self.turn + 1) % len(self.points)
        return numbered(np.tile(self.points[self.turn], (self.batch, 1)))

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        if len(self.points) > 1:
            self.keys[self.turn] = np.append(self.keys[self.turn], results.keys)
        elif (estimate := pooled(self.estimate, results)) is not None:
            self.estimate = estimate._replace(final=True)

    def _winner(self) -> int:
        winner = 0
        for rival, keys in enumerate(self.keys):
            n, m = len(keys), len(self.keys[winner])
            if n and m:
                deviation = math.sqrt((n + m + 1) / (12 * n * m))
                if odds_of_beating(keys, self.keys[winner]) > 0.5 + PROOF * deviation:
                    winner = rival
        return winner
