"""What a candidate must pass, whatever a model thinks of it."""

import numpy as np

from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.modelling.conditions import Condition, presence
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.arrays import Array

SAME = 1e-14  # the distance within which two points are one
NEW, NEAR_FAILURE, REPEAT = range(3)


class Screen:
    """Puts last the candidates that repeat a point, and those that lie nearest to a failed one.

    Attributes:
        known: The history's points, masked.
        pending: The points under way, masked.
    """

    def __init__(
        self, axes: Axes, history: History, conditions: list[Condition], pending: Array
    ) -> None:
        self.axes, self.history, self.conditions = axes, history, conditions
        self.known = axes.masked(history.points, history.present)
        self.pending = self.masked(pending)
        self._taken, self._failed = np.vstack([self.known, self.pending]), history.failed

    def masked(self, points: Array) -> Array:
        """New points, without the variables that they are not expected to have."""
        if not self.conditions:
            return points
        return self.axes.masked(points, presence(self.conditions, points))

    def verdict(self, point: Array) -> int:
        offsets = self._taken - self.masked(point[None])
        squares = np.where(self.axes.unordered, offsets != 0, offsets**2).sum(axis=1)
        if squares.min() < SAME**2:
            return REPEAT
        return NEAR_FAILURE if self._failed[squares[: len(self.known)].argmin()] else NEW

    def best(self, points: Array, promise: Array) -> Array:
        """The most promising of the points with the best verdict."""
        ranked, verdicts = points[(-promise).argsort(kind="stable")], []
        for point in ranked:
            verdicts.append(self.verdict(point))
            if verdicts[-1] == NEW:
                break
        return ranked[np.argmin(verdicts)]
