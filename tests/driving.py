"""Short ways to run an algorithm in a test."""

from types import SimpleNamespace

from helpers import Logged
from pymoo.optimize import minimize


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


def best(res):
    """The result's point; of a front, the one that is best in the first objective."""
    if res.problem.n_obj == 1:
        return SimpleNamespace(X=res.X, F=res.F, CV=res.CV)
    row = res.F[:, 0].argmin()
    return SimpleNamespace(X=res.X[row], F=res.F[row], CV=res.CV[row])


def wall(X):
    return X[:, 0] + 1  # feasible only on the far side from the optimum


def started(algorithm, problem=None, n_eval=10**4):
    algorithm.setup(problem or Logged(), termination=("n_eval", n_eval), seed=1).next()
    return algorithm._search
