"""Evaluates a few points again and again, to choose among them and to measure the winner."""

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import pooled
from pymoo_sns.search.adaptive.shared.part import Estimate, Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng

CHOOSING = 0.5  # the share of its evaluations that goes to the choice


class Repeats(Part):
    """Of `points`, shape (n, D), the winner's estimate comes from fresh repeats alone."""

    def __init__(self, points: Array, batch: int) -> None:
        self.points, self.batch = points, batch
        self.tallies: list[Estimate | None] = [None] * len(points)
        self.turn = -1

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if len(self.points) > 1 and progress >= CHOOSING and self.turn == len(self.points) - 1:
            self.points, self.tallies = self.points[[self._leader()]], [None]
        self.turn = (self.turn + 1) % len(self.points)
        return numbered(np.tile(self.points[self.turn], (self.batch, 1)))

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        tally = self.tallies[self.turn] = pooled(self.tallies[self.turn], results)
        if len(self.points) == 1 and tally is not None:
            self.estimate = tally._replace(final=True)

    def _leader(self) -> int:
        keys = [complex(np.inf) if tally is None else tally.key() for tally in self.tallies]
        return int(np.argmin(keys))
