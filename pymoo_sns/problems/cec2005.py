"""CEC 2005's functions, through optproblems.

optproblems draws noise from Python's global generator, even while it builds F12, F24 and F25. So
only noiseless functions are taken from it, and the caller brings the noise.
"""

import copy
import random
from functools import lru_cache
from typing import Any

import numpy as np

from pymoo_sns.problems.libraries import Facts, library
from pymoo_sns.search.arrays import Array

# Noise multiplies by 1 + strength * |N(0, 1)|: the whole error, or the last component of ten.
NOISE = {4: 0.4, 17: 0.2, 24: 0.1, 25: 0.1}
NOISELESS_TWIN = {4: 2, 17: 16}
NOISY_COMPONENT = (24, 25)
# F7 and F25 have no bounds, and their runs start in a range that does not hold the optimum.
START_RANGE = {7: (0.0, 600.0), 25: (2.0, 5.0)}
F7_REACH = 600.0
F24_REACH = 5.0
COMPONENT_HEIGHT = 2000.0  # the report's C


@lru_cache(maxsize=128)
def _noiseless(function: int, n_var: int) -> Any:
    kind = getattr(library("optproblems.cec2005"), f"F{NOISELESS_TWIN.get(function, function)}")
    if function == 12:  # it draws matrices, and then replaces them with the competition's
        return kind(n_var, rand_gen=random.Random(0))
    return kind(n_var)


@lru_cache(maxsize=4)
def _noiseless_f24(n_var: int) -> Any:
    """The composition of F24 and F25, with a plain sphere as its last component."""
    f24, basic = library("optproblems.cec2005.f24"), library("optproblems.continuous")
    components = [
        basic.WeierstrassFunction(),
        f24.generalized_schaffer6,
        f24.f8f2,
        basic.ackley,
        basic.RastriginFunction(),
        basic.griewank,
        f24.non_continuous_generalized_schaffer6,
        f24.NonContinuousRastriginFunction(),
        basic.EllipsoidFunction(),
        basic.sphere,
    ]
    data = f24.F24
    matrices = getattr(data, f"matrices{n_var}D")
    layout = (matrices, data.sigmas, data.lambdas, data.biases, data.offsets)
    return f24.HybridCompositionFunction(n_var, components, *layout, COMPONENT_HEIGHT)


def facts(function: int, n_var: int) -> Facts:
    if function in NOISY_COMPONENT:
        data = library("optproblems.cec2005").F24
        x_opt = np.array(data.offsets[0][:n_var])
        return Facts([-F24_REACH] * n_var, [F24_REACH] * n_var, data.bias, x_opt)
    problem = _noiseless(function, n_var)
    x_opt = np.array(problem.get_optimal_solutions()[0].phenome)
    if function == 7:
        return Facts([-F7_REACH] * n_var, [F7_REACH] * n_var, problem.bias, x_opt)
    return Facts(problem.min_bounds, problem.max_bounds, problem.bias, x_opt)


def value(function: int, x: Array, normal: float = 0.0) -> float:
    """The value at one point. `normal` is a noisy function's draw from N(0, 1)."""
    factor = 1 + NOISE.get(function, 0.0) * abs(normal)
    if function in NOISY_COMPONENT:
        composition = copy.copy(_noiseless_f24(len(x)))
        *others, sphere = composition.basic_functions
        composition.basic_functions = [*others, lambda z: factor * sphere(z)]
        return composition(x.tolist()) + library("optproblems.cec2005").F24.bias
    problem = _noiseless(function, len(x))
    noiseless = problem.objective_function(x.tolist())
    return noiseless + (factor - 1) * (noiseless - problem.bias)
