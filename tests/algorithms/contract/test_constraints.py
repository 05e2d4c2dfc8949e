"""Promise 6: feasible beats infeasible."""

import numpy as np
import pytest
from driving import best, run, wall
from helpers import Logged


def test_feasible_beats_infeasible(make):
    res = run(Logged(g=wall), make(), 2500)
    assert (res.CV == 0).all() and best(res).X[0] == pytest.approx(-1, abs=0.2)


def test_equality_constraints_steer(make):
    res = run(Logged(h=wall), make(pop_size=24), 2500, return_least_infeasible=True)
    assert best(res).X[0] == pytest.approx(-1, abs=0.01)


def test_nothing_feasible(make):
    problems = [Logged(g=lambda X: np.ones(len(X))) for _ in range(2)]
    for problem in problems:
        with pytest.warns(UserWarning, match="no feasible point"):
            res = run(problem, make())
        assert res.X is None and not res.success and "no feasible" in res.message
    assert np.array_equal(problems[0].points, problems[1].points)
    least = run(problems[0], make(), return_least_infeasible=True)
    assert least.CV.ravel().tolist() == [1]
    if problem.n_obj == 1:  # of equal violations, the value decides
        assert least.F[0] < np.median(least.problem.evaluate(problem.points)[0])
