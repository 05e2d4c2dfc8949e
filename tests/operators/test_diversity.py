import numpy as np
import pytest
from helpers import Logged, Mixed
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

from pymoo_sns import (
    MDBSO,
    DiversityCallback,
    population_diversity,
)


def test_diversity_by_hand():
    corners = [[0, 0], [6, 0], [0, 8], [6, 8]]
    assert population_diversity(corners) == pytest.approx(np.sqrt(4 * 25) / 4)
    assert population_diversity(corners, measure="relative") == pytest.approx(5 / 10)
    assert population_diversity(np.ones((3, 2)), measure="relative") == 0


@pytest.mark.parametrize(
    ("problem", "algorithm"), [(Logged(), GA(20)), (Mixed(), MDBSO(pop_size=20))]
)
def test_diversity_callback(problem, algorithm):
    callback = DiversityCallback()
    minimize(problem, algorithm, ("n_gen", 20), seed=1, callback=callback)
    assert callback.data["n_eval"] == list(range(20, 401, 20))
    assert callback.data["absolute"][-1] < callback.data["absolute"][0]
