from types import SimpleNamespace

import numpy as np
import pytest
from helpers import Logged
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.direct import DIRECT
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection

from pymoo_sns import (
    SNS,
    SpreadTermination,
    StagnationTermination,
    TargetTermination,
)


@pytest.mark.parametrize("algorithm", [SNS(pop_size=20), DE(pop_size=20)])
def test_stop_rules(algorithm):
    def history(termination, f):
        log = []
        minimize(
            Logged(f), algorithm, termination, seed=1, callback=lambda a: log.append(a.pop.get("f"))
        )
        return np.array(log)

    def bowl(X):
        return ((X - 1) ** 2).sum(axis=1) - 7

    best = history(TargetTermination(-6.9), bowl).min(axis=1)
    assert best[-1] <= -6.9 < best[-2]
    values = history(SpreadTermination(1e-3), bowl)
    spread = np.abs(values - values.mean(axis=1, keepdims=True)).mean(axis=1)
    assert spread[-1] <= 1e-3 < spread[:-1].min()
    best = history(StagnationTermination(n_eval=200), lambda X: np.floor(bowl(X))).min(axis=1)
    assert (best == best[-1]).sum() == 1 + 200 / 20


def test_a_point_listed_twice_with_rounding_has_no_spread():
    twins = Population.new(X=np.array([[0.3], [0.1 + 0.2]]), F=np.ones((2, 1)))
    assert SpreadTermination().update(SimpleNamespace(pop=twins, problem=None)) == 0


def test_stagnation_in_seconds(monkeypatch):
    rule, stopped = StagnationTermination(seconds=10), []
    for now, value in [(0, 5), (9, 5), (11, 4), (20, 4), (21, 4)]:
        monkeypatch.setattr(
            "pymoo_sns.operators.termination.time", SimpleNamespace(time=now.__float__)
        )
        opt = Population.new(F=np.array([[value]]))
        stopped.append(
            rule.update(SimpleNamespace(opt=opt, evaluator=SimpleNamespace(n_eval=0), start_time=0))
            >= 1
        )
    assert stopped == [False, False, False, False, True]


@pytest.mark.parametrize("algorithm", [DIRECT, PatternSearch])
def test_a_lone_point_has_no_spread(algorithm):
    stop = TerminationCollection(get_termination("n_eval", 200), SpreadTermination())
    res = minimize(get_problem("rosenbrock", n_var=3), algorithm(), stop, seed=1)
    assert res.algorithm.evaluator.n_eval >= 200


@pytest.mark.parametrize(
    "rule", [SpreadTermination(), StagnationTermination(n_eval=9), TargetTermination(1)]
)
def test_stop_rules_refuse_several_objectives(rule):
    with pytest.raises(ValueError, match="needs one objective, not 2"):
        minimize(get_problem("zdt1"), NSGA2(10), rule, seed=1)
