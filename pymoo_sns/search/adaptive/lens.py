"""A view of a vast box in which the neighbourhood of a start point is large."""

import numpy as np

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.space import Space

VAST = 1e5  # a range this many times the start's size, and over this many units, means "no bounds"


def vast_coordinates(space: Space, start: Array) -> Array:
    """Which of the free coordinates are real and have bounds that say nothing of their scale."""
    vast = space.width / VAST > np.maximum(np.abs(start), 1)
    return np.flatnonzero(vast[space.free] & space.real())


class Lens(Space):
    """Along a vast coordinate, the unit box is linear near the start and logarithmic beyond.

    In plain shares of a box of ±1e20, all numbers below 1e4 would be one and the same.
    """

    def __init__(self, space: Space, start: Array) -> None:
        super().__init__(space.variables)
        self._vast = vast_coordinates(space, start)
        self._columns = self.free[self._vast]
        self._centre = start[self._columns]
        floor = self.width[self._columns] * 1e-300  # or a ratio to it could overflow
        self._near = np.maximum(np.where(self._centre == 0, 1, np.abs(self._centre)), floor)
        self._from, to = self._bent(np.array([self.lb, self.ub]))
        self._span = to - self._from

    def _bent(self, X: Array) -> Array:
        return np.arcsinh((X[:, self._columns] - self._centre) / self._near)

    def unit(self, X: Array) -> Array:
        U = super().unit(X)
        U[:, self._vast] = (self._bent(X) - self._from) / self._span
        return U

    def from_unit(self, U: Array) -> Array:
        X, bent = super().from_unit(U), self._from + np.clip(U[:, self._vast], 0, 1) * self._span
        X[:, self._columns] = self._centre + self._near * np.sinh(bent)
        return X
