"""The ten promises of every pymoo algorithm, in the order of docs/pymoo.md."""

import copy
import pickle
import random
import tracemalloc
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest
from helpers import ALGORITHMS, Logged, Mixed, run_python
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems.functional import FunctionalProblem
from pymoo.problems.static import StaticProblem
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultSingleObjectiveTermination
from pymoo.util.archive import SingleObjectiveArchive

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(params=ALGORITHMS, scope="module")
def make(request):
    return lambda **options: ALGORITHMS[request.param](**{"pop_size": 12} | options)


def run(problem, algorithm, n_eval=300, seed=1, **kwargs):
    return minimize(problem, algorithm, ("n_eval", n_eval), seed=seed, **kwargs)


def points(algorithm, n_eval=300, problem=None, **kwargs):
    return run(problem or Logged(), algorithm, n_eval, **kwargs).problem.points


def ready(algorithm, problem=None, n_eval=300):
    return algorithm.setup(problem or Logged(), termination=("n_eval", n_eval), seed=1)


def ask_and_tell(algorithm):
    infills = algorithm.ask()
    algorithm.evaluator.eval(algorithm.problem, infills)
    return algorithm.tell(infills=infills)


def wall(X):
    return X[:, 0] + 1  # feasible only on the far side from the optimum


# 1. Terminations


def test_default_termination(make):
    res = minimize(Logged(n_var=1), make(), seed=1)
    assert len(res.problem.points) <= 10_000
    assert res.F[0] < 1e-8


@pytest.mark.parametrize(
    "termination", [("time", 0.05), ("fmin", 1.0), DefaultSingleObjectiveTermination(period=3)]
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


# 2. Exact budgets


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


# 3. Seeds


def test_one_seed_one_run_and_no_global_state(make):
    runs = []
    for global_seed in (1, 2):
        random.seed(global_seed)
        np.random.seed(global_seed)  # noqa: NPY002
        before = pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002
        runs.append(points(make()))
        assert pickle.dumps((random.getstate(), np.random.get_state())) == before  # noqa: NPY002
    assert np.array_equal(*runs)
    assert not np.array_equal(runs[0], points(make(), seed=2))


# 4. Ways of driving, and copies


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
    assert algorithm.result().F[0] < algorithm.problem.batches[0].sum(axis=1).min() - 1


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


def test_a_late_or_foreign_point_counts(make):
    algorithm = ready(make())
    algorithm.next()
    pending = algorithm.ask()
    gift = Evaluator().eval(Logged(), Population.new(X=np.tile(Logged().optimum, (3, 1))))
    algorithm.tell(infills=gift)
    assert algorithm.ask() is pending
    assert algorithm.pop.get("F").min() == algorithm.run().F[0] == 0


# 5. pymoo's conveniences


def test_result_is_the_best_point_ever(make):
    res = run(Logged(), make())
    values = Logged().evaluate(res.problem.points)[:, 0]
    assert np.array_equal(res.X, res.problem.points[values.argmin()])
    assert (res.F.tolist(), res.CV.tolist(), res.success) == ([values.min()], [0], True)
    assert res.opt.get("total") == res.X.sum()
    assert np.array_equal(res.pop.get("F"), Logged().evaluate(res.pop.get("X")))
    assert np.array_equal(res.pop.get("total"), res.pop.get("X").sum(axis=1))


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
    assert best == sorted(best, reverse=True) and best[-1] < best[0]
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
    algorithm = ready(make(archive=SingleObjectiveArchive()))
    algorithm.next()
    archive = pickle.loads(pickle.dumps(algorithm)).run().archive
    assert (archive.get("F").min(), archive.max_size) == (res.F[0], 10)


def test_constraint_wrappers(make):
    penalised = run(ConstraintsAsPenalty(Logged(g=wall), penalty=100), make(), 1500)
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
    assert res.F[0] == ((res.X - 1) ** 2).sum()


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
        assert algorithm.result().F[0] == Logged().evaluate(algorithm.problem.points).min()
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


# 6. Constraints


def test_feasible_beats_infeasible(make):
    res = run(Logged(g=wall), make(), 2500)
    assert res.CV[0] == 0 and res.X[0] == pytest.approx(-1, abs=0.2)


def test_equality_constraints_steer(make):
    res = run(Logged(h=wall), make(), 2500, return_least_infeasible=True)
    assert res.X[0] == pytest.approx(-1, abs=0.01)


def test_nothing_feasible(make):
    problems = [Logged(g=lambda X: np.ones(len(X))) for _ in range(2)]
    for problem in problems:
        with pytest.warns(UserWarning, match="no feasible point"):
            res = run(problem, make())
        assert res.X is None and not res.success and "no feasible" in res.message
    assert np.array_equal(problems[0].points, problems[1].points)
    least = run(problems[0], make(), return_least_infeasible=True)
    assert least.CV[0] == 1 and least.F[0] < np.median(least.problem.evaluate(problem.points)[0])


# 7. Awkward values


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_unusable_on_half_the_box(make, bad):
    res = run(Logged(lambda X: np.where(X[:, 0] > 0, bad, ((X + 2) ** 2).sum(1))), make(), 1500)
    assert res.F[0] < 0.5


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
    assert res.F[0] == f(res.problem.points).min()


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


# 8. Kinds of variable


def test_integers(make):
    res = run(
        Logged(lambda X: np.abs(X - [4, -3, 0]).sum(1), xl=-3.5, xu=4, vtype=int), make(), 1500
    )
    X = res.problem.points
    assert X.dtype.kind == "i" and (X.min(), X.max()) == (-3, 4)
    assert res.X.tolist() == [4, -3, 0]


def test_booleans(make):
    problem = Logged(lambda X: (~X[:, :3]).sum(1) + X[:, 3], n_var=4, xl=None, xu=None, vtype=bool)
    res = run(problem, make())
    assert problem.points.dtype == bool and res.X.tolist() == [True, True, True, False]


def test_mixed_variables(make):
    res = run(Mixed(), make(pop_size=30), 2000)
    for x in res.problem.seen:
        assert (type(x["x"]), type(x["n"]), type(x["on"])) == (float, int, bool)
        assert -2 <= x["x"] <= 3 and 1 <= x["n"] <= 9 and x["kind"] in ("a", "b", None, 4)
    assert (res.X["n"], res.X["on"], res.X["kind"]) == (7, True, "b")


def test_repair_sees_every_candidate(make):
    class Tie(Repair):
        def _do(self, problem, X, **kwargs):
            X[:, 1] = X[:, 0]
            return X

    res = run(Logged(), make(repair=Tie()))
    for X in (res.problem.points, res.pop.get("X"), res.algorithm._search.X):
        assert np.array_equal(X[:, 0], X[:, 1])


def test_equal_bounds_stay_put(make):
    X = points(make(), problem=Logged(xl=np.array([0, 0.3, -1]), xu=np.array([1, 0.3, 1])))
    assert (X[:, 1] == 0.3).all()


# 9. Starting points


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
    assert len(res.problem.points) == 12 - n_given + 1 and res.F[0] == 0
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


def test_x0_at_the_optimum_is_the_result(make):
    assert np.array_equal(run(Logged(), make(x0=Logged().optimum)).X, Logged().optimum)
    best = {"x": 1.0, "n": 7, "on": True, "kind": "b"}
    assert best == run(Mixed(), make(x0=best), 30).X
    with pytest.raises(ValueError, match="x0: the problem has no variable 'y'"):
        run(Mixed(), make(x0=best | {"y": 1}))


# 10. Errors


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        ({"xl": None}, {}, "no bounds"),
        ({"xu": np.inf}, {}, "finite bounds"),
        ({"xu": np.nan}, {}, "finite bounds"),
        ({"xl": 6}, {}, "reversed bounds"),
        ({"xl": np.zeros(2)}, {}, "shape"),
        ({"xl": 0.2, "xu": 0.8, "vtype": int}, {}, "no integer"),
        ({"n_obj": 2}, {}, "2 objectives"),
        ({}, {"pop_size": 1}, "pop_size"),
        ({}, {"pop_size": 12.5}, "pop_size"),
        ({}, {"pop_size": 10**12}, "the limit on this machine is"),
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
