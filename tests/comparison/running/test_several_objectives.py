"""Runs on several objectives keep the front that was returned."""

import numpy as np
import optuna
import pytest
from comparing import quick, spied, stamps, trade_off
from pymoo.algorithms.moo.nsga2 import NSGA2, RankAndCrowding
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Choice, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem
from pymoo.util.remote import Remote

from pymoo_sns import AdaptiveSNS, Comparison, Entrant

DIRECTIONS = ["maximize", "minimize"]


def rows(front):
    return sorted(map(tuple, np.asarray(front).tolist()))


@pytest.mark.parametrize("algorithm", [NSGA2(pop_size=20), AdaptiveSNS(front_size=10)])
def test_the_front_of_a_pymoo_algorithm_is_that_of_minimize(algorithm):
    problem = get_problem("bnh")
    run = quick(algorithm, problem, n_eval=200, runs=1).runs.loc[0]
    assert rows(run["front"]) == rows(minimize(problem, algorithm, ("n_eval", 200), seed=1).F)
    assert np.allclose(problem.evaluate(np.array(run["x"]))[0], run["front"])


@pytest.mark.parametrize("n_eval", [7, 50])
def test_no_point_past_the_budget_is_in_a_front(n_eval):
    problem, points = spied(get_problem("zdt1", n_var=3))
    run = quick(NSGA2(pop_size=20), problem, n_eval=n_eval, runs=1).runs.loc[0]
    assert run["status"] == "ok" and set() < set(rows(run["x"])) <= set(rows(points[:n_eval]))


def test_the_front_of_a_sampler_is_its_best_trials_in_the_user_s_directions():
    run = quick("Random", trade_off, directions=DIRECTIONS, n_eval=1100, runs=1).runs.loc[0]
    study = optuna.create_study(directions=DIRECTIONS, sampler=optuna.samplers.RandomSampler(1))
    study.optimize(trade_off, 1100)
    assert rows(run["front"]) == rows([trial.values for trial in study.best_trials])


class Boaster(Entrant):
    several_objectives = True

    def solve(self, run):
        good, unreturned, dominated, infeasible = [0.2, 0], [0.4, 0], [0.2, 0.5], [0.9, 0]
        run.problem.evaluate(np.array([good, unreturned, dominated, infeasible]))
        run.returned = [good, dominated, infeasible, [0.3, 0]]


def test_only_evaluated_feasible_and_undominated_points_count():
    objectives = [lambda x: x[0], lambda x: 1 - x[0] + x[1]]
    problem = FunctionalProblem(2, objectives, constr_ieq=[lambda x: x[0] - 0.5], xl=0, xu=1)
    assert rows(quick(Boaster(), problem, runs=1).runs["front"][0]) == [(0.2, 0.8)]


def test_a_run_with_no_feasible_point_has_an_empty_front(tmp_path):
    problem = FunctionalProblem(1, [np.sum, np.prod], constr_ieq=[lambda x: 2 - x[0]], xl=0, xu=1)
    for _ in range(2):
        runs = quick(["NSGA2", "Random"], problem, n_eval=20, runs=1, out=tmp_path).runs
        assert runs["front"].map(len).tolist() == [0, 0] and (runs["violation"] >= 1).all()


@pytest.mark.parametrize(
    "entrant", ["SLSQP", "SNS", "DE", "CMAES", "SNSSampler", "CmaEsSampler", MixedVariableGA()]
)
def test_a_method_for_one_objective_is_refused_before_anything_runs(entrant):
    problem, points = spied(get_problem("zdt1"))
    with pytest.raises(ValueError, match=r"cannot run on 'ZDT1'.*objective"):
        quick(["NSGA2", entrant], problem)
    assert points == []


def test_a_survival_for_several_objectives_is_recognised():
    class Part(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = [x["width"], (x["metal"] == "tin") - x["width"]]

    part = Part(
        n_obj=2, vars={"width": Real(bounds=(0, 1)), "metal": Choice(options=["tin", "iron"])}
    )
    algorithm = MixedVariableGA(pop_size=10, survival=RankAndCrowding())
    run = quick(algorithm, part, n_eval=50, runs=1).runs.loc[0]
    assert run["status"] == "ok" and 1 < len(run["front"]) <= 10


def test_fronts_are_stored_with_the_known_one(tmp_path):
    call = {"problems": get_problem("zdt1", n_var=3), "n_eval": 30, "out": tmp_path}
    quick([NSGA2(pop_size=10), "Random"], runs=1, **call)
    before = stamps(tmp_path)
    resumed = quick([NSGA2(pop_size=10), "Random"], **call).runs
    loaded = Comparison.load(tmp_path).runs
    assert before.items() < stamps(tmp_path).items() and (loaded["igd_plus"] > 0).all()
    assert loaded[["value", "igd_plus"]].equals(resumed[["value", "igd_plus"]])


def test_a_known_front_is_never_downloaded(monkeypatch):
    asked = []
    monkeypatch.setattr(Remote, "load", lambda *args, **kwargs: asked.append(args))
    assert quick("NSGA2", get_problem("kursawe"), n_eval=9, runs=1).runs["status"][0] == "ok"
    assert asked == []
