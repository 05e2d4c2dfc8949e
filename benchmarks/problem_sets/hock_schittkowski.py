"""The Hock-Schittkowski problems with finite bounds, from the S2MPJ files in optiprofiler.

S2MPJ gives each function as groups: a linear term plus weighted elements, passed through a group
function. Its own evaluator takes a millisecond a point, so the groups are summed here, by batch.
"""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from pymoo_sns.problems.base import Benchmark

# The least values that restarted SLSQP finds. Several files state another problem's, or none.
OPTIMA = {
    5: -1.913222955, 18: 5.0, 19: -6961.813876, 21: -99.96, 23: 2.0, 25: 0.0, 30: 1.0, 31: 6.0,
    34: -0.8340324452, 36: -3300.0, 37: -3456.0, 38: 0.0, 41: 1.925925926, 45: 1.0,
    53: 4.093023256, 54: -0.9080747578, 59: -7.802789472, 60: 0.03256820026, 62: -26272.51449,
    65: 0.9535288568, 66: 0.5181632742, 67: -1162.119226, 68: -0.9204250037, 69: -956.7128866,
    70: 0.007498463574, 71: 17.01401729, 72: 727.6793578, 74: 5126.49811, 75: 5174.412695,
    80: 0.05394984777, 81: 0.05394984777, 83: -30665.53867, 84: -5280335.133, 95: 0.01561952524,
    96: 0.01561952524, 97: 3.135809123, 98: 3.135809123, 99: -831079891.5, 101: 1809.764766,
    102: 911.8805713, 103: 543.6679585, 104: 3.95116344, 105: 1136.307304, 106: 7049.248021,
    114: -1768.806964, 116: 97.58750956, 118: 664.82045, 119: 244.8996975,
}  # fmt: skip


def _load(number: int):
    """The library's description of a problem. Its files import each other by bare name."""
    package = Path(importlib.util.find_spec("optiprofiler").origin).parent
    source = package / "problem_libs" / "s2mpj" / "src"
    if str(source) not in sys.path:
        sys.path.append(str(source))
    description = getattr(importlib.import_module(f"python_problems.HS{number}"), f"HS{number}")()
    description.getglobs()
    return description


def _entry(description, table: str, row: int, default):
    """A row of one of the description's tables, which may be missing, short or sparse."""
    rows = getattr(description, table, ())
    return default if row >= len(rows) or rows[row] is None else rows[row]


def _for_batches(function: Callable, sample: np.ndarray) -> Callable:
    """`function` along the last axis: at once if that gives the same values, else one by one."""

    def one_by_one(batch: np.ndarray) -> np.ndarray:
        return np.array([function(point) for point in np.moveaxis(batch, -1, 0)], float).ravel()

    def at_once(batch: np.ndarray) -> np.ndarray:
        return function(batch[..., 0] if batch.shape[-1] == 1 else batch)  # scalars are quicker

    try:
        same = np.allclose(at_once(sample), one_by_one(sample), rtol=1e-12, atol=0)
    except (TypeError, ValueError):
        same = False
    return at_once if same else one_by_one


class _Groups:
    """The groups of one problem, as a function of points in columns."""

    def __init__(self, number: int) -> None:
        self.description = d = _load(number)
        self.constraints = np.array(getattr(d, "congrps", ()), int)
        groups = range(len(d.objgrps) + len(self.constraints))
        sample = np.random.default_rng(0).uniform(d.xlower, d.xupper, (d.n, 7))

        self.constants = np.array([np.ravel(_entry(d, "gconst", g, 0)) for g in groups], float)
        self.scales = np.array([[_entry(d, "gscale", g, 1) or 1] for g in groups], float)
        self.linear = np.zeros((len(groups), d.n))
        if hasattr(d, "A"):
            self.linear[: d.A.shape[0], : d.A.shape[1]] = d.A.toarray()

        self.elements = []
        for index, name in enumerate(getattr(d, "elftype", ())):
            rows = np.array(d.elvar[index], int)[:, None]
            self.elements.append((rows, _for_batches(self._function(name, index), sample[rows])))
        self.weights = np.zeros((len(groups), len(self.elements)))
        for g in groups:
            members = np.array(_entry(d, "grelt", g, ()), int)
            np.add.at(self.weights[g], members, np.array(_entry(d, "grelw", g, 1), float))

        names = {g: _entry(d, "grftype", g, "TRIVIAL") for g in groups}
        self.outer = {
            g: _for_batches(self._function(name, g), self._inner(sample)[g])
            for g, name in names.items()
            if name != "TRIVIAL"
        }

    def _function(self, name: str, index: int) -> Callable:
        function = getattr(self.description, name)
        return lambda argument: function(self.description, 1, argument, index)

    def _inner(self, columns: np.ndarray) -> np.ndarray:
        values = np.empty((len(self.elements), columns.shape[1]))
        for index, (rows, function) in enumerate(self.elements):
            values[index] = function(columns[rows])
        return self.linear @ columns - self.constants + self.weights @ values

    def __call__(self, columns: np.ndarray) -> np.ndarray:
        values = self._inner(columns)
        for group, function in self.outer.items():
            values[group] = function(values[group])
        return values / self.scales


_groups = cache(_Groups)  # they do not pickle, so a problem holds its number and looks them up


class HockSchittkowski(Benchmark):
    """One problem, by its number in the collection."""

    def __init__(self, number: int) -> None:
        groups = _groups(number)
        d, rows = groups.description, groups.constraints
        super().__init__(f"hs{number}", d.xlower.ravel(), d.xupper.ravel(), OPTIMA[number])
        self.number = number
        lower, upper = (np.ravel(getattr(d, side, ())) for side in ("clower", "cupper"))
        equal = lower == upper
        above, below = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
        self.equalities = rows[equal], lower[equal]
        self.floors, self.ceilings = (rows[above], lower[above]), (rows[below], upper[below])
        self.n_eq_constr, self.n_ieq_constr = int(equal.sum()), int(above.sum() + below.sum())

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        groups = _groups(self.number)
        with np.errstate(all="ignore"):
            values = groups(X.T).T

        def excess(rows: np.ndarray, limits: np.ndarray) -> np.ndarray:
            return values[:, rows] - limits

        out["F"] = values[:, groups.description.objgrps].sum(axis=1)
        if self.n_ieq_constr:
            out["G"] = np.hstack([-excess(*self.floors), excess(*self.ceilings)])
        if self.n_eq_constr:
            out["H"] = excess(*self.equalities)
