"""Promise 10: bad input is refused before any evaluation."""

import numpy as np
import pytest
from driving import run
from helpers import Logged
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        ({"xl": None}, {}, "no bounds"),
        ({"xu": np.inf}, {}, "finite bounds"),
        ({"xu": np.nan}, {}, "finite bounds"),
        ({"xl": 6}, {}, "reversed bounds"),
        ({"xl": np.zeros(2)}, {}, "shape"),
        ({"xl": 0.2, "xu": 0.8, "vtype": int}, {}, "no integer"),
        ({"n_obj": 9}, {}, "9 objectives"),
        ({}, {"pop_size": 1}, "pop_size"),
        ({}, {"pop_size": 12.5}, "pop_size"),
        ({}, {"pop_size": 10**12}, "pop_size.*(the limit on this machine is|from 1 to)"),
        ({}, {"popsize": 20}, "'popsize'. Did you mean 'pop_size'"),
        ({}, {"x0": [0, 0]}, "x0: each point must be 3 numbers"),
        ({}, {"x0": [0, 0, 9]}, "x0: variable 2 .* outside"),
        ({}, {"sampling": LHS}, "sampling must be"),
        ({}, {"repair": "round"}, "repair"),
    ],
)
def test_errors_name_the_cause_before_any_evaluation(make, problem, options, cause):
    problem = Logged(**problem)
    with pytest.raises((ValueError, TypeError), match=cause):
        run(problem, make(**options))
    assert not problem.batches


def test_a_misspelt_option_of_minimize(make):
    for name in ("sead", "population_size"):
        with pytest.raises(TypeError, match=name):
            minimize(Logged(), make(), **{name: 20})


@pytest.mark.parametrize(
    ("attribute", "value", "cause"),
    [
        ("xl", "low", "xl must be numbers"),
        ("xu", {"a": 1}, "xu must be numbers"),
        ("xl", [0, None, 0], "finite bounds"),
        ("vtype", "whole", "vtype"),
        ("n_var", 2.5, "n_var"),
        ("n_obj", 0, "0 objectives"),
    ],
)
def test_a_problem_with_a_bad_attribute(make, attribute, value, cause):
    problem = Logged()
    setattr(problem, attribute, value)
    with pytest.raises(ValueError, match=cause):
        run(problem, make())


@pytest.mark.parametrize(
    "termination",
    [("n_eval", 0), ("n_eval", np.nan), ("n_eval", "9"), ("n_gen", 0), ("time", 0), 9],
)
def test_a_limit_that_leaves_no_room(make, termination):
    with pytest.raises((ValueError, TypeError), match="must be"):
        minimize(Logged(), make(), termination)


def test_a_function_is_not_a_problem(make):
    with pytest.raises(TypeError, match="pymoo Problem"):
        minimize(sum, make())
