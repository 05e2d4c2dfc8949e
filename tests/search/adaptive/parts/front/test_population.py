"""The Front, through AdaptiveSNS."""

import pickle

import moocore
import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_sns import AdaptiveSNS

A, B = np.array([1.2, -0.7, 0.4, 2.0]), np.array([-1.0, 1.5, 0.9, 0.3])


class Between(Problem):
    """Squared distances to A and to B: the front lies on the line that joins them."""

    def __init__(self, units=(1, 1), G=None, H=None, hole=False):
        counts = {"n_ieq_constr": 2 * bool(G), "n_eq_constr": int(bool(H))}
        super().__init__(n_var=4, n_obj=2, xl=-2, xu=3, **counts)
        self.units, self.G, self.H, self.hole, self.seen = units, G, H, hole, []

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.c_[np.square(X - A).sum(axis=1), np.square(X - B).sum(axis=1)] * self.units
        if self.hole:
            out["F"][(np.abs(X[:, 0]) < 0.3) | (X[:, 2] > 1.2), 1] = np.nan
        out.update({name: f(X) for name, f in (("G", self.G), ("H", self.H)) if f})
        self.seen.append(out["F"])


def solve(problem, n_eval=3000, seed=1, **options):
    return minimize(problem, AdaptiveSNS(**options), ("n_eval", n_eval), seed=seed)


def detour(F):
    """How much longer than the straight line the way from A to B by each point is."""
    return np.sqrt(F).sum(axis=1) / np.linalg.norm(A - B) - 1


def test_the_front_is_full_near_and_dominated_by_nothing_evaluated():
    problem = Between()
    F = solve(problem, 6000, front_size=40).F
    assert len(F) == 40
    assert np.median(detour(F)) < 0.002
    assert F.min(axis=0).max() < 0.05
    assert moocore.is_nondominated(np.vstack([F, *problem.seen]), keep_weakly=True)[:40].all()


def test_the_units_of_objectives_and_constraints_change_nothing():
    def in_units(f, g):
        return solve(Between(f, G=lambda X: (X[:, :2] - [0.8, 1.0]) * g), 1500).X

    assert in_units([2.0**-70, 2.0**90], [2.0**40, 2.0**-30]) == pytest.approx(in_units(1, 1))


def test_a_front_along_a_curved_equality():
    result = solve(Between(H=lambda X: 1e3 * (np.square(X).sum(axis=1) - 9)), 4000)
    assert len(result.F) > 50
    assert np.abs(result.H).max() <= 1e-4
    nearest = (3 - np.linalg.norm([A, B], axis=1)) ** 2
    assert (result.F.min(axis=0) < nearest + 0.3).all()


def test_a_front_on_both_sides_of_a_region_of_nan():
    result = solve(Between(hole=True))
    assert np.median(detour(result.F)) < 0.01
    assert result.X[:, 0].min() < -0.7 < 0.9 < result.X[:, 0].max()


def test_without_a_feasible_point_there_is_no_front():
    with pytest.warns(UserWarning, match="no feasible point"):
        assert solve(Between(G=lambda X: 1 + X[:, :2] ** 2), 1200).F is None


class Beam(ElementwiseProblem):
    def __init__(self):
        kinds = {"x": Real(bounds=(0, 1)), "n": Integer(bounds=(0, 30)), "on": Binary()}
        super().__init__(vars=kinds | {"alloy": Choice(options=list("abcde"))}, n_obj=2)
        self.seen = []

    def _evaluate(self, point, out, *args, **kwargs):
        self.seen.append(tuple(point.values()))
        waste = abs(point["n"] - 21) + (not point["on"])
        costs = {"b": (0, 0.3), "d": (0.3, 0)}.get(point["alloy"], (1, 1))
        out["F"] = np.array([point["x"] ** 2, (1 - point["x"]) ** 2]) + waste + costs


def test_mixed_variables():
    problem = Beam()
    front = solve(problem, 1500).X
    assert {(x["n"], x["on"], x["alloy"]) for x in front} == {(21, True, "b"), (21, True, "d")}
    assert len(set(problem.seen)) > 0.97 * len(problem.seen)


@pytest.mark.parametrize(("n_obj", "radius"), [(3, 1.02), (5, 1.05), (8, 1.1)])
def test_many_objectives_need_no_directions(n_obj, radius):
    F = solve(get_problem("dtlz2", n_var=n_obj + 4, n_obj=n_obj), 4000).F
    assert len(F) == 100
    assert np.median(np.linalg.norm(F, axis=1)) < radius
    assert F.max(axis=0).min() > 0.8


def test_an_unknown_budget_and_bounded_memory():
    algorithm, sizes = AdaptiveSNS().setup(get_problem("zdt1", n_var=3), ("n_gen", 140), seed=1), []
    for generation in range(140):
        algorithm.next()
        if generation % 7 == 0:
            sizes.append(len(pickle.dumps(algorithm)))
    assert max(sizes[10:]) < 1.15 * max(sizes[:10])
    assert moocore.hypervolume(algorithm.result().F, ref=[1, 1]) > 0.66  # 2/3 for the whole curve


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noisy": True}, "noisy=True needs one objective"),
        ({"front_size": 0}, "front_size"),
        ({"front_size": 2001}, "front_size"),
        ({"pop_size": 2001}, "with several objectives, pop_size"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        solve(Between(), **options)
