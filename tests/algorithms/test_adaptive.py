"""AdaptiveSNS: its moves, its invariances, and what it must be able to solve."""

import numpy as np
import pytest
from helpers import Logged
from numpy import array as a
from pymoo.optimize import minimize
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.max_gen import MaximumGenerationTermination

from pymoo_sns import AdaptiveSNS, TargetTermination
from pymoo_sns.problems import Classic

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_a_wall_neither_traps_nor_repels():
    valley = Classic("elliptic", 5, shifted=True, rotated=True)
    for seed in range(8):
        assert minimize(valley, AdaptiveSNS(), ("n_eval", 5000), seed=seed).F[0] < 1e-6
    cornered = Logged(lambda X: X[:, 0] - X[:, 1] + (X[:, 2] - 1) ** 2)
    assert minimize(cornered, AdaptiveSNS(), ("n_eval", 3000), seed=1).F[0] < -10 + 1e-10
    beyond = Logged(lambda X: ((X - np.linspace(-9, 9, 10)) ** 2).sum(axis=1), n_var=10)
    assert minimize(beyond, AdaptiveSNS(), ("n_eval", 5000), seed=1).F[0] < 40 + 1e-10


@pytest.mark.parametrize(("surrogate", "n_eval"), [(False, 1000), (True, 200)])
def test_the_box_and_the_scale_of_the_objective_do_not_matter(surrogate, n_eval):
    def unit_points(low, width, factor):
        def f(X):
            return factor * Classic("rastrigin", 3, shifted=True).evaluate(
                10 * (X - low) / width - 5
            )

        problem, algorithm = Logged(f, xl=low, xu=low + width), AdaptiveSNS(surrogate=surrogate)
        algorithm.setup(problem, termination=("n_eval", 6000), seed=1)
        while algorithm.evaluator.n_eval < n_eval:
            algorithm.next()
        return (problem.points - low) / width

    first = unit_points(0.0, 1.0, 1.0)
    # Rounding decides when a descent ends, so only the start can be compared for a moved box.
    moved = unit_points(a([-3e3, 7, 0]), a([1e4, 0.1, 1e-6]), 3e-9)
    assert moved[:35] == pytest.approx(first[:35], abs=1e-4)
    assert np.array_equal(unit_points(0.0, 1024.0, 2.0**-40), first)


@pytest.mark.parametrize("function", ["elliptic", "rosenbrock", "ackley", "schwefel221"])
def test_solves_rotated_problems(function):
    problem = Classic(function, 8, shifted=True, rotated=True)
    values = [minimize(problem, AdaptiveSNS(), ("n_eval", 16_000), seed=s).F[0] for s in range(3)]
    assert np.median(values) < 1e-8  # Rosenbrock has a second minimum, which catches some runs


def test_beyond_a_hundred_variables():
    problem = Classic("ellipse", 120, shifted=True)
    assert minimize(problem, AdaptiveSNS(), ("n_eval", 40_000), seed=1).F[0] < 1e-6


def test_a_good_start_is_refined():
    problem, algorithm = Classic("rosenbrock", 10), AdaptiveSNS(x0=np.full(10, 0.99))
    assert minimize(problem, algorithm, ("n_eval", 1500), seed=1).F[0] < 1e-3


def test_by_default_it_stops_once_restarts_agree():
    assert minimize(Logged(), AdaptiveSNS(), seed=1).algorithm.evaluator.n_eval < 30_000


def test_a_small_budget_is_not_spent_on_repeats():
    problem = minimize(Logged(n_var=4, vtype=int), AdaptiveSNS(), ("n_eval", 200), seed=1).problem
    assert len(np.unique(problem.points, axis=0)) >= 185


def test_an_equality_constraint():
    problem = Logged(h=lambda X: (X**2).sum(axis=1) - 4, n_var=5)
    nearest = (np.linalg.norm(problem.optimum) - 2) ** 2
    res = minimize(problem, AdaptiveSNS(), ("n_eval", 15_000), seed=1)
    assert res.F[0] == pytest.approx(nearest, abs=1e-3)


def test_with_no_budget_it_keeps_going_until_it_succeeds():
    problem = Classic("rastrigin", 5, shifted=True, rotated=True)
    assert minimize(problem, AdaptiveSNS(), TargetTermination(1e-8), seed=1).F[0] <= 1e-8


def test_a_limit_on_generations_paces_it():
    termination = TerminationCollection(MaximumGenerationTermination(400))
    assert (
        minimize(Classic("elliptic", 5, shifted=True), AdaptiveSNS(), termination, seed=1).F[0]
        < 1e-8
    )
