"""A problem as the peers see it: one objective in a box, with integers and choices rounded."""

import numpy as np
from pymoo.core.problem import Problem

from pymoo_sns.hosting.variables import Variables


class Box:
    """The bounds `lower` and `upper`, in which each integer has a cell of width 1."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.variables = problem, Variables(problem)
        self.lower, self.upper = self.variables.space.lb, self.variables.space.ub
        self.spent = 0

    def from_unit(self, U) -> np.ndarray:
        return self.lower + np.atleast_2d(U) * (self.upper - self.lower)

    def points(self, X) -> np.ndarray:
        """What the problem evaluates for these rows."""
        return self.variables.points(np.clip(X, self.lower, self.upper))

    def values(self, X) -> np.ndarray:
        """The objective for each row. NaN, which the peers cannot rank, counts as the worst."""
        self.spent += len(X)
        F = self.problem.evaluate(self.points(X))[:, 0]
        return np.fmin(F, 1e100)

    def unit_values(self, U) -> np.ndarray:
        return self.values(self.from_unit(U))
