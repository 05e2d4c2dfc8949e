"""Refusing problems of order, as a search in a box would repeat some items and drop others."""

import numpy as np
from pymoo.core.population import Population
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from pymoo_sns.hosting.options import Configured
from pymoo_sns.hosting.variables import Variables
from pymoo_sns.search.arrays import Array

PYMOO_PROBLEMS = ("TravelingSalesman", "FlowshopScheduling")  # by name, as they import Matplotlib
CONVINCING = 20  # entries in a sample of permutations; a smaller one may be so by chance
N_PROBES = 8


def _are_permutations(values: Array) -> bool:
    """Whether every row is an order of the same run of whole numbers."""
    items = np.rint(values[0].min()) + np.arange(values.shape[1])
    return bool((np.sort(values, axis=1) == items).all())


def _asks_for_permutations(
    algorithm: Configured, variables: Variables, sample: Array | None
) -> bool:
    kind = type(algorithm.problem)
    stock = kind.__module__.startswith("pymoo.") and kind.__name__ in PYMOO_PROBLEMS
    if stock or isinstance(algorithm.sampling, PermutationRandomSampling):
        return True
    if sample is None or sample.size < CONVINCING or len(variables.low) < 3:
        return False
    return _are_permutations(sample) and bool((sample != sample[0]).any())


def _repair_makes_permutations(algorithm: Configured, variables: Variables) -> bool:
    if algorithm.repair is None:
        return False
    rng = np.random.default_rng(0)  # not the run's, whose stream must stay as it is
    probes = Population.new(X=variables.points(variables.space.uniform(rng, N_PROBES)))
    try:
        repaired = algorithm.repair(
            algorithm.problem, probes, random_state=rng, algorithm=algorithm
        )
    except (IndexError, ValueError):  # it takes for granted that it is given permutations
        return False
    return _are_permutations(variables.values(repaired.get("X")))


def refuse_permutations(algorithm: Configured, variables: Variables, sample: Array | None) -> None:
    """`sample` has the values of the points that the option `sampling` gave, if any."""
    if _asks_for_permutations(algorithm, variables, sample) and not _repair_makes_permutations(
        algorithm, variables
    ):
        raise ValueError(
            f"the problem or its sampling calls for permutations, which {type(algorithm).__name__} "
            "does not keep valid. Use random keys: give the problem real variables from 0 to 1, "
            "and evaluate the order np.argsort(x)"
        )
