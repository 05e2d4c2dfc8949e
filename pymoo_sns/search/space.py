"""Real, stepped, logarithmic and categorical variables as one box of real coordinates."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below

SMALLEST_JOLT = 0.03  # of half the range


class Variable(NamedTuple):
    """One variable. The value of a categorical one is the index of its choice."""

    low: float
    high: float
    step: float = 0.0
    log: bool = False
    centred: bool = False  # coordinates run from -1 to 1, not in the variable's own units
    unordered: bool = False

    @classmethod
    def category(cls, n_choices: int) -> "Variable":
        # Two choices have no order to get wrong, so one coordinate serves.
        return cls(0, n_choices - 1, step=1, centred=True, unordered=n_choices > 2)


class Space:
    """Maps values, shape (n, variables), to coordinates, shape (n, D), and back.

    A stepped variable gives each level a cell of the coordinate. An unordered one has a
    coordinate per choice, and the largest wins.
    """

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        columns = np.array(variables, dtype=float).reshape(-1, len(Variable._fields)).T
        self.low, self.high, self.step = columns[:3]
        self.log, centred, self.unordered = columns[3:].astype(bool)
        self.discrete = np.flatnonzero((self.step > 0) & (self.high > self.low))
        self._stepped = np.flatnonzero(self.step > 0)
        self._logs = np.flatnonzero(self.log)
        self._identity = not columns[2:].any()

        start, stop = self._warp(self.low - self.step / 2), self._warp(self.high + self.step / 2)
        self._shift = np.where(centred, start / 2 + stop / 2, 0.0)
        self._scale = np.where(centred & (stop > start), stop / 2 - start / 2, 1.0)
        widths = np.where(self.unordered, self.high + 1, 1).astype(int)
        self.owner = np.repeat(np.arange(len(widths)), widths)  # the variable of each coordinate
        self._first = widths.cumsum() - widths
        self._choices = [
            (v, slice(self._first[v], self._first[v] + widths[v]))
            for v in np.flatnonzero(self.unordered)
        ]
        reach = (stop > start).astype(float)
        self._edges = np.where(centred, -reach, start), np.where(centred, reach, stop)
        self.lb, self.ub = (edge[self.owner] for edge in self._edges)
        self.width = width = self.ub - self.lb
        # Coordinates that can move. If none can, they all stand in, and clipping holds them.
        self.free = np.flatnonzero(width if width.any() else width + 1)
        self._corner, self._width = self.lb[self.free], np.where(width > 0, width, 1)[self.free]
        self._all_free = len(self.free) == len(width)

    def _warp(self, values: Array) -> Array:
        warped = np.array(values, dtype=float)
        if len(self._logs):
            warped[..., self._logs] = np.log(warped[..., self._logs])
        return warped

    def encode(self, values: Array) -> Array:
        """Coordinates of values that lie within their bounds."""
        if self._identity:
            return np.array(values, dtype=float)
        X = ((self._warp(values) - self._shift) / self._scale).take(self.owner, axis=1)
        for v, block in self._choices:
            X[:, block] = (np.arange(block.stop - block.start) == values[:, [v]]) - 0.5
        return self.clip(X)

    def decode(self, X: Array) -> Array:
        """Valid values, in a new array, for coordinates within the box."""
        if self._identity:
            return X.copy()
        first = X.take(self._first, axis=1)
        values = first * self._scale + self._shift
        if len(self._logs):
            values[:, self._logs] = np.exp(values[:, self._logs])
        # Rounding must not keep the edge of the box from being the bound itself.
        values = np.where(first >= self._edges[1], self.high, values)
        values = np.where(first <= self._edges[0], self.low, values)
        for v, block in self._choices:
            values[:, v] = X[:, block].argmax(axis=1)
        return self.nearest(values)

    def nearest(self, values: Array) -> Array:
        """The nearest valid values."""
        values = np.minimum(np.maximum(values, self.low), self.high)
        if len(s := self._stepped):
            level = np.rint((values[:, s] - self.low[s]) / self.step[s])
            values[:, s] = np.minimum(self.low[s] + level * self.step[s], self.high[s])
        return values

    def snap(self, X: Array) -> Array:
        """The coordinates of the points that `X` stands for."""
        return self.encode(self.decode(X)) if len(self.discrete) else X

    def clip(self, X: Array) -> Array:
        """Clip to the box, in place."""
        return np.minimum(np.maximum(X, self.lb, out=X), self.ub, out=X)

    def uniform(self, rng: Rng, n: int) -> Array:
        return self.clip(self.lb + rng.random((n, len(self.lb))) * self.width)

    def jolt(self, rng: Rng, values: Array) -> Array:
        """Change one variable in each row, to another choice or by a step of random scale."""
        n = len(values)
        rows, v = np.arange(n), below(rng, len(self.low), n)
        now, low, high, step = values[rows, v], self.low[v], self.high[v], self.step[v]
        inward = np.where(now >= high, -1.0, np.where(now <= low, 1.0, rng.random(n) - 0.5))
        reach = np.sign(inward) * np.abs(rng.standard_normal(n)) * SMALLEST_JOLT ** rng.random(n)
        X, column = self.encode(values), self._first[v]
        X[rows, column] += reach * self.width[column] / 2
        new = self.decode(self.clip(X))[rows, v]
        new = np.where(np.abs(new - now) < step / 2, now + np.sign(inward) * step, new)
        other = (now + 1 + np.floor(rng.random(n) * high)) % np.maximum(high + 1, 1)
        moved = values.copy()
        moved[rows, v] = np.where(self.unordered[v], other, new)
        return self.nearest(moved)

    def single_changes(self, point: Array) -> tuple[Array, Array]:
        """Each way to move one of these values by a level or to another choice: variable, value."""
        ordered = self.discrete[~self.unordered[self.discrete]]
        up, down = (ordered[(point != end)[ordered]] for end in (self.high, self.low))
        choices = np.arange(len(self.owner)) - self._first[self.owner]
        other = self.unordered[self.owner] & (choices != point[self.owner])
        values = [(point + self.step)[up], (point - self.step)[down], choices[other]]
        return np.concatenate([up, down, self.owner[other]]), np.concatenate(values)

    def jolt_some(self, rng: Rng, U: Array, odds: float) -> Array:
        """Points of the unit box, each jolted with these odds if there are discrete variables.

        Steps shorter than a level would never change one.
        """
        if not len(self.discrete):
            return U
        U, rows = U.copy(), np.flatnonzero(rng.random(len(U)) < odds)
        U[rows] = self.points_at(self.jolt(rng, self.values_at(U[rows])))
        return U

    def values_at(self, U: Array) -> Array:
        """The values that points of the unit box stand for."""
        return self.decode(self.clip(self.from_unit(U)))

    def points_at(self, values: Array) -> Array:
        """The points of the unit box that stand for these values."""
        return self.unit(self.encode(values))

    def cells(self) -> Array:
        """For each free coordinate, a level's width in the unit box: 0 if real, 1 if unordered."""
        cell = self.step / 2 / (self.high / 2 - self.low / 2 + self.step / 2 + 1e-300)
        return np.where(self.unordered, 1.0, cell)[self.owner[self.free]]

    def real(self) -> Array:
        """Which of the free coordinates belong to a continuum."""
        return self.cells() == 0

    def levels(self) -> list[int]:
        """How many values each variable has; 0 for a continuum."""
        return [
            math.floor((high - low) / step + 0.5) + 1 if step else int(low == high)
            for low, high, step in zip(self.low, self.high, self.step, strict=True)
        ]

    def unit(self, X: Array) -> Array:
        """The free coordinates as shares of the box's width, so that no units dominate."""
        return ((X if self._all_free else X[:, self.free]) - self._corner) / self._width

    def from_unit(self, U: Array) -> Array:
        if self._all_free:
            return self._corner + U * self._width
        X = np.tile(self.lb, (len(U), 1))
        X[:, self.free] = self._corner + U * self._width
        return X
