"""Problems of integers and of bits."""

from functools import cache

import ioh
import numpy as np
from pymoo.core.problem import Problem
from pymoo.problems.single.knapsack import Knapsack, create_random_knapsack_problem

from problem_sets.coco import Coco
from problem_sets.mixed import Mixed

PBO_FUNCTIONS = (*range(1, 18), 19, 20, 21, 23)  # those whose optimum ioh states rightly


def bbob_mixint(n_var: int = 10, instance: int = 1) -> dict[str, Problem]:
    """Four fifths of the variables are integers of 2, 4, 8 and 16 levels."""
    problems = {}
    for function in range(1, 25):
        inner = Coco("bbob-mixint", function, n_var, instance)
        integers = {i: np.arange(inner.xl[i], inner.xu[i] + 1) for i in range(inner.n_integers)}
        problems[inner.name()] = Mixed(inner.name(), inner, integers, {})
    return problems


@cache
def _pbo(function: int, instance: int, n_var: int) -> ioh.problem.PBO:
    return ioh.get_problem(function, instance, n_var, ioh.ProblemClass.PBO)


class PBO(Problem):
    """One of ioh's pseudo-Boolean functions, negated. From instance 2 on, its bits are masked."""

    def __init__(self, function: int, n_var: int, instance: int) -> None:
        super().__init__(n_var=n_var, xl=0, xu=1, vtype=bool)
        self.key = (function, instance, n_var)

    def _calc_pareto_front(self, *args, **kwargs) -> np.ndarray:
        return np.array([-_pbo(*self.key).optimum.y])

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        out["F"] = -np.array(_pbo(*self.key)(X.astype(int).tolist()))


def pbo(n_var: int = 64, instance: int = 2) -> dict[str, Problem]:
    return {f"pbo-f{function}": PBO(function, n_var, instance) for function in PBO_FUNCTIONS}


class SolvedKnapsack(Knapsack):
    """pymoo's random knapsack, with its exact optimum by dynamic programming."""

    def __init__(self, n_items: int, seed: int) -> None:
        drawn = create_random_knapsack_problem(n_items, seed=seed)
        super().__init__(n_items, drawn.W, drawn.P, drawn.C)

    def _calc_pareto_front(self, *args, **kwargs) -> np.ndarray:
        best = np.zeros(self.C + 1)  # the greatest profit within each capacity
        for weight, profit in zip(self.W, self.P, strict=True):
            best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
        return -best[-1:]


def knapsacks() -> dict[str, Problem]:
    """The first is the one that pymoo makes by default."""
    return {f"knapsack-{seed}": SolvedKnapsack(100, seed) for seed in (1, 2, 3)}
