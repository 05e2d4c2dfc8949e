"""Promise 8: every kind of variable gets valid values."""

import numpy as np
import pytest
from driving import best, points, ready, run
from helpers import Logged, Mixed
from pymoo.core.population import Population
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.problems.single.traveling_salesman import create_random_tsp_problem


def test_integers(make):
    problem = Logged(lambda X: np.abs(X - [4, -3, 0]).sum(1), xl=-3.5, xu=4, vtype=int)
    res = run(problem, make(pop_size=24), 3500)
    X = res.problem.points
    assert X.dtype.kind == "i" and (X.min(), X.max()) == (-3, 4)
    assert best(res).X.tolist() == [4, -3, 0]


def test_booleans(make):
    problem = Logged(lambda X: (~X[:, :3]).sum(1) + X[:, 3], n_var=4, xl=None, xu=None, vtype=bool)
    res = run(problem, make(pop_size=24), 2500)
    assert problem.points.dtype == bool and best(res).X.tolist() == [True, True, True, False]


def test_mixed_variables(make):
    res = run(Mixed(), make(pop_size=30), 5000)
    for x in res.problem.seen:
        assert (type(x["x"]), type(x["n"]), type(x["on"])) == (float, int, bool)
        assert -2 <= x["x"] <= 3 and 1 <= x["n"] <= 9 and x["kind"] in ("a", "b", None, 4)
    assert (best(res).X["n"], best(res).X["on"], best(res).X["kind"]) == (7, True, "b")


def test_repair_sees_every_candidate(make):
    class Tie(Repair):
        def _do(self, problem, X, **kwargs):
            X[:, 1] = X[:, 0]
            return X

    res = run(Logged(), make(repair=Tie()))
    for X in (res.problem.points, res.pop.get("X"), res.algorithm._search.X):
        assert np.array_equal(X[:, 0], X[:, 1])


def test_equal_bounds_stay_put(make):
    X = points(make(), problem=Logged(xl=np.array([0, 0.3, -1]), xu=np.array([1, 0.3, 1])))
    assert (X[:, 1] == 0.3).all()


@pytest.mark.parametrize("x", [[9, 0, 0], [0.5, 0, 0], [np.nan, 0, 0]])
def test_a_point_that_is_not_the_problems_never_wins(make, x):
    algorithm = ready(make(), Logged(vtype=int), 60)
    algorithm.next()
    stray = Population.new(X=np.array([x]), F=np.full((1, algorithm.problem.n_obj), -99.0))
    with pytest.warns(UserWarning, match="rank last: variable 0 is"):
        algorithm.tell(infills=stray)
    assert algorithm.run().F.min() > -99


def test_a_reported_point_outside_the_bounds_never_wins(make):
    class Overshooting(Logged):
        def _evaluate(self, X, out, *args, **kwargs):
            out["X"] = X - 2
            super()._evaluate(out["X"], out)

    with pytest.warns(UserWarning, match="outside the bounds"):
        res = run(Overshooting(lambda X: X.sum(axis=1)), make(), 100)
    assert res.X.min() >= -5 > res.problem.points.min()


class Shuffles(Sampling):
    def _do(self, problem, n_samples, random_state, **kwargs):
        return random_state.permuted(np.tile(np.arange(1, 6), (n_samples, 1)), axis=1)


@pytest.mark.parametrize(
    "sampling",
    [PermutationRandomSampling(), Shuffles(), [np.roll(range(5), k) for k in range(5)]],
)
def test_permutations_are_refused(make, sampling):
    problem = Logged(n_var=5, xl=0, vtype=int)
    with pytest.raises(ValueError, match=r"permutations.*random keys"):
        ready(make(sampling=sampling), problem).run()
    assert not problem.batches


def test_permutations_need_a_repair_that_makes_them(make):
    class Ranks(Repair):
        def _do(self, problem, X, **kwargs):
            return X.argsort(axis=1).argsort(axis=1)

    tour = create_random_tsp_problem(6, seed=1)
    for repair in (None, Repair()):
        with pytest.raises(ValueError, match="permutations"):
            ready(make(repair=repair), tour)
    res = run(tour, make(sampling=PermutationRandomSampling(), repair=Ranks()), 40)
    assert sorted(res.X) == list(range(6))
