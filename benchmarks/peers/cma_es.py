"""Kinds of CMA-ES, from pycma and cmaes. `compare` ends each when its budget is spent."""

import itertools
import warnings

import cma
import cmaes
import numpy as np
from cma.restricted_gaussian_sampler import GaussVkDSampler

from pymoo_sns import Entrant, UnitBox
from pymoo_sns.hosting.variables import Variables

STEP = 0.2  # of the box
WORST = 1e100  # in place of an infinite value, with which pycma cannot work
RESTARTS = 20  # more than any budget here allows

warnings.filterwarnings("ignore", module=r"cma\.")


def _start(box: UnitBox, rng: np.random.Generator) -> np.ndarray:
    return rng.uniform(0.1, 0.9, box.dim)


def _options(rng: np.random.Generator) -> dict:
    return {"bounds": [0, 1], "seed": int(rng.integers(1, 2**31)), "verbose": -9, "verb_log": 0}


def _generation(strategy: cma.CMAEvolutionStrategy, box: UnitBox) -> None:
    U = strategy.ask()
    strategy.tell(U, np.minimum(box.values(U), WORST).tolist())


class Pycma(Entrant):
    """pycma, restarted with twice the population each time (IPOP).

    Args:
        vkd: Use VkD-CMA-ES, whose covariance is a diagonal and a few directions.
    """

    def __init__(self, vkd: bool = False) -> None:
        self.vkd = vkd

    def solve(self, run) -> None:
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        kind = GaussVkDSampler.extend_cma_options() if self.vkd else {}
        while True:
            options = _options(rng) | kind
            strategy = cma.CMAEvolutionStrategy(_start(box, rng), STEP, options)
            while not strategy.stop():
                _generation(strategy, box)
            kind["popsize"] = 2 * strategy.popsize


class LqCma(Entrant):
    """lq-CMA-ES, which ranks most candidates by a quadratic model; with restarts."""

    def solve(self, run) -> None:
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        cma.fmin_lq_surr2(
            lambda u: box.values(u).item(),
            lambda: _start(box, rng),
            STEP,
            _options(rng),
            restarts=RESTARTS,
        )


class LargePopulation(Entrant):
    """pycma with enough members to average noise out. Its answer is its mean."""

    def __init__(self, members: int) -> None:
        self.members = members

    def solve(self, run) -> None:
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        options = _options(rng) | {"popsize": self.members}
        strategy = cma.CMAEvolutionStrategy(_start(box, rng), STEP, options)
        while True:
            _generation(strategy, box)
            run.returned = box.points(strategy.result.xfavorite)


class Lra(Entrant):
    """LRA-CMA-ES, which lowers its learning rates under noise. Its answer is its mean."""

    def solve(self, run) -> None:
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        bounds = np.tile([0.0, 1.0], (box.dim, 1))
        strategy = cmaes.CMA(_start(box, rng), STEP, bounds, seed=run.seed, lr_adapt=True)
        while not strategy.should_stop():
            U = [strategy.ask() for _ in range(strategy.population_size)]
            strategy.tell(list(zip(U, box.values(U), strict=True)))
            run.returned = box.points(strategy.mean)


class WithMargin(Entrant):
    """CMA-ES with a margin, which keeps integers from freezing; with IPOP restarts."""

    def solve(self, run) -> None:
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        space = Variables(run.problem).space
        cell = space.step / space.width
        bounds = np.column_stack([cell / 2, 1 - cell / 2])  # the outermost levels
        size = None
        for seed in itertools.count(1000 * run.seed):
            start = np.clip(_start(box, rng), *bounds.T)
            strategy = cmaes.CMAwM(start, STEP, bounds, cell, seed=seed, population_size=size)
            while not strategy.should_stop():
                pairs = [strategy.ask() for _ in range(strategy.population_size)]
                rounded, raw = zip(*pairs, strict=True)
                strategy.tell(list(zip(raw, box.values(rounded), strict=True)))
            size = 2 * strategy.population_size
