"""Problems of COCO's suites, through the package coco-experiment."""

import os
import tempfile
from functools import cache
from pathlib import Path

import cocoex
import numpy as np

from pymoo_sns.problems.base import Benchmark


@cache
def _compiled(suite: str, function: int, n_var: int, instance: int) -> cocoex.Problem:
    """It does not pickle, so a problem holds these arguments and looks it up."""
    options = f"dimensions: {n_var} function_indices: {function}"
    return cocoex.Suite(suite, f"instances: {instance}", options).get_problem(0)


def _best_point(compiled: cocoex.Problem) -> np.ndarray:
    """COCO tells it only by writing a file in the working directory."""
    home = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            compiled._best_parameter("print")
            return np.loadtxt(next(Path(folder).iterdir()))
        finally:
            os.chdir(home)


class Coco(Benchmark):
    """A function of a suite. Integer variables come first, and are rounded by the function."""

    def __init__(self, suite: str, function: int, n_var: int, instance: int = 1) -> None:
        self.key = (suite, function, n_var, instance)
        compiled = _compiled(*self.key)
        best = _best_point(compiled)
        bounds = compiled.lower_bounds, compiled.upper_bounds
        super().__init__(f"{suite}-f{function}", *bounds, float(compiled(best)), best)
        self.n_ieq_constr = compiled.number_of_constraints
        self.n_integers = compiled.number_of_integer_variables

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        compiled = _compiled(*self.key)
        out["F"] = np.array([compiled(x) for x in X])
        if self.n_ieq_constr:
            out["G"] = np.array([np.array(compiled.constraint(x)) for x in X])
