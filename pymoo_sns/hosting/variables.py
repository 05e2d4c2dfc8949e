"""A pymoo problem's variables as a search space."""

import math
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Integer, Real

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.space import Space, Variable

LARGEST_BOUND = 1e300  # sums of coordinates must stay finite


def _number(name: str, low: Any, high: Any, integer: bool) -> Variable:
    if low is None or high is None:
        raise ValueError(f"{name} has no bounds; every variable needs a lower and an upper one")
    if not (abs(low) <= LARGEST_BOUND and abs(high) <= LARGEST_BOUND):
        raise ValueError(f"{name} needs finite bounds (within 1e300), not [{low}, {high}]")
    if low > high:
        raise ValueError(
            f"{name} has reversed bounds: the lower, {low}, is above the upper, {high}"
        )
    if not integer:
        return Variable(low, high)
    if math.ceil(low) > math.floor(high):
        raise ValueError(f"{name} has no integer within its bounds [{low}, {high}]")
    return Variable(math.ceil(low), math.floor(high), step=1)


def _declared(name: str, var: Any) -> Variable:
    if isinstance(var, Binary):
        return Variable.category(2)
    if isinstance(var, Choice):
        if var.options is None or len(var.options) == 0:
            raise ValueError(f"{name} is a Choice with no options")
        return Variable.category(len(var.options))
    if isinstance(var, Real | Integer):
        return _number(name, var.lb, var.ub, isinstance(var, Integer))
    raise ValueError(f"{name} is a {type(var).__name__}, not a Real, Integer, Binary or Choice")


def _bounds(problem: Problem, side: str, absent: Any) -> Array:
    bounds = getattr(problem, side)
    if np.shape(bounds) not in ((), (1,), (problem.n_var,)):
        raise ValueError(
            f"the bounds {side} have shape {np.shape(bounds)}; n_var is {problem.n_var}"
        )
    return np.broadcast_to(absent if bounds is None else bounds, problem.n_var)


def _index(name: str, options: Any, value: Any) -> int:
    for index, option in enumerate(options):
        if option is value:
            return index
    for index, option in enumerate(options):
        # pymoo's own sampling turns the options of a mixed list into strings.
        if np.array_equal(option, value) or (isinstance(value, np.str_) and str(option) == value):
            return index
    raise ValueError(f"{value!r} is not among the options of variable {name!r}")


class Variables:
    """Converts between what a problem evaluates (its `X`) and rows of numeric values."""

    def __init__(self, problem: Problem) -> None:
        self.declared: dict[str, Any] | None = getattr(problem, "vars", None)
        self.dtype: type = float
        if problem.n_var < 1:
            raise ValueError(f"the problem needs at least one variable; n_var is {problem.n_var}")
        if self.declared is not None:
            variables = [_declared(f"variable {k!r}", v) for k, v in self.declared.items()]
        else:
            kind = "f" if problem.vtype is None else np.dtype(problem.vtype).kind
            self.dtype = {"b": bool, "i": int, "u": int}.get(kind, float)
            binary = self.dtype is bool
            lows = _bounds(problem, "xl", 0 if binary else None)
            highs = _bounds(problem, "xu", 1 if binary else None)
            variables = [
                _number(f"variable {i}", low, high, self.dtype is not float)._replace(
                    centred=binary
                )
                for i, (low, high) in enumerate(zip(lows.tolist(), highs.tolist(), strict=True))
            ]
        self.space = Space(variables)

    def points(self, coordinates: Array) -> Array:
        """What the problem evaluates, for coordinates of shape (n, D)."""
        if self.declared is None and self.dtype is float:
            return coordinates.copy()
        return self.from_values(self.space.decode(coordinates))

    def from_values(self, values: Array) -> Array:
        if self.declared is None:
            return values.astype(self.dtype, copy=False)
        points = np.empty(len(values), dtype=object)
        points[:] = [
            {
                name: var.options[int(value)] if isinstance(var, Choice) else var.vtype(value)
                for (name, var), value in zip(self.declared.items(), row, strict=True)
            }
            for row in values.tolist()
        ]
        return points

    def values(self, points: Any) -> Array:
        """Numeric values, shape (n, variables), of points in the problem's own form."""
        n_var = len(self.space.low)
        if self.declared is None:
            try:
                values = np.array(list(points), dtype=float)
            except (TypeError, ValueError) as error:
                raise ValueError(f"each point must be {n_var} numbers") from error
            if values.shape[1:] != (n_var,):
                raise ValueError(
                    f"each point must be {n_var} numbers, not shape {values.shape[1:]}"
                )
            return values
        for point in points:
            if not isinstance(point, dict) or not self.declared.keys() <= point.keys():
                raise ValueError(f"each point must be a dict of {list(self.declared)}: {point!r}")
        rows = [
            [
                _index(name, var.options, point[name]) if isinstance(var, Choice) else point[name]
                for name, var in self.declared.items()
            ]
            for point in points
        ]
        return np.array(rows, dtype=float)

    def coordinates(self, values: Array) -> Array:
        return self.space.encode(self.space.nearest(values))

    def follow(self, proposed: Array, values: Array) -> Array:
        """The proposed coordinates, corrected where a repair or the user has moved the point."""
        moved = (self.space.decode(proposed) != values).any(axis=1, keepdims=True)
        return np.where(moved, self.coordinates(values), proposed)


def positions(problem: Problem, pop: Any) -> Array:
    """Individuals as rows of numbers to measure distances on. Mixed variables count alike."""
    if not isinstance(pop[0].X, dict):
        return np.array([ind.X for ind in pop], dtype=float)
    variables = Variables(problem)
    return variables.space.unit(variables.coordinates(variables.values([ind.X for ind in pop])))
