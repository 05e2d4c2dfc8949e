"""Noisy functions, scored by the true value of the answer that an entrant returns."""

import pandas as pd
from harness.track import Named, Track, per_variable
from peers.cma_es import LargePopulation, Lra
from problem_sets.noisy import Noise, Noisy, noisy
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result
from pymoo.optimize import minimize

from pymoo_sns import AdaptiveSNS


class UnderNoise(Algorithm):
    """Runs an algorithm on a noisy copy of the problem, and evaluates only its answer for real.

    `compare` scores the best evaluation that it sees, which under noise would be the luckiest.
    """

    def __init__(self, algorithm: Algorithm, noise: Noise, budget: int) -> None:
        super().__init__()
        self.algorithm, self.noise, self.budget = algorithm, noise, budget

    def run(self) -> Result:
        problem = Noisy(self.problem, self.noise, self.seed)
        result = minimize(problem, self.algorithm, ("n_eval", self.budget), seed=self.seed)
        if problem.spent > self.budget:
            raise RuntimeError(f"it spent {problem.spent} evaluations of {self.budget}")
        self.problem.evaluate(result.X[None])
        return result


class NoiseTrack(Track):
    def run_problem(self, entrants: Named, name: str, problem: Noisy, seeds: range) -> pd.DataFrame:
        budget = self.n_eval(problem)
        wrapped = {k: UnderNoise(entrant, problem.noise, budget) for k, entrant in entrants.items()}
        return super().run_problem(wrapped, name, problem.truth, seeds)


TRACKS = [
    NoiseTrack(
        name="noise",
        problems=noisy,
        budget=per_variable(1000),
        ours=lambda: {
            "AdaptiveSNS(noisy=True)": AdaptiveSNS(noisy=True),
            "AdaptiveSNS": AdaptiveSNS(),
        },
        peers=lambda: {
            "LRA-CMA-ES": Lra(),
            "pycma, 100 members": LargePopulation(10),
            "pycma, 30 members": LargePopulation(3),
        },
        libraries=("ioh", "cma", "cmaes"),
    )
]
