"""Promise 9: given starting points are used."""

import numpy as np
import pytest
from driving import best, points, run
from helpers import Logged, Mixed
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize


@pytest.mark.parametrize("n_given", [1, 12, 30])
def test_sampling_from_an_array(make, n_given):
    given = np.random.default_rng(0).uniform(-5, 5, (n_given, 3))
    res = minimize(Logged(), make(sampling=given), ("n_gen", 1), seed=1)
    assert np.array_equal(res.problem.points[:n_given], given)
    assert (len(res.problem.points), len(res.pop)) == (max(12, n_given), 12)


def test_sampling_from_a_pymoo_sampling(make):
    strata = np.floor((points(make(sampling=LHS()), 12) + 5) / 10 * 12)
    assert (np.sort(strata, axis=0) == np.arange(12)[:, None]).all()


@pytest.mark.parametrize("n_given", [5, 12])
def test_evaluated_points_are_not_evaluated_again(make, n_given):
    X = np.vstack([np.random.default_rng(0).uniform(-5, 5, (n_given - 1, 3)), Logged().optimum])
    given = Evaluator().eval(Logged(), Population.new(X=X))
    res = run(Logged(), make(sampling=given), 12 - n_given + 1)
    assert len(res.problem.points) == 12 - n_given + 1 and best(res).F[0] == 0
    assert not (res.problem.points[:, None] == X[:-1]).all(axis=2).any()


@pytest.mark.parametrize("skip", [True, False])
def test_points_evaluated_in_part_keep_the_budget_exact(make, skip):
    X = np.random.default_rng(0).uniform(-5, 5, (12, 3))
    given = Evaluator(evaluate_values_of=["F"]).eval(Logged(), Population.new(X=X))
    for problem in (Logged(), Logged(g=lambda X: X[:, 0] - 9)):
        evaluator = Evaluator(skip_already_evaluated=skip)
        spent = points(make(sampling=given, evaluator=evaluator), 8, problem)
        assert len(spent) == 8
        assert np.array_equal(spent, X[:8]) == (problem.has_constraints() or not skip)


def test_a_sampling_is_given_the_algorithm(make):
    class Sized(LHS):
        def _do(self, problem, n_samples, algorithm, **kwargs):
            return np.full((n_samples, 3), algorithm.pop_size / 4)

    assert (points(make(sampling=Sized()), 12) == 3).all()


@pytest.mark.best_ever
def test_x0_at_the_optimum_is_the_result(make):
    assert np.array_equal(best(run(Logged(), make(x0=Logged().optimum))).X, Logged().optimum)
    start = {"x": 1.0, "n": 7, "on": True, "kind": "b"}
    assert start == best(run(Mixed(), make(x0=start), 30)).X
    with pytest.raises(ValueError, match="x0: the problem has no variable 'y'"):
        run(Mixed(), make(x0=start | {"y": 1}))
