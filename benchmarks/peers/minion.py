"""minionpy's compiled optimisers: ARRDE, LSRTDE, RDEX, RCMAES and others."""

import minionpy
import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result

from peers.box import Box

LEAST_BUDGET = 100  # a variable; LSRTDE and RDEX crash on about one population's worth


class Minion(Algorithm):
    """One of them, with its defaults unless `options` are given. If it ends early, it restarts."""

    def __init__(self, method: str, options: dict | None = None) -> None:
        super().__init__()
        self.method, self.options = method, options

    def run(self) -> Result:
        box, budget, stopped = Box(self.problem), self.termination.n_max_evals, []

        def objective(X: list[list[float]]) -> list[float]:
            try:
                return [0.0] * len(X) if stopped else box.values(np.array(X)).tolist()
            except BaseException as stop:  # it must not unwind through compiled code
                stopped.append(stop)
                return [0.0] * len(X)

        while box.spent < budget and not stopped:
            getattr(minionpy, self.method)(
                objective,
                list(zip(box.lower.tolist(), box.upper.tolist(), strict=True)),
                maxevals=max(budget - box.spent, LEAST_BUDGET * len(box.lower)),
                callback=lambda _: bool(stopped),
                seed=int(self.random_state.integers(2**31)),
                options=self.options,
            ).optimize()
        if stopped:
            raise stopped[0]
        return Result()


def minions(*methods: str) -> dict[str, Algorithm]:
    return {method: Minion(method) for method in methods}
