"""A pymoo problem's variables as a search space."""

import math
import reprlib
from collections.abc import Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Integer, Real

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.limits import MOST_VARIABLES, check_count
from pymoo_sns.search.space import Space, Variable

LARGEST_BOUND = 1e300  # sums of coordinates must stay finite
ROUNDING = 1e-9  # of a variable's range: a value this far outside its bounds still counts


def _searchable(name: str, low: float, high: float, whole: bool) -> Variable:
    if low == -math.inf or high == math.inf:
        raise ValueError(
            f"{name} has no bounds on one side or both: [{low}, {high}]; "
            "every variable needs finite bounds"
        )
    if not (abs(low) <= LARGEST_BOUND and abs(high) <= LARGEST_BOUND):
        raise ValueError(f"{name} needs finite bounds (within 1e300), not [{low}, {high}]")
    if low > high:
        raise ValueError(
            f"{name} has reversed bounds: the lower, {low}, is above the upper, {high}"
        )
    if not whole:
        return Variable(low, high)
    if math.ceil(low) > math.floor(high):
        raise ValueError(f"{name} has no integer within its bounds [{low}, {high}]")
    return Variable(math.ceil(low), math.floor(high), step=1)


def _declared_bounds(name: str, var: object) -> tuple[float, float]:
    if isinstance(var, Binary):
        return 0, 1
    if isinstance(var, Choice):
        if not isinstance(var.options, Sequence | np.ndarray) or len(var.options) == 0:
            raise ValueError(f"variable {name!r} is a Choice with no options in a list")
        return 0, len(var.options) - 1
    if isinstance(var, Real | Integer):
        return -math.inf if var.lb is None else var.lb, math.inf if var.ub is None else var.ub
    raise ValueError(
        f"variable {name!r} is a {type(var).__name__}, not a Real, Integer, Binary or Choice"
    )


def _numbers(what: str, given: object) -> Array:
    try:
        return np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be numbers, not {reprlib.repr(given)}") from error


def _bounds(problem: Problem, side: str, absent: float) -> Array:
    given = getattr(problem, side)
    bounds = _numbers(f"the bounds {side}", absent if given is None else given)
    if bounds.shape not in ((), (1,), (problem.n_var,)):
        raise ValueError(f"the bounds {side} have shape {bounds.shape}; n_var is {problem.n_var}")
    return np.broadcast_to(bounds, problem.n_var)


def _number_type(vtype: Any) -> type:
    """bool, int or float, for any of Python's and NumPy's ways to name one."""
    if vtype in (Binary, Integer):
        return vtype.vtype
    try:
        kind = np.dtype(vtype).kind
    except TypeError as error:
        raise ValueError(f"vtype must be float, int or bool, not {vtype!r}") from error
    return {"b": bool, "i": int, "u": int}.get(kind, float)


def _index(name: str, options: Sequence[Any], value: Any) -> int:
    for index, option in enumerate(options):
        if option is value:
            return index
    for index, option in enumerate(options):
        # pymoo's own sampling turns the options of a mixed list into strings.
        if np.array_equal(option, value) or (isinstance(value, np.str_) and str(option) == value):
            return index
    raise ValueError(f"{value!r} is not among the options of variable {name!r}")


def _is_table(points: object) -> bool:
    return isinstance(points, np.ndarray) and points.ndim == 2


class Variables:
    """Converts between what a problem evaluates (its `X`) and rows of numeric values.

    Attributes:
        declared: The problem's `vars`, if it has any. A choice's value is its index.
        low: The lower bounds as given, shape (variables,); infinite where there is none.
        high: The upper bounds.
        whole: Which variables take only whole numbers.
        n_coordinates: The size of `space`, which is known before that is built.
    """

    def __init__(self, problem: Problem) -> None:
        self.declared: dict[str, Any] | None = getattr(problem, "vars", None)
        self.dtype: type = float
        if not isinstance(problem.n_var, Integral) or problem.n_var < 1:
            raise ValueError(f"the problem needs at least one variable; n_var is {problem.n_var!r}")
        self.n_coordinates = int(problem.n_var)
        check_count("variables", self.n_coordinates, MOST_VARIABLES)
        if self.declared is None:
            self.dtype = _number_type(problem.vtype)
            absent = (0, 1) if self.dtype is bool else (-math.inf, math.inf)
            self.low = _bounds(problem, "xl", absent[0])
            self.high = _bounds(problem, "xu", absent[1])
            self.whole = np.full(problem.n_var, self.dtype is not float)
        else:
            bounds = [_declared_bounds(name, var) for name, var in self.declared.items()]
            self.low, self.high = _numbers("the bounds in vars", bounds).T
            self.whole = np.array([not isinstance(var, Real) for var in self.declared.values()])
            choices = (var for var in self.declared.values() if isinstance(var, Choice))
            self.n_coordinates += sum(len(c.options) - 1 for c in choices if len(c.options) > 2)
            check_count("variables and choices", self.n_coordinates, MOST_VARIABLES)
        with np.errstate(all="ignore"):
            slack = np.nan_to_num(ROUNDING * (self.high - self.low), posinf=0.0) * ~self.whole
        self._lowest, self._highest = self.low - slack, self.high + slack

    @cached_property
    def space(self) -> Space:
        """The box to search. Bounds that do not make one are refused here."""
        declared = list(self.declared.items()) if self.declared else None
        columns = zip(self.low.tolist(), self.high.tolist(), self.whole.tolist(), strict=True)
        variables = []
        for v, (low, high, whole) in enumerate(columns):
            name, var = declared[v] if declared else (v, None)
            if isinstance(var, Binary | Choice):
                variables.append(Variable.category(int(high) + 1))
            else:
                number = _searchable(f"variable {name!r}", low, high, whole)
                variables.append(number._replace(centred=True) if self.dtype is bool else number)
        return Space(variables)

    def flaws(self, values: Array) -> dict[int, str]:
        """By row, why points are not the problem's. Most often there are none."""
        inside = (values >= self._lowest) & (values <= self._highest)
        valid = inside & (~self.whole | (values == np.rint(values)))
        flaws = {}
        for row in np.flatnonzero(~valid.all(axis=1)).tolist():
            v = int(valid[row].argmin())
            name = list(self.declared)[v] if self.declared else v
            outside = f"outside the bounds [{self.low[v]:g}, {self.high[v]:g}]"
            fault = "not integer" if inside[row, v] else outside
            flaws[row] = f"variable {name!r} is {values[row, v]}, which is {fault}"
        return flaws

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
        n_var = len(self.low)
        if self.declared is None:
            try:
                values = np.array(points if _is_table(points) else list(points), dtype=float)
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
        return _numbers("the values of Real, Integer and Binary variables", rows)

    def coordinates(self, values: Array) -> Array:
        """Those of the nearest valid points."""
        return self.space.encode(self.space.nearest(np.nan_to_num(values)))

    def follow(self, proposed: Array, values: Array) -> Array:
        """The proposed coordinates, corrected where a repair or the user has moved the point."""
        moved = (self.space.decode(proposed) != values).any(axis=1, keepdims=True)
        return np.where(moved, self.coordinates(values), proposed)


def positions(problem: Problem, pop: Population) -> Array:
    """Individuals as rows of numbers to measure distances on. Mixed variables count alike."""
    if not isinstance(pop[0].X, dict):
        return np.array([ind.X for ind in pop], dtype=float)
    variables = Variables(problem)
    return variables.space.unit(variables.coordinates(variables.values([ind.X for ind in pop])))
