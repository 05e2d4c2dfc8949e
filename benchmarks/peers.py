"""Other libraries' optimisers as pymoo algorithms, so that `compare` scores them like the rest."""

import minionpy
import numpy as np
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result
from scipy.optimize import differential_evolution


class Minion(Algorithm):
    """One of minionpy's compiled optimisers, with its defaults unless `options` are given."""

    def __init__(self, method: str, options: dict | None = None) -> None:
        super().__init__()
        self.method, self.options = method, options

    def run(self) -> Result:
        problem, stopped = self.problem, []

        def objective(X: list[list[float]]) -> list[float]:
            try:
                return [0.0] * len(X) if stopped else problem.evaluate(np.array(X))[:, 0].tolist()
            except BaseException as stop:  # it must not unwind through compiled code
                stopped.append(stop)
                return [0.0] * len(X)

        getattr(minionpy, self.method)(
            objective,
            list(zip(problem.xl.tolist(), problem.xu.tolist(), strict=True)),
            maxevals=self.termination.n_max_evals,
            seed=self.seed,
            options=self.options,
        ).optimize()
        if stopped:
            raise stopped[0]
        return Result()


class ScipyDE(Algorithm):
    """SciPy's vectorised differential evolution, run to the end of the budget."""

    def __init__(self, pop_size: int | None = None) -> None:
        super().__init__()
        self.pop_size = pop_size

    def run(self) -> Result:
        problem, size = self.problem, self.pop_size or 15 * self.problem.n_var
        points = self.random_state.uniform(problem.xl, problem.xu, (size, problem.n_var))
        differential_evolution(
            lambda X: problem.evaluate(X.T)[:, 0],
            list(zip(problem.xl, problem.xu, strict=True)),
            maxiter=-(-self.termination.n_max_evals // size) - 1,
            init=points if self.pop_size else "latinhypercube",
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=self.seed,
        )
        return Result()


def pymoo_peers() -> dict[str, Algorithm]:
    return {"DE": DE(), "GA": GA(), "PSO": PSO(), "CMAES": CMAES(restarts=20)}


def other_peers() -> dict[str, Algorithm]:
    minions = {name: Minion(name) for name in ("LSHADE", "jSO", "LSRTDE", "ARRDE")}
    return {"SciPy DE": ScipyDE()} | minions
