"""The coordinates in which one descent works."""

import numpy as np

from pymoo_sns.search.adaptive.shared.bending import bend, unbend
from pymoo_sns.search.arrays import Array


class Chart:
    """Maps points of the unit box to *places*: their moving coordinates, perhaps bent.

    Args:
        start: The other coordinates keep its values.
        cells: The width of each coordinate's levels; 0 for a real one.
        widest: Coordinates with levels up to this wide move too, as if they were real.
        bent: Whether real coordinates are logarithmic toward the walls.
    """

    def __init__(self, start: Array, cells: Array, widest: float, bent: bool) -> None:
        self.start, self.bent = start, bent
        self.slack = np.where(cells > 0, cells / 4, np.inf)  # within which a level is the same
        self.moving = np.flatnonzero(cells <= widest)
        self.cells = cells[self.moving]
        self.loose = bool(self.cells.any())
        self.low, self.high = self.cells / 2, 1 - self.cells / 2

    def places(self, U: Array) -> Array:
        if len(self.moving) < len(self.start):
            U = U[:, self.moving]
        return self.clip(np.where(self.cells > 0, U, bend(U))) if self.bent else U

    def points(self, places: Array) -> Array:
        if self.bent:
            places = np.where(self.cells > 0, places, unbend(places))
        if len(self.moving) == len(self.start):
            return places
        U = np.tile(self.start, (len(places), 1))
        U[:, self.moving] = places
        return U

    def distance(self, place: Array, point: Array) -> float:
        """From a place to a point, along the farthest axis; infinite if a level differs."""
        if (np.abs(point - self.start) > self.slack).any():
            return np.inf
        return float(np.abs(self.places(point[None])[0] - place).max())

    def clip(self, places: Array) -> Array:
        return np.minimum(np.maximum(places, self.low), self.high)

    def snap(self, places: Array) -> Array:
        """The places that are really evaluated: an integer's is the middle of its level."""
        if not self.loose:
            return places
        cells = np.where(self.cells > 0, self.cells, 1)
        return np.where(self.cells > 0, (self.clip(places) // cells + 0.5) * cells, places)
