"""One run: what is scored, and what fails."""

import signal
import time
from multiprocessing.pool import ThreadPool

import joblib
import numpy as np
import pytest
from comparing import SPHERE, outcomes, quick, spied, stamps
from helpers import Logged, Mixed
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.individual import Individual
from pymoo.core.mixed import MixedVariableGA
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem

from pymoo_sns import SNS
from pymoo_sns.problems import Classic


def test_an_overshoot_is_not_scored():
    result = quick([DE(), SNS()], Logged())
    assert result.runs["seed"].tolist() == [1, 2, 1, 2] and (result.runs["n_eval"] == 333).all()
    spent = minimize(Logged(), DE(), ("n_eval", 333), seed=1).problem.points
    best = np.minimum.accumulate(Logged().evaluate(spent)[:, 0])
    assert len(spent) == 400 and result.runs["value"][0] == best[332]
    assert np.array_equal(result.curves.loc[0], best[result.curves.columns - 1])


def test_an_early_stop_keeps_its_value_and_is_noted():
    result = quick([CMAES(tolfun=10), NelderMead()], Logged())
    assert result.runs["n_eval"][0] < 333 and result.curves.loc[0, 333] == result.runs["value"][0]
    assert "2 runs of CMAES stopped before" in " ".join(result.notes)


def test_evaluations_to_target_are_exact():
    result = quick([SNS(pop_size=10)], n_eval=900, target=1e-3)
    log = Logged(lambda X: SPHERE.evaluate(X), xl=SPHERE.xl, xu=SPHERE.xu)
    minimize(log, SNS(pop_size=10), ("n_eval", 900), seed=1)
    first = (SPHERE.evaluate(log.points) <= 1e-3).argmax() + 1
    assert (
        result.runs["n_eval_to_target"][0] == first and result.summary["success_rate"].item() == 1
    )
    stopped = quick([SNS(pop_size=10)], n_eval=900, target=1e-3, stop_at_target=True)
    assert first <= stopped.runs["n_eval"][0] < first + 10


def test_constrained_and_mixed_problems():
    never = Logged(g=lambda X: 6 - X[:, 0])
    result = quick([SNS(), GA()], {"g4": get_problem("g4"), "never": never})
    assert result.summary["infeasible"].tolist() == [0, 0, 2, 2]
    scored = result.runs[result.runs["problem"] == "never"]
    assert scored.sort_values(["violation", "value"])["score"].diff().dropna().gt(0).all()
    assert isinstance(quick([SNS(), MixedVariableGA()], Mixed(), runs=1).runs["x"][1], dict)


def test_a_value_below_the_optimum_is_flagged_and_still_ranks():
    wrong = Classic("sphere", 3)
    wrong.f_opt = 5.0
    result = quick([SNS(), DE()], wrong)
    assert result.runs["below_optimum"].all() and "below the stated optimum" in result.notes[0]
    assert result.runs["score"].rank().tolist() == result.runs["value"].rank().tolist()


def test_a_run_that_raises_is_recorded():
    result = quick([SNS()], {"bad": Logged(lambda X: 1 / 0), "good": SPHERE})
    assert result.runs["status"].tolist() == ["failed", "failed", "ok", "ok"]
    assert "ZeroDivisionError" in result.notes[0]


def half_nan(X):
    return np.where(X[:, 0] > 0, np.nan, (X**2).sum(axis=1))


@pytest.mark.parametrize("backend", ["sequential", "threading"])
def test_an_endless_run_meets_the_time_limit(backend):
    with joblib.parallel_config(backend=backend):
        result = quick([CMAES(), SNS()], Logged(half_nan), runs=1, time_limit=2, n_jobs=2)
    assert result.runs["message"].tolist() == ["exceeded the time limit of 2 s", ""]
    assert result.ranks.index[0] == "SNS"


def test_with_no_limit_a_stuck_run_stops_but_a_slow_objective_does_not(monkeypatch):
    monkeypatch.setattr("pymoo_sns.comparison.running.run.STUCK_SECONDS", 1.0)
    assert "stuck" in quick([CMAES()], Logged(half_nan), runs=1).runs["message"][0]
    slow = Logged(lambda X: time.sleep(1.3) or X[:, 0])
    assert quick([SNS()], slow, runs=1, n_eval=5).runs["status"][0] == "ok"


@pytest.mark.parametrize("entrant", ["SLSQP", "dual_annealing", "Random", "an objective"])
def test_ctrl_c_stops_any_entrant_and_stores_nothing(entrant, tmp_path):
    def pressed(_):
        raise KeyboardInterrupt

    call = ("TPE", pressed) if entrant == "an objective" else (entrant, Logged(pressed))
    with pytest.raises(KeyboardInterrupt):
        quick(*call, out=tmp_path)
    assert not stamps(tmp_path)


def test_a_swallowed_ctrl_c_is_not_stored_as_a_run(tmp_path):
    def deaf(X):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return X[:, 0]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        quick([SNS()], Logged(deaf), out=tmp_path)
    signal.signal(signal.SIGINT, previous)
    assert not stamps(tmp_path)


def test_a_fractional_point_does_not_win_an_integer_problem():
    result = quick([SNS(), DE()], Logged(lambda X: ((X - 0.5) ** 2).sum(axis=1), vtype=int))
    assert result.ranks.index[0] == "SNS" and "RoundingRepair" in result.notes[0]


def test_a_verbose_display_is_not_scored():
    result = quick({"quiet": SNS(), "loud": SNS(verbose=True)}, get_problem("g7"), runs=1)
    assert result.runs["value"][0] == result.runs["value"][1] > 25


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_penalty_runs_resumes_and_has_no_stated_optimum(tmp_path):
    problem = ConstraintsAsPenalty(get_problem("g4"))
    for _ in range(2):
        runs = quick([SNS(), "SLSQP", "Random"], problem, n_eval=20, out=tmp_path).runs
    assert runs["optimum"].isna().all() and runs["status"].eq("ok").all()


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_problem_with_workers_of_its_own(n_jobs):
    def wrapped(**runner):
        inner = FunctionalProblem(2, np.sum, constr_ieq=[np.prod], xl=-1, xu=1, **runner)
        return ConstraintsAsPenalty(inner) if n_jobs == 1 else inner

    with ThreadPool(2) as pool:
        problem = wrapped(elementwise_runner=StarmapParallelization(pool.starmap))
        assert outcomes(quick(SNS(), problem, n_jobs=n_jobs)) == outcomes(quick(SNS(), wrapped()))


@pytest.mark.parametrize("vtype", [np.int64, np.uint8, "int32", np.bool_])
def test_every_integer_type_is_judged_as_minimize_does(vtype):
    problem = Logged(lambda X: ((X - 0.5) ** 2).sum(axis=1), xl=0, xu=1, vtype=vtype)
    runs = quick([SNS(), DE()], problem, runs=1).runs
    assert runs["status"].tolist() == ["ok", "failed"] and runs["value"][0] == 0.75


def test_bounds_in_lists():
    problem = Logged(lambda X: X[:, 0])
    problem.xl, problem.xu = [0, 0, 0], [5, 5, 5]
    assert quick([SNS(), "SLSQP", "Random"], problem, n_eval=20).runs["status"].eq("ok").all()


def test_an_objective_that_writes_into_its_points(tmp_path):
    def rescaling(X):
        X *= 100
        return X.sum(axis=1)

    for _ in range(2):
        run = quick(SNS(), Logged(rescaling), runs=1, out=tmp_path).runs.loc[0]
        assert run["status"] == "ok" and run["value"] == pytest.approx(100 * sum(run["x"]))


def test_the_tolerance_that_a_user_gives_pymoo_holds(monkeypatch):
    lenient = Individual.default_config() | {"cv_eps": 2.0}
    monkeypatch.setattr(Individual, "default_config", staticmethod(lambda: lenient))
    problem = Logged(lambda X: X[:, 0], g=lambda X: -X[:, 0])
    assert -2 <= quick(SNS(), problem, runs=1).runs["value"][0] < -1


def test_marks_are_exact_columns_of_the_curves():
    problem, points = spied(Logged())
    curves = quick(DE(), problem, runs=1, marks=[137, 211]).curves
    values = Logged().evaluate(np.array(points))
    assert curves.loc[0, [137, 211]].tolist() == [values[:137].min(), values[:211].min()]
