"""Promise 2: a limit on evaluations is met exactly."""

import numpy as np
import pytest
from driving import ask_and_tell, ready, run
from helpers import Logged
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultSingleObjectiveTermination


@pytest.mark.parametrize("budget", [1, 7, 20, 101, 333])
def test_budget_is_exact(make, budget):
    res = run(Logged(), make(pop_size=20), budget)
    assert len(res.problem.points) == res.algorithm.evaluator.n_eval == budget


def test_budget_is_exact_inside_other_terminations(make):
    both = TerminationCollection(get_termination("n_gen", 99), get_termination("n_eval", 77))
    for termination in (both, DefaultSingleObjectiveTermination(n_max_evals=77)):
        assert len(minimize(Logged(), make(), termination, seed=1).problem.points) == 77


def test_a_finished_run_can_be_extended(make):
    algorithm = run(Logged(), make(), 7).algorithm
    algorithm.termination = get_termination("n_eval", 90)
    algorithm.run()
    assert len(algorithm.problem.points) == 90


@pytest.mark.parametrize("way", ["elsewhere", "as bare copies", "by its evaluator"])
def test_late_points_count_once(make, way):
    algorithm = ready(make())
    problem, late, n_told = algorithm.problem, [], 0
    while algorithm.has_next():
        infills = algorithm.ask()
        (algorithm.evaluator if way == "by its evaluator" else Evaluator()).eval(problem, infills)
        if way == "as bare copies":
            infills = Population.new(X=infills.get("X"), F=infills.get("F"))
        half = (len(infills) + 1) // 2
        for part in filter(len, (infills[:half], late)):
            algorithm.tell(infills=part)
            n_told += len(part)
        late = infills[half:]
    if way == "by its evaluator":
        assert algorithm.evaluator.n_eval == len(problem.points) == 300
    else:  # those that are still out when the last batch is asked for may come on top
        assert 300 <= algorithm.evaluator.n_eval == n_told <= 300 + 12


def test_points_from_another_run_or_told_twice_are_free(make):
    algorithm, other = ready(make()), ready(make(x0=np.zeros(3)))
    ask_and_tell(algorithm)
    algorithm.tell(infills=algorithm.pop)
    ask_and_tell(other)
    pending, migrants = algorithm.ask(), Evaluator().eval(Logged(), other.ask())
    migrants = migrants[[(pending.get("X") != m.X).any(axis=1).all() for m in migrants]]
    algorithm.tell(infills=migrants)
    assert algorithm.evaluator.n_eval == 12 and algorithm.ask() is pending
