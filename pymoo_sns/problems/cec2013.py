"""CEC 2013's real-parameter functions, through pygmo."""

from functools import lru_cache
from typing import Any

import numpy as np

from pymoo_sns.problems.libraries import LOCK, Facts, library
from pymoo_sns.search.arrays import Array

REACH = 100.0
OPTIMA = (*range(-1400, 0, 100), *range(100, 1500, 100))


@lru_cache(maxsize=128)
def _compiled(function: int, n_var: int) -> Any:
    pygmo = library("pygmo")
    return pygmo.problem(pygmo.cec2013(function, n_var))


def _shift(n_var: int) -> Array:
    """Every function's optimum. pygmo does not tell it, but it is the centre of F1, a sphere."""
    steps = REACH * np.eye(n_var)
    return (evaluate(1, -steps) - evaluate(1, steps)) / (4 * REACH)


def facts(function: int, n_var: int) -> Facts:
    return Facts([-REACH] * n_var, [REACH] * n_var, float(OPTIMA[function - 1]), _shift(n_var))


def evaluate(function: int, X: Array) -> Array:
    compiled = _compiled(function, X.shape[1])
    with LOCK:
        return np.array([compiled.fitness(x)[0] for x in X.astype(float)])
