"""minionpy's compiled optimisers: ARRDE, LSRTDE, RDEX, RCMAES and others."""

import minionpy
import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result

from pymoo_sns.hosting.variables import Variables

LEAST_BUDGET = 100  # a variable; LSRTDE and RDEX crash on about one population's worth
WORST = 1e100  # in place of NaN, which they cannot rank


class Minion(Algorithm):
    """One of them, with its defaults unless `options` are given. If it ends early, it restarts.

    It works in the problem's own box, for which its tolerances are meant, and rounds integers.
    """

    def __init__(self, method: str, options: dict | None = None) -> None:
        super().__init__()
        self.method, self.options = method, options

    def run(self) -> Result:
        variables = Variables(self.problem)
        space, left, stopped = variables.space, self.termination.n_max_evals, []

        def objective(X: list[list[float]]) -> list[float]:
            nonlocal left
            left -= len(X)
            try:
                if not stopped:
                    F = self.problem.evaluate(variables.points(space.clip(np.array(X))))
                    return np.fmin(F[:, 0], WORST).tolist()
            except BaseException as stop:  # it must not unwind through compiled code
                stopped.append(stop)
            return [0.0] * len(X)

        while left > 0 and not stopped:
            getattr(minionpy, self.method)(
                objective,
                list(zip(space.lb.tolist(), space.ub.tolist(), strict=True)),
                maxevals=max(left, LEAST_BUDGET * len(space.lb)),
                callback=lambda _: bool(stopped),
                seed=int(self.random_state.integers(2**31)),
                options=self.options,
            ).optimize()
        if stopped:
            raise stopped[0]
        return Result()


def minions(*methods: str) -> dict[str, Algorithm]:
    return {method: Minion(method) for method in methods}
