"""Evaluates a few points again and again, to choose among them and to measure the winner."""

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import pooled
from pymoo_sns.search.adaptive.shared.part import Estimate, Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng

CHOOSING = 0.5  # the share of its evaluations that goes to the choice


class Repeats(Part):
    """The winner's estimate comes from fresh repeats alone, so luck in the choice is not in it."""

    def __init__(self, rivals: list[Estimate], batch: int) -> None:
        self.batch = batch
        self.points = np.array([rival.point for rival in rivals])
        self.tallies: list[Estimate | None] = [None] * len(rivals)
        self.turn = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if len(self.points) > 1 and progress >= CHOOSING:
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
