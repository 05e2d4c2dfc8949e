"""An entrant of one's own, and what entrants return."""

import numpy as np
from comparing import quick, spied
from helpers import Logged
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

from pymoo_sns import Entrant, UnitBox


class Guesser(Entrant):
    """Evaluates random batches without end, and recommends the centre."""

    def solve(self, run):
        box, rng = UnitBox(run), np.random.default_rng(run.seed)
        run.returned = box.points(np.full(box.dim, 0.5))
        while True:
            box.values(rng.uniform(-0.2, 1.2, (10, box.dim)))


def test_the_budget_ends_a_run_in_the_middle_of_a_batch():
    problem, points = spied(Logged(xl=1.0, xu=5.0))
    run = quick(Guesser(), problem, n_eval=25, runs=1).runs.loc[0]
    assert len(points) == run["n_eval"] == 25 and np.min(points) == 1 and np.max(points) == 5
    assert run["value"] == problem.evaluate(np.array(points)).min()
    assert run["algorithm"] == "Guesser" and run["returned"].tolist() == [3, 3, 3]


def test_a_pymoo_algorithm_returns_what_minimize_does():
    class Forgetful(DE):
        def _set_optimum(self):
            self.opt = self.pop[[7]]

    run = quick(Forgetful(), Logged(), n_eval=300, runs=1).runs.loc[0]
    expected = minimize(Logged(), Forgetful(), ("n_eval", 300), seed=1).X
    assert np.array_equal(run["returned"], expected) and not np.array_equal(run["x"], expected)


def test_nothing_is_evaluated_once_the_budget_is_spent():
    class Endless(Entrant):
        def solve(self, run):
            while True:
                run.problem.evaluate(np.zeros((1, 3)))

    problem, points = spied(Logged())
    assert quick(Endless(), problem, n_eval=9, runs=1).runs["status"][0] == "ok"
    assert len(points) == 9
