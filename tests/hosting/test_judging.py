"""One judgement of types, bounds, feasibility and the evaluated point."""

import numpy as np
import pytest
from helpers import Logged, Mixed
from pymoo.core.individual import Individual, default_config
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair
from pymoo.optimize import minimize

from pymoo_sns import SNS
from pymoo_sns.hosting.judging import Judge


def judged(problem, X):
    verdicts = []
    problem.callback = lambda X, out: verdicts.append(Judge(problem)(X, out))
    problem.evaluate(X)
    return verdicts[0]


@pytest.mark.parametrize("vtype", [int, np.int64, np.uint8, "int32", np.dtype("i2")])
def test_every_name_of_an_integer_type_counts(vtype):
    flaws = judged(Logged(vtype=vtype), np.array([[1, 2, 3], [1, 2.5, 3], [1, 2, 6]])).flaws
    assert flaws == {
        1: "variable 1 is 2.5, which is not integer",
        2: "variable 2 is 6.0, which is outside the bounds [-5, 5]",
    }


def test_bounds_in_any_form():
    problem = Logged(lambda X: X[:, 0])
    problem.xl, problem.xu = [0, 0, 0], None
    assert list(judged(problem, np.array([[0, 1, 1e99], [0, -1, 0], [np.nan, 0, 0]])).flaws) == [
        1,
        2,
    ]
    assert not Judge(Logged()).flaws(np.full((1, 3), 5 + 1e-12))


def test_mixed_variables():
    good = {"x": 0.5, "n": 3, "on": True, "kind": None}
    changes = [{}, {"x": 9}, {"n": 2.5}, {"kind": "z"}, {"on": 2}]
    assert list(Judge(Mixed()).flaws([good | change for change in changes])) == [1, 2, 3, 4]


def test_variables_of_the_users_own_kind_have_no_flaws():
    assert not Judge(Problem(n_var=1)).flaws(np.array([["abc"]], dtype=object))


@pytest.mark.parametrize("X", [np.ones(3), np.ones((1, 3)), np.ones((2, 3))])
def test_the_point_that_the_objective_reports_is_the_one_judged(X):
    class Moving(Logged):
        def _evaluate(self, X, out, *args, **kwargs):
            out.update(X=9 * X, F=X[:, :2], G=X[:, 0])

    verdict, n = judged(Moving(g=len, n_obj=2), X), X.size // 3
    assert verdict.points.tolist() == [[9, 9, 9]] * n and len(verdict.flaws) == n
    assert verdict.F.tolist() == [[1, 1]] * n and verdict.keys.tolist() == [1] * n


@pytest.mark.parametrize("repair", [None, NoRepair()], ids=["arrays", "individuals"])
@pytest.mark.parametrize(
    "change", [{"cv_eps": 1.0}, {"cv_ieq": {"scale": 2, "eps": 1.0, "pow": 2, "func": np.sum}}]
)
def test_the_users_tolerances_hold_for_the_judge_and_the_run(change, repair, monkeypatch):
    monkeypatch.setattr(Individual, "default_config", lambda: default_config() | change)
    problem = Logged(lambda X: -X[:, 0], g=lambda X: X[:, 0])
    res = minimize(problem, SNS(pop_size=10, repair=repair), ("n_eval", 500), seed=1)
    X = problem.points
    assert res.success and res.X[0] == X[X[:, 0] <= 1, 0].max() > 0
    assert judged(problem, X).keys.min() == 1j * res.F[0]
