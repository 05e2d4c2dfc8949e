"""Integers and bits."""

import pandas as pd
from harness import standings
from harness.track import Track, per_variable
from peers.cma_es import WithMargin
from peers.minion import minions
from problem_sets.discrete import bbob_mixint, knapsacks, pbo
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling


def binary_ga() -> dict:
    """The operators of pymoo's example for the knapsack."""
    operators = {"crossover": TwoPointCrossover(), "mutation": BitflipMutation()}
    return {"binary GA": GA(pop_size=50, sampling=BinaryRandomSampling(), **operators)}


class KnapsackTrack(Track):
    def tables(self, runs: pd.DataFrame, field: standings.Field) -> list[pd.DataFrame | str]:
        gaps = (100 * standings.medians(runs).T).round(2).add_prefix("% short on ")
        return [standings.by_error(runs, field, self.solved_at).join(gaps)]


TRACKS = [
    Track(
        name="mixint",
        problems=bbob_mixint,
        budget=per_variable(1000),
        peers=lambda: minions("ARRDE", "RDEX") | {"CMA-ES with margin": WithMargin()},
        runs=3,
        libraries=("coco-experiment", "minionpy", "cmaes"),
    ),
    KnapsackTrack(
        name="knapsack", problems=knapsacks, budget=8000, peers=binary_ga, unit=abs, solved_at=0.01
    ),
    Track(
        name="pbo",
        problems=pbo,
        budget=8000,
        peers=lambda: binary_ga() | minions("ARRDE"),
        fewer_runs={"binary GA": 3},
        libraries=("ioh", "minionpy"),
    ),
]
