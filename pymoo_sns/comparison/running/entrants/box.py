"""A run's problem as a function on the unit box, for optimisers that know nothing of pymoo."""

import numpy as np

from pymoo_sns.comparison.running.entrants.base import Run
from pymoo_sns.comparison.running.tasks.pymoo_problem import evaluate
from pymoo_sns.comparison.running.tasks.recorder import RunOver
from pymoo_sns.hosting.judging import output_keys
from pymoo_sns.hosting.variables import Variables
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes

PENALTY = 1e6  # for each unit of violation


class UnitBox:
    """Takes rows from 0 to 1, of shape (n, dim) or (dim,), and evaluates valid points.

    Rows are clipped to the box. An integer has a cell for each level, and a choice a coordinate for
    each option. No evaluation past the budget is made: the run ends instead.

    Attributes:
        dim: The number of coordinates.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._variables = Variables(run.problem)
        self.dim = len(self._variables.space.free)

    def points(self, U: Array) -> Array:
        """The points in the problem's own form, as `run.returned` takes them."""
        space = self._variables.space
        return self._variables.points(space.clip(space.from_unit(np.atleast_2d(U))))

    def outcomes(self, U: Array) -> Outcomes:
        """Objectives, inequalities and equalities, a row for each point, at one evaluation each."""
        out = self._evaluate(U)
        return Outcomes(out["F"], out["G"], out["H"])

    def values(self, U: Array) -> Array:
        """One number a point: its value plus a penalty for violation, or inf if it is unusable."""
        keys = output_keys(self._evaluate(U))
        return keys.imag + PENALTY * keys.real

    def _evaluate(self, U: Array) -> dict[str, Array]:
        X, left = self.points(U), self._run.left
        out = evaluate(self._run.problem, X[:left])
        if len(X) > left:
            raise RunOver
        return out
