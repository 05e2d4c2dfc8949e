"""Promise 7: NaN and +inf rank last."""

import numpy as np
import pytest
from driving import best, points, run
from helpers import Logged
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.core.individual import Individual


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_unusable_on_half_the_box(make, bad):
    res = run(Logged(lambda X: np.where(X[:, 0] > 0, bad, ((X + 2) ** 2).sum(1))), make(), 1500)
    assert best(res).F[0] < 0.5


def test_a_value_under_the_wrong_key(make):
    class Misspelt(Logged):
        def _evaluate(self, X, out, *args, **kwargs):
            out["f"] = X[:, 0]

    with pytest.raises(ValueError, match=r'sets out\["f"\].*out\["F"\]'):
        run(Misspelt(), make())
    with pytest.raises(IndexError, match="out of bounds"):  # the objective's own error
        run(Logged(lambda X: Individual().f), make())


def test_no_usable_value(make):
    with pytest.warns(UserWarning, match="no usable value"):
        res = run(Logged(lambda X: np.full(len(X), np.nan)), make(), return_least_infeasible=True)
    assert res.X is None and not res.success


@pytest.mark.parametrize(
    "f",
    [
        lambda X: np.zeros(len(X)),
        lambda X: -1e9 - X[:, 0],
        lambda X: 1.7e308 * np.sin(X[:, 0]),
        lambda X: 1e-320 * X[:, 0],
        lambda X: np.where(X[:, 0] > 3, -np.inf, X[:, 1]),
    ],
)
def test_awkward_values_raise_no_warning(make, f):
    res = run(Logged(f), make(), 400)
    values = f(res.problem.points)
    assert best(res).F[0] == values.min() or getattr(res.algorithm, "noisy", False)
    assert values.min() <= best(res).F[0] <= values.max()


def test_identical_members(make):
    res = run(Logged(), make(sampling=np.ones((12, 3))))
    assert np.isfinite(res.problem.points).all()


@settings(max_examples=8)
@given(
    low=st.floats(-1e200, 1e200),
    width=st.sampled_from([0, 1e-200, 1e-6, 1, 1e200]),
    n_var=st.integers(1, 6),
    budget=st.integers(1, 120),
)
def test_any_box_is_kept_to(make, low, width, n_var, budget):
    problem = Logged(lambda X: np.cos(X).sum(axis=1), n_var=n_var, xl=low, xu=low + width)
    X = points(make(), budget, problem)
    assert len(X) == budget and (low <= X).all() and (low + width >= X).all()
