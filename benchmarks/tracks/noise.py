"""Noisy functions, scored by the true value of the answer that an entrant returns."""

import numpy as np
import pandas as pd
from harness.track import Track, per_variable
from peers.cma_es import LargePopulation, Lra
from problem_sets.noisy import Noisy, noisy

from pymoo_sns import AdaptiveSNS, Comparison


class NoiseTrack(Track):
    def options(self, problem: Noisy) -> dict:
        return {}  # a lucky sample must not end a run

    def figures(self, result: Comparison, problem: Noisy) -> pd.DataFrame:
        def true_error(answer: np.ndarray | None) -> float:
            if answer is None:
                return np.inf
            error = problem.truth.evaluate(np.ravel(answer)).item() - problem.f_opt
            return error if error > self.precision else 0.0

        return result.runs["returned"].map(true_error).to_frame("error")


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
            "pycma, 100 members": LargePopulation(100),
            "pycma, 30 members": LargePopulation(30),
        },
        runs=3,
        libraries=("ioh", "cma", "cmaes"),
    )
]
