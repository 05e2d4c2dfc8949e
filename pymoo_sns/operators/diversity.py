"""The population diversity measures of Yu's thesis (2019), for any pymoo algorithm."""

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback

from pymoo_sns.hosting.variables import positions
from pymoo_sns.search.checks import check_choice
from pymoo_sns.search.diversity import group_diversity, relative_diversity

MEASURES = ("absolute", "relative")


def population_diversity(X: ArrayLike, *, measure: str = "absolute") -> float:
    """How far apart the rows of `X` lie.

    Args:
        X: Positions, shape (n, variables).
        measure: "absolute" is Eq. 5.8, in the units of `X`. "relative" is Eq. 3.15, from 0 to 1.
    """
    check_choice("measure", measure, MEASURES)
    points = np.asarray(X, dtype=float)
    if points.ndim != 2 or points.size == 0:
        raise ValueError(f"X must have shape (n, variables), not {points.shape}")
    if measure == "relative":
        return relative_diversity(points)
    return float(group_diversity(points - points.mean(axis=0), np.zeros(len(points), int))[0])


class DiversityCallback(Callback):
    """Records each generation in the lists `data["n_eval"]`, `["absolute"]` and `["relative"]`."""

    def __init__(self) -> None:
        super().__init__()
        self.data: dict[str, list[float]] = {name: [] for name in ("n_eval", *MEASURES)}

    def _update(self, algorithm: Algorithm) -> None:  # CallbackCollection skips `notify`
        X = positions(algorithm.problem, algorithm.pop)
        self.data["n_eval"].append(algorithm.evaluator.n_eval)
        for measure in MEASURES:
            self.data[measure].append(population_diversity(X, measure=measure))
