"""What pymoo and its users see of a run with several objectives."""

import pickle

import numpy as np
import pytest
from driving import ready, run, wall
from helpers import ALGORITHMS, NAMES, Logged
from matplotlib import pyplot
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.indicators.hv import HV
from pymoo.indicators.igd import IGD
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.termination.default import DefaultMultiObjectiveTermination
from pymoo.visualization.scatter import Scatter

from pymoo_sns import AdaptiveSNS, DiversityCallback, StagnationTermination


def pair(**options):
    return Logged(n_obj=2, **options)


def assert_is_a_front_of(res, F):
    assert res.F.shape == (len(res.opt), 2) and res.X.shape == (len(res.opt), 3)
    assert res.success and len(res.opt) > 5 and (res.CV == 0).all()
    assert np.array_equal(res.F, pair().evaluate(res.X))
    assert not ((F[:, None] <= res.F).all(axis=2) & (F[:, None] < res.F).any(axis=2)).any()


def test_the_result_is_a_feasible_front_that_no_evaluated_point_dominates():
    res = run(pair(g=wall), AdaptiveSNS(), 1000)
    X = res.problem.points
    assert_is_a_front_of(res, pair().evaluate(X[wall(X) <= 0]))
    assert np.array_equal(res.opt.get("total"), res.X.sum(axis=1))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_one_unusable_objective_spoils_a_point(bad):
    problem = pair(f=lambda X: np.where(X[:, 2] < 0, bad, -X[:, 2]))
    res = run(problem, AdaptiveSNS(), 600)
    assert len(res.F) > 5 and (res.X[:, 2] >= 0).all()


def test_with_no_feasible_point_the_least_infeasible_is_one_row():
    res = run(pair(g=lambda X: X[:, 0] + 9), AdaptiveSNS(), 600, return_least_infeasible=True)
    assert not res.success and res.F.shape == (1, 2)
    assert res.X[0, 0] == res.problem.points[:, 0].min()


@pytest.mark.parametrize("until", [0.5, 5])
def test_a_moving_tolerance_leaves_no_infeasible_point_in_the_front(until):
    res = run(pair(g=wall), AdaptiveEpsilonConstraintHandling(AdaptiveSNS(), until), 1000)
    assert res.success and len(res.X) > 5 and (wall(res.X) <= 0).all()


def test_constraints_as_an_objective():
    res = run(ConstraintsAsObjective(Logged(g=wall)), AdaptiveSNS(), 1000)
    assert res.F.shape[1] == 2 and res.F[:, 0].min() == 0 and res.F[:, 1].min() < 1


def test_pymoos_display_termination_indicators_and_plot(capsys):
    problem, diversity = get_problem("zdt1", n_var=3), DiversityCallback()
    stop = DefaultMultiObjectiveTermination(period=2, n_skip=1, ftol=0.05)
    res = minimize(problem, AdaptiveSNS(), stop, seed=1, verbose=True, callback=diversity)
    header = capsys.readouterr().out.splitlines()[1].replace("|", "").split()
    assert header == ["n_gen", "n_eval", "n_nds", "igd", "gd", "hv"]
    assert (
        stop.max_evals.n_max_evals > res.algorithm.evaluator.n_eval == diversity.data["n_eval"][-1]
    )
    assert IGD(problem.pareto_front())(res.F) < 0.2 < HV(ref_point=[1.1, 1.1])(res.F)
    plot = Scatter().add(res.F).do()
    assert len(plot.ax.collections[0].get_offsets()) == len(res.F)
    pyplot.close(plot.fig)


def test_another_version_keeps_the_front(monkeypatch):
    algorithm = ready(AdaptiveSNS(), pair(), 2000)
    while algorithm.evaluator.n_eval < 1000:
        algorithm.next()
    front, checkpoint = algorithm.opt.get("F"), pickle.dumps(algorithm)
    monkeypatch.setattr(AdaptiveSNS._method, "state_version", -1)
    resumed = pickle.loads(checkpoint)
    assert HV(ref_point=[200, 6])(resumed.opt.get("F")) >= 0.999 * HV(ref_point=[200, 6])(front)
    assert_is_a_front_of(resumed.run(), front)
    assert len(resumed.problem.points) == 2000


@pytest.mark.parametrize("name", [name for name in NAMES if name != "AdaptiveSNS"])
def test_a_published_method_points_to_adaptive_sns(name):
    with pytest.raises(ValueError, match="2 objectives; use AdaptiveSNS"):
        ready(ALGORITHMS[name](), pair())


def test_refusals_come_before_any_evaluation():
    with pytest.raises(ValueError, match="from 1 to 8 objectives"):
        ready(AdaptiveSNS(), Logged(n_obj=9))
    problem = pair()
    with pytest.raises(ValueError, match="StagnationTermination needs one objective"):
        minimize(problem, AdaptiveSNS(), StagnationTermination(n_eval=9))
    assert not problem.batches
