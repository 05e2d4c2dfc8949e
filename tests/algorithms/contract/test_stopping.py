"""Promise 1: any termination works."""

import time

import numpy as np
import pytest
from driving import best
from helpers import Logged
from pymoo.optimize import minimize
from pymoo.termination.default import DefaultSingleObjectiveTermination


def test_default_termination(make):
    res = minimize(Logged(n_var=1), make(), seed=1)
    assert len(res.problem.points) <= 10_000
    assert best(res).F[0] < (1e-8 if res.problem.n_obj == 1 else 1e-3)  # a front shares its effort


@pytest.mark.parametrize(
    "termination",
    [
        ("time", 0.05),
        pytest.param(("fmin", 1.0), marks=pytest.mark.one_objective),
        pytest.param(DefaultSingleObjectiveTermination(period=3), marks=pytest.mark.one_objective),
    ],
)
def test_any_termination(make, termination):
    res = minimize(Logged(), make(), termination, seed=1)
    assert res.algorithm.termination.has_terminated()
    assert res.algorithm.evaluator.n_eval == len(res.problem.points)


def test_a_generation_is_a_pass_over_the_population(make):
    seen = []
    minimize(
        Logged(),
        make(),
        ("n_gen", 4),
        seed=1,
        callback=lambda a: seen.append((a.n_gen, a.evaluator.n_eval, len(a.off), len(a.pop))),
    )
    generations, n_evals, n_off, sizes = np.transpose(seen)
    assert generations.tolist() == [1, 2, 3, 4]
    assert (np.diff(n_evals, prepend=0) == n_off).all()
    assert (n_off >= sizes).all()


def test_a_limit_on_time_is_passed_by_one_population_at_most(make, monkeypatch):
    problem = Logged(n_var=30)
    monkeypatch.setattr(time, "time", lambda: 1e9 + sum(map(len, problem.batches)))
    minimize(problem, make(), ("time", 200), seed=1)
    assert 200 <= len(problem.points) <= 212
