"""Promise 4: every way of driving, and every copy, gives the same run."""

import copy
import pickle

import numpy as np
import pytest
from driving import ask_and_tell, best, points, ready, run, wall
from helpers import ALGORITHMS, Logged, run_python
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.problems.static import StaticProblem


@pytest.mark.parametrize("constraints", [{}, {"g": wall, "h": lambda X: X[:, 1] - X[:, 2]}])
def test_ask_tell_next_and_minimize_agree(make, constraints):
    whole = run(Logged(**constraints), make(), return_least_infeasible=True)
    for step in (ask_and_tell, lambda algorithm: algorithm.next()):
        algorithm = ready(make(return_least_infeasible=True), Logged(**constraints))
        while algorithm.has_next():
            step(algorithm)
        assert np.array_equal(algorithm.problem.points, whole.problem.points)
        assert algorithm.n_gen == whole.algorithm.n_gen
        for key in ("X", "F", "G", "H", "CV", "total", "n_gen"):
            assert np.array_equal(algorithm.pop.get(key), whole.pop.get(key))


def test_points_evaluated_elsewhere_and_told_in_reverse(make):
    algorithm, problem = ready(make()), Logged()
    ask_and_tell(algorithm)
    while algorithm.has_next():
        infills = algorithm.ask()
        Evaluator().eval(StaticProblem(problem, F=problem.evaluate(infills.get("X"))), infills)
        algorithm.tell(infills=infills[::-1])
    assert np.array_equal(problem.points, points(make())[12:])


def test_points_told_one_by_one(make):
    algorithm, problem = ready(make(), n_eval=61), Logged()
    while algorithm.has_next():
        for individual in algorithm.ask():
            individual.F = problem.evaluate(individual.X)
            algorithm.tell(infills=individual)
    assert len(problem.points) == algorithm.evaluator.n_eval == 61
    assert algorithm.n_gen == run(Logged(), make(), 61).algorithm.n_gen


def test_an_objective_that_reports_another_point(make):
    class Polishing(Logged):
        def _evaluate(self, X, out, *args, **kwargs):
            out["X"] = (X + self.optimum) / 2
            super()._evaluate(out["X"], out)

    algorithm = ready(make(), Polishing(), 100)
    while algorithm.has_next():
        ask_and_tell(algorithm)
    assert np.array_equal(algorithm.problem.points, points(make(), 100, Polishing()))


def test_batches_told_only_in_part(make):
    algorithm = ready(make(), Logged(lambda X: X.sum(axis=1)), 600)
    while algorithm.has_next():
        infills = algorithm.ask()
        infills = infills[len(infills) // 4 :]
        algorithm.tell(infills=algorithm.evaluator.eval(algorithm.problem, infills))
    assert len(algorithm.problem.points) == 600
    assert best(algorithm.result()).F[0] < algorithm.problem.batches[0].sum(axis=1).min() - 1


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))])
def test_a_copy_at_any_moment_continues_exactly(make, clone):
    algorithm = clone(ready(clone(make()), n_eval=70))
    while algorithm.has_next():
        infills = algorithm.ask()
        algorithm = clone(algorithm)
        algorithm.evaluator.eval(algorithm.problem, infills)
        algorithm.tell(infills=infills)
        algorithm = clone(clone(algorithm))
    assert np.array_equal(algorithm.problem.points, points(make(), 70))


def test_a_checkpoint_from_a_callback_continues_exactly(make):
    def save(algorithm):
        algorithm.callback = Callback()
        if algorithm.n_gen == 2:
            checkpoints.append(pickle.dumps(algorithm))
        algorithm.callback = save

    checkpoints = []
    whole = minimize(Logged(), make(), ("n_gen", 5), seed=1, callback=save)
    assert np.array_equal(pickle.loads(checkpoints[0]).run().problem.points, whole.problem.points)


def test_reloaded_twice_in_fresh_processes(tmp_path):
    path = tmp_path / "runs.pickle"
    path.write_bytes(pickle.dumps([ready(make(pop_size=12)) for make in ALGORITHMS.values()]))
    code = """
import pathlib, pickle, sys
path = pathlib.Path(sys.argv[1])
algorithms = pickle.loads(path.read_bytes())
for algorithm in algorithms:
    while algorithm.has_next() and algorithm.evaluator.n_eval < int(sys.argv[2]):
        algorithm.next()
path.write_bytes(pickle.dumps(algorithms))
"""
    run_python(code, path, 10)
    run_python(code, path, 150)
    for algorithm, make in zip(pickle.loads(path.read_bytes()), ALGORITHMS.values(), strict=True):
        assert np.array_equal(algorithm.run().problem.points, points(make(pop_size=12)))


def test_a_checkpoint_of_a_later_format_is_refused(make):
    algorithm = run(Logged(), make()).algorithm
    state = algorithm.__getstate__()
    with pytest.raises(ValueError, match=r"format 99.*upgrade"):
        algorithm.__setstate__(state | {"_format": 99})


def test_misuse_of_ask_and_tell(make):
    with pytest.raises(RuntimeError, match="setup"):
        make().ask()
    algorithm = ready(make())
    with pytest.raises(RuntimeError, match="before ask"):
        algorithm.tell(infills=Population.new(X=np.zeros((1, 3))))
    with pytest.raises(ValueError, match="evaluated"):
        algorithm.tell(infills=algorithm.ask())
    assert np.array_equal(algorithm.run().problem.points, points(make()))


@pytest.mark.best_ever
def test_a_late_or_foreign_point_counts(make):
    algorithm = ready(make())
    algorithm.next()
    pending = algorithm.ask()
    gift = Evaluator().eval(Logged(), Population.new(X=np.tile(Logged().optimum, (3, 1))))
    algorithm.tell(infills=gift)
    assert algorithm.ask() is pending
    assert algorithm.problem.n_obj > 1 or algorithm.pop.get("F").min() == 0
    assert algorithm.opt.get("F")[:, 0].min() == best(algorithm.run()).F[0] == 0


def test_bare_copies_told_in_reverse(make):
    algorithm = ready(make(), n_eval=100)
    ask_and_tell(algorithm)
    while algorithm.has_next():
        X = algorithm.ask().get("X")
        algorithm.tell(infills=Population.new(X=X, F=algorithm.problem.evaluate(X))[::-1])
    assert np.array_equal(algorithm.problem.points, points(make(), 100))


def test_points_told_without_their_constraints_are_refused(make):
    algorithm = ready(make(), Logged(g=wall))
    infills = algorithm.ask()
    infills.set("F", Logged().evaluate(infills.get("X")))
    with pytest.raises(ValueError, match="0 values in G, and the problem has 1"):
        algorithm.tell(infills=infills)
    with pytest.raises(ValueError, match="evaluated individuals"):
        algorithm.tell(infills=infills.get("X"))


def test_told_individuals_may_be_written_over(make):
    algorithm = ready(make(), n_eval=100)
    while algorithm.has_next():
        infills = algorithm.evaluator.eval(algorithm.problem, algorithm.ask())
        algorithm.tell(infills=infills)
        for individual in infills:
            individual.X[:], individual.F = 0, individual.F - 99
    res, whole = algorithm.result(), run(Logged(), make(), 100)
    assert np.array_equal(res.X, whole.X) and np.array_equal(res.F, whole.F)
