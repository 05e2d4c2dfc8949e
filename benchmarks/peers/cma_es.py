"""Kinds of CMA-ES, from pycma and cmaes. All work in the unit box, from random starts."""

import warnings

import cma
import cmaes
import numpy as np
from cma.restricted_gaussian_sampler import GaussVkDSampler
from pymoo.core.algorithm import Algorithm
from pymoo.core.result import Result

from peers.box import Box

STEP = 0.2  # of the box, as in the authors' runs on BBOB
RESTARTS = 20  # more than any budget here allows


class _Strategy(Algorithm):
    def start(self, box: Box) -> np.ndarray:
        return self.random_state.uniform(0.1, 0.9, len(box.lower))

    def pycma_options(self) -> dict:
        seed = int(self.random_state.integers(1, 2**31))
        return {"bounds": [0, 1], "seed": seed, "verbose": -9, "verb_log": 0}

    def search(self, box: Box, budget: int) -> np.ndarray | None:
        """Spend the budget. A kind that is meant for noise returns its final mean."""
        raise NotImplementedError

    def run(self) -> Result:
        box, result = Box(self.problem), Result()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mean = self.search(box, self.termination.n_max_evals)
        result.X = None if mean is None else box.points(box.from_unit(mean))[0]
        return result


class Pycma(_Strategy):
    """pycma's default, restarted with twice the population each time (IPOP)."""

    def search(self, box: Box, budget: int) -> None:
        options = self.pycma_options()
        while box.spent < budget:
            strategy = cma.CMAEvolutionStrategy(self.start(box), STEP, options)
            while not strategy.stop() and box.spent < budget:
                U = strategy.ask()
                strategy.tell(U, box.unit_values(U).tolist())
            options = self.pycma_options() | {"popsize": 2 * strategy.popsize}


class VkD(Pycma):
    """VkD-CMA-ES, whose covariance is a diagonal and a few directions."""

    def pycma_options(self) -> dict:
        return GaussVkDSampler.extend_cma_options(super().pycma_options())


class LqCma(_Strategy):
    """lq-CMA-ES, which ranks most candidates by a quadratic model; with restarts."""

    def search(self, box: Box, budget: int) -> None:
        cma.fmin_lq_surr2(
            lambda u: box.unit_values(u)[0],
            lambda: self.start(box),
            STEP,
            self.pycma_options() | {"maxfevals": budget},
            restarts=RESTARTS,
        )


class LargePopulation(_Strategy):
    """pycma with a population that is large enough to average noise out."""

    def __init__(self, per_variable: int) -> None:
        super().__init__()
        self.per_variable = per_variable

    def search(self, box: Box, budget: int) -> np.ndarray:
        options = self.pycma_options() | {"popsize": self.per_variable * len(box.lower)}
        strategy = cma.CMAEvolutionStrategy(self.start(box), STEP, options)
        while box.spent + strategy.popsize <= budget:
            U = strategy.ask()
            strategy.tell(U, box.unit_values(U).tolist())
        return strategy.result.xfavorite


class Lra(_Strategy):
    """LRA-CMA-ES, which lowers its learning rates under noise."""

    def search(self, box: Box, budget: int) -> np.ndarray:
        bounds = np.tile([0.0, 1.0], (len(box.lower), 1))
        strategy = cmaes.CMA(self.start(box), STEP, bounds, seed=self.seed, lr_adapt=True)
        while box.spent + strategy.population_size <= budget and not strategy.should_stop():
            U = [strategy.ask() for _ in range(strategy.population_size)]
            strategy.tell(list(zip(U, box.unit_values(U), strict=True)))
        return strategy.mean


class WithMargin(_Strategy):
    """CMA-ES with a margin, which keeps integers from freezing; with IPOP restarts."""

    def search(self, box: Box, budget: int) -> None:
        width, step = box.upper - box.lower, box.variables.space.step
        bounds = np.column_stack([step / 2 / width, 1 - step / 2 / width])  # the outer levels
        size = None
        while box.spent < budget:
            seed = int(self.random_state.integers(2**31))
            start = np.clip(self.start(box), *bounds.T)
            strategy = cmaes.CMAwM(
                start, STEP, bounds, step / width, seed=seed, population_size=size
            )
            while not strategy.should_stop() and box.spent < budget:
                rounded, raw = zip(
                    *(strategy.ask() for _ in range(strategy.population_size)), strict=True
                )
                strategy.tell(list(zip(raw, box.unit_values(rounded), strict=True)))
            size = 2 * strategy.population_size
