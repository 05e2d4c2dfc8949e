"""What the tests of `compare` share."""

from pymoo_sns import compare
from pymoo_sns.problems import Classic

SPHERE = Classic("sphere", 3, shifted=True)


def quick(algorithms, problems=SPHERE, **options):
    return compare(algorithms, problems, **{"n_eval": 333, "runs": 2, "progress": False} | options)


def outcomes(comparison):
    return comparison.runs[["algorithm", "problem", "seed", "value", "n_eval"]].to_numpy().tolist()


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*/*/*.json")}


def spied(problem):
    """The problem, and a list that receives every point that any copy of it evaluates."""
    points = []
    problem.callback = lambda X, out: points.extend(X)
    return problem, points


def hill(trial):
    """At most 10, at x = 1 with kind "b"."""
    x = trial.suggest_float("x", -5, 5)
    return 9 - (x - 1) ** 2 + (trial.suggest_categorical("kind", ["a", "b"]) == "b")


def trade_off(trial):
    """An accuracy to maximise and a cost to minimise."""
    size, waste = trial.suggest_float("size", 0, 1), trial.suggest_float("waste", 0, 1)
    return size**0.5, size + waste
