"""Each variable in turn over its whole range, which solves what is rugged but separable."""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.shared.part import Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng


@dataclass(frozen=True)
class SweepSettings:
    points: int = 100  # along a variable; one batch
    patience: int = 4  # variables in a row with no gain, after which it ends


class Sweep(Part):
    """Moves `point`, whose result is `key`, along each of `axes` to the best of an even grid."""

    def __init__(self, point: Array, key: complex, axes: Array, settings: SweepSettings) -> None:
        self.point, self.key, self.settings = point, key, settings
        self.axes = axes.tolist()
        self.idle = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        n = self.settings.points if self.axes and self.idle < self.settings.patience else 0
        U = np.tile(self.point, (n, 1))
        if n:
            U[:, self.axes.pop()] = (np.arange(n) + rng.random()) / n
        self.finished = not n
        return numbered(U)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        row = results.keys.argmin()
        self.idle += 1
        if results.keys[row] < self.key:
            self.point, self.key, self.idle = results.U[row], results.keys[row], 0
