"""Promise 5: pymoo's features work, and what a user writes is used or refused."""

import pickle
import tracemalloc
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest
from driving import best, points, ready, run, wall
from helpers import Logged, Mixed
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems.functional import FunctionalProblem
from pymoo.util.archive import MultiObjectiveArchive, SingleObjectiveArchive


@pytest.mark.best_ever
@pytest.mark.one_objective
def test_result_is_the_best_point_ever(make):
    res = run(Logged(), make())
    values = Logged().evaluate(res.problem.points)[:, 0]
    assert np.array_equal(res.X, res.problem.points[values.argmin()])
    assert (res.F.tolist(), res.CV.tolist(), res.success) == ([values.min()], [0], True)
    assert res.opt.get("total") == res.X.sum()
    assert np.array_equal(res.pop.get("F"), Logged().evaluate(res.pop.get("X")))
    assert np.array_equal(res.pop.get("total"), res.pop.get("X").sum(axis=1))


@pytest.mark.one_objective
def test_verbose_prints_a_row_a_generation(make, capsys):
    minimize(Logged(g=wall), make(), ("n_gen", 3), seed=1, verbose=True)
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].replace("|", "").split() == [
        "n_gen",
        "n_eval",
        "cv_min",
        "cv_avg",
        "f_avg",
        "f_min",
    ]
    assert [line.split()[0] for line in lines[3:]] == ["1", "2", "3"]


def test_history_snapshots_do_not_grow(make):
    problem = FunctionalProblem(3, np.linalg.norm, xl=-1, xu=2)
    history = minimize(problem, make(), ("n_gen", 24), seed=1, save_history=True).history
    assert [entry.n_gen for entry in history] == list(range(1, 25))
    best = [entry.opt[0].f for entry in history]
    estimated = getattr(history[0], "noisy", False)  # then the latest estimate is reported
    assert (estimated or best == sorted(best, reverse=True)) and best[-1] < best[0]
    sizes = [len(pickle.dumps(entry)) for entry in history]
    assert max(sizes[12:]) < 1.25 * max(sizes[:12])


def test_memory_does_not_grow(make):
    class Forgetful(Problem):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"] = np.sin(1e4 * X).sum(axis=1)

    algorithm = ready(make(pop_size=30), Forgetful(n_var=20, xl=0, xu=1), 10**6)
    peaks = []
    tracemalloc.start()
    for stop in (2000, 6000):
        tracemalloc.reset_peak()
        while algorithm.evaluator.n_eval < stop:
            algorithm.next()
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert peaks[1] < peaks[0] + 4000 * 20 * 8 / 2  # half of what the new points would take


def test_archive_and_custom_evaluator_see_every_point(make):
    class Counting(Evaluator):
        seen = 0

        def _eval(self, problem, pop, evaluate_values_of, **kwargs):
            self.seen += len(pop)
            super()._eval(problem, pop, evaluate_values_of, **kwargs)

    res = run(Logged(), make(evaluator=Counting()))
    assert res.algorithm.evaluator.seen == 300
    assert np.array_equal(res.problem.points, points(make()))
    algorithm = ready(
        make(
            archive=SingleObjectiveArchive()
            if res.problem.n_obj == 1
            else MultiObjectiveArchive(max_size=999)
        )
    )
    algorithm.next()
    archive = pickle.loads(pickle.dumps(algorithm)).run().archive
    assert archive.get("F")[:, 0].min() == Logged().evaluate(res.problem.points)[:, 0].min()
    assert archive.max_size == algorithm.archive.max_size


@pytest.mark.one_objective
def test_constraint_wrappers(make):
    penalised = run(ConstraintsAsPenalty(Logged(g=wall), penalty=100), make(pop_size=24), 1500)
    assert penalised.X[0] == pytest.approx(-1, abs=0.3)
    assert run(ConstraintsAsObjective(Logged(g=wall), append=False), make()).F == 0
    relaxed = run(Logged(g=wall), AdaptiveEpsilonConstraintHandling(make()), 600)
    assert relaxed.CV[0] == 0 and len(relaxed.problem.points) == 600
    assert not np.array_equal(relaxed.problem.points, points(make(), 600, Logged(g=wall)))


def test_parallel_runner_gives_the_same_run(make):
    def problem(**options):
        return FunctionalProblem(3, np.linalg.norm, xl=-1, xu=2, **options)

    with ThreadPool(4) as pool:
        spread = run(problem(elementwise_runner=StarmapParallelization(pool.starmap)), make(), 100)
    assert np.array_equal(spread.pop.get("X"), run(problem(), make(), 100).pop.get("X"))


def test_an_objective_that_writes_into_its_input_does_no_harm(make):
    def careless(X):
        X -= 1
        return (X**2).sum(axis=1)

    res = run(Logged(careless), make())
    assert best(res).F[0] == ((best(res).X - 1) ** 2).sum()


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("when", [0, 2])
def test_an_error_in_the_objective_loses_nothing(make, error, when):
    class Flaky(Logged):
        tripped = False

        def _evaluate(self, X, out, *args, **kwargs):
            if len(self.batches) == when and not self.tripped:
                self.tripped = True
                raise error
            super()._evaluate(X, out)

    algorithm = ready(make(), Flaky())
    with pytest.raises(error):
        algorithm.run()
    if when:
        assert (
            best(algorithm.result()).F[0] == Logged().evaluate(algorithm.problem.points)[:, 0].min()
        )
    assert np.array_equal(algorithm.run().problem.points, points(make()))


def test_a_batch_that_always_raises_is_replaced(make):
    class Poisoned(Logged):
        poison = None

        def _evaluate(self, X, out, *args, **kwargs):
            if len(self.batches) == 2 and self.poison is None:
                self.poison = X.copy()
            if np.array_equal(X, self.poison):
                raise ArithmeticError
            super()._evaluate(X, out)

    algorithm = ready(make(), Poisoned())
    for _ in range(2):
        with pytest.raises(ArithmeticError):
            algorithm.run()
    assert len(algorithm.run().problem.points) == 300


@pytest.mark.parametrize(
    "change",
    [
        lambda algorithm: algorithm.pop[0].set("X", np.zeros(3)),
        lambda algorithm: algorithm.pop[-1].F.fill(-1),
        lambda algorithm: algorithm.opt[0].X.fill(0),
        lambda algorithm: algorithm.pop.__setitem__(0, Individual()),
        lambda algorithm: setattr(algorithm, "pop", Population()),
        lambda algorithm: setattr(algorithm, "pop_size", 20),
    ],
)
def test_a_change_to_a_running_algorithm_is_refused_and_undone(make, change):
    algorithm = ready(make(callback=lambda a: a.n_gen == 1 and change(a)), n_eval=60)
    with pytest.raises((ValueError, AttributeError), match=r"read-only|cannot change"):
        algorithm.run()
    res, unchanged = algorithm.run(), run(Logged(), make(), 60)
    assert np.array_equal(res.pop.get("X"), unchanged.pop.get("X"))
    assert np.array_equal(res.X, unchanged.X)


def test_notes_stay_and_the_result_is_the_users(make):
    res = run(Logged(), make(callback=lambda a: a.opt.set("seen", a.n_gen)), 60)
    assert res.opt[0].get("seen") == res.algorithm.n_gen - 1
    res.pop.set("F", -res.pop.get("F"))
    res.opt[0].X.fill(0)
    assert np.array_equal(res.algorithm.result().X, res.X)


def test_an_option_set_before_the_start_is_used(make):
    algorithm = ready(make())
    algorithm.pop_size = 16
    assert len(algorithm.ask()) == 16


@pytest.mark.parametrize("first_gap", [3, 14], ids=["individuals", "arrays"])
def test_an_output_that_some_evaluations_lack_is_refused(make, first_gap):
    class Patchy(ElementwiseProblem):
        calls = 0

        def _evaluate(self, x, out, *args, **kwargs):
            self.calls += 1
            out["F"] = x[: self.n_obj]
            if self.calls != first_gap:
                out["note"] = x[0]

    try:
        res = run(Patchy(n_var=3, n_obj=Logged().n_obj, xl=0, xu=1), make(), 60)
    except ValueError as error:
        assert 'out["note"] does not have one entry for each point' in str(error)
    else:  # it was alone in its batch
        assert all(point.get("note") in (None, point.X[0]) for point in res.pop)


def test_an_objective_that_writes_into_its_dict_does_no_harm(make):
    class Careless(Mixed):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            x["x"] = x.pop("n")

    assert run(Careless(), make(), 40).problem.seen == run(Mixed(), make(), 40).problem.seen
