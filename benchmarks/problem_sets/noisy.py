"""BBOB functions under the noise models of `bbob-noisy`, and under plain additive noise.

COCO's own noise cannot be seeded and hides the true value, so it is added here to ioh's functions.
"""

from collections.abc import Callable

import numpy as np
from pymoo.core.problem import Problem

from pymoo_sns.problems import BBOB
from pymoo_sns.problems.base import Benchmark

Noise = Callable[[np.random.Generator, np.ndarray, int], np.ndarray]


def gaussian(rng: np.random.Generator, error: np.ndarray, n_var: int) -> np.ndarray:
    """COCO's severe Gaussian noise: a log-normal factor."""
    return error * rng.lognormal(size=len(error))


def uniform(rng: np.random.Generator, error: np.ndarray, n_var: int) -> np.ndarray:
    """COCO's moderate uniform noise, which grows as the error falls."""
    first, second = rng.random((2, len(error)))
    power = 0.01 * (0.49 + 1 / n_var) * second
    return error * first**0.01 * np.maximum(1, (1e9 / (error + 1e-99)) ** power)


def cauchy(rng: np.random.Generator, error: np.ndarray, n_var: int) -> np.ndarray:
    """COCO's severe Cauchy noise: a fifth of the values are outliers, to either side."""
    outliers = (rng.random(len(error)) < 0.2) * rng.standard_cauchy(len(error))
    return error + np.maximum(0, 1000 + outliers)


def additive(rng: np.random.Generator, error: np.ndarray, n_var: int) -> np.ndarray:
    """A measurement's error, which unlike COCO's Gaussian noise stays at the optimum."""
    return error + rng.normal(size=len(error))


FUNCTIONS: dict[Noise, tuple[int, ...]] = {
    gaussian: (1, 7, 14, 17),
    uniform: (8, 10, 19),
    cauchy: (1, 8, 17),
    additive: (1, 8, 10, 14, 21),
}


class Noisy(Benchmark):
    """A function whose evaluations are noisy. `truth` is the same without the noise."""

    def __init__(self, truth: Benchmark, noise: Noise, seed: int = 0) -> None:
        label = f"{truth.name()}-{noise.__name__}"
        super().__init__(label, truth.xl, truth.xu, truth.f_opt, truth.x_opt)
        self.truth, self.noise = truth, noise
        self.rng = np.random.default_rng(seed).spawn(1)[0]  # not the stream of a run of that seed

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        self.truth._evaluate(X, out)
        error = np.maximum(out["F"] - self.f_opt, 0)
        out["F"] = self.f_opt + self.noise(self.rng, error, self.n_var)


def noisy(n_var: int = 10, instance: int = 1) -> dict[str, Problem]:
    problems = (
        Noisy(BBOB(function, n_var, instance=instance), noise)
        for noise, functions in FUNCTIONS.items()
        for function in functions
    )
    return {problem.name(): problem for problem in problems}
