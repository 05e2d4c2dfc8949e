"""The unit box with one coordinate for each variable, however many choices it has."""

import numpy as np

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.space import Space, Variable

MIDDLE, NO_CHOICE = 0.5, -1.0  # what stands in for an absent number, and an absent category


class Axes:
    """Converts the unit box's coordinates to *points*, and back.

    In a point a category is one number, the middle of its choice's cell, which is only ever
    compared for equality. So a thousand choices cost no more than three.

    Attributes:
        variables: Which of the space's variables can move; a point has a coordinate for each.
        unordered: Which coordinates are categories, of more than two choices.
        cell: The width of a level, on average; 0 for a continuum.
        graded: Which have an order, and room for more than one step along it.
    """

    def __init__(self, space: Space) -> None:
        self.variables, self._first, self._widths = np.unique(
            space.owner[space.free], return_index=True, return_counts=True
        )
        columns = zip(space.low, space.high, space.step, space.log, strict=True)
        ordered = [Variable(*column, centred=True) for column in columns]
        self._flat = Space([ordered[variable] for variable in self.variables])
        levels = np.array(self._flat.levels(), dtype=float)
        self.unordered = self._widths > 1
        self.cell = np.divide(1, levels, out=np.zeros(len(levels)), where=levels > 0)
        self.graded = ~self.unordered & (self.cell < 0.5)

    def __len__(self) -> int:
        return len(self.variables)

    def points(self, U: Array) -> Array:
        points = U[:, self._first]
        for axis in self.unordered.nonzero()[0]:
            first, width = self._first[axis], self._widths[axis]
            points[:, axis] = (U[:, first : first + width].argmax(axis=1) + 0.5) / width
        return self.valid(points)

    def unit(self, points: Array) -> Array:
        U = points.repeat(self._widths, axis=1)
        for axis in self.unordered.nonzero()[0]:
            first, width = self._first[axis], self._widths[axis]
            chosen = np.arange(width) == np.floor(points[:, [axis]] * width)
            U[:, first : first + width] = 0.25 + 0.5 * chosen
        return U

    def valid(self, points: Array) -> Array:
        """The nearest points that lie in the box and on the levels."""
        points, flat = np.minimum(np.maximum(points, 0), 1), self._flat
        if len(flat.discrete):
            snapped = flat.unit(flat.snap(flat.from_unit(points)))
            points[:, flat.discrete] = snapped[:, flat.discrete]
        return points

    def masked(self, points: Array, present: Array) -> Array:
        """The points with one fixed value wherever a variable is absent, so that it has no say."""
        return np.where(present, points, np.where(self.unordered, NO_CHOICE, MIDDLE))
