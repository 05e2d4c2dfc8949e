"""Overheads as ratios to peers in the same run. Run it alone, with one BLAS thread."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from math import exp, log, sqrt

import numpy as np
import optuna
import pandas as pd
from common import PUBLISHED_METHODS, main, show
from peers.minion import Minion
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from scipy.optimize import differential_evolution

import optuna_samplers
import pymoo_sns
from pymoo_sns.problems import CEC

METHODS = (*PUBLISHED_METHODS, "AdaptiveSNS")
TURN = 100  # trials of one study, before the next study has its turn


class Sphere(Problem):
    """Vectorised and shifted. It counts for itself, since not every peer keeps to a budget."""

    def __init__(self, n_var: int = 30) -> None:
        super().__init__(n_var=n_var, xl=-100, xu=100)
        self.centre, self.count = np.random.default_rng(0).uniform(-80, 80, n_var), 0

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        self.count += len(X)
        out["F"] = ((X - self.centre) ** 2).sum(axis=1)


class ScipyDE(Algorithm):
    """SciPy's differential evolution at its quickest: vectorised, and called directly."""

    def __init__(self, pop_size: int) -> None:
        super().__init__()
        self.pop_size = pop_size

    def run(self) -> Result:
        problem = self.problem
        differential_evolution(
            lambda X: problem.evaluate(X.T)[:, 0],
            list(zip(problem.xl, problem.xu, strict=True)),
            maxiter=self.termination.n_max_evals // self.pop_size - 1,
            init=self.random_state.uniform(problem.xl, problem.xu, (self.pop_size, problem.n_var)),
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=self.seed,
        )
        return Result()


def seconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def per_evaluation(algorithm: Algorithm, n_eval: int, n_var: int = 30) -> float:
    problem, start = Sphere(n_var), time.perf_counter()
    minimize(problem, algorithm, ("n_eval", n_eval), seed=1)
    return 1e6 * (time.perf_counter() - start) / problem.count


def fastest(jobs: dict[str, Callable[[], float]], rounds: int) -> pd.Series:
    """The least time of each job over interleaved rounds, which a passing load cannot skew."""
    return pd.DataFrame([{name: job() for name, job in jobs.items()} for _ in range(rounds)]).min()


def algorithms(n_jobs: int) -> None:
    entrants = {
        "pymoo DE": DE(pop_size=50),
        "SciPy DE": ScipyDE(pop_size=50),
        "minionpy LSHADE": Minion("LSHADE", {"population_size": 50, "minimum_population_size": 50}),
        **{name: getattr(pymoo_sns, name)(pop_size=50) for name in METHODS},
        "AdaptiveSNS, own sizes": pymoo_sns.AdaptiveSNS(),
        "SNS, immediate": pymoo_sns.SNS(updating="immediate"),
    }
    times = fastest({name: partial(per_evaluation, a, 20_000) for name, a in entrants.items()}, 4)
    ratios = {f"ratio to {peer}": (times / times[peer]).round(3) for peer in list(entrants)[:3]}
    show(
        "speed",
        pd.DataFrame({"µs an evaluation": times.round(1)} | ratios).rename_axis("algorithm"),
    )


def objectives(n_jobs: int) -> None:
    def microseconds(make: Callable[[], Algorithm], problem: Problem) -> float:
        return 1e6 * minimize(problem, make(), ("n_eval", 10_000), seed=1).exec_time / 10_000

    entrants, rows = {"NSGA-II": NSGA2, "AdaptiveSNS": pymoo_sns.AdaptiveSNS}, {}
    for name in ("zdt1", "dtlz2"):
        jobs = {k: partial(microseconds, make, get_problem(name)) for k, make in entrants.items()}
        times = fastest(jobs, 3)
        rows[name] = {**times.round(1), "ratio": round(times["AdaptiveSNS"] / times["NSGA-II"], 2)}
    show("objectives-speed", pd.DataFrame(rows).T.rename_axis("µs an evaluation"))


def bowl(trial: optuna.Trial) -> float:
    return sum((trial.suggest_float(f"x{i}", -5, 5) - 0.3 * i) ** 2 for i in range(10))


def trial_times(names: Sequence[str], n_trials: int) -> pd.DataFrame:
    """Milliseconds a trial, with a row for each `TURN` of trials and a column for each sampler.

    The studies take turns, so that a change in the machine's speed falls on them all alike.
    """

    def turn(study: optuna.Study) -> float:
        return 1e3 * seconds(partial(study.optimize, bowl, TURN)) / TURN

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    kinds = vars(optuna.samplers) | vars(optuna_samplers)
    studies = [optuna.create_study(sampler=kinds[name](seed=1)) for name in names]
    firsts = range(0, n_trials, TURN)
    return pd.DataFrame([list(map(turn, studies)) for _ in firsts], firsts, names)


def samplers(n_jobs: int) -> None:
    ours = [f"{name}Sampler" for name in METHODS]
    names = ["RandomSampler", "TPESampler", *ours]
    rounds = pd.concat(trial_times(names, 1000) for _ in range(9))
    times = rounds.groupby(level=0).median().mean()
    # Each alone, or one of them would pay for collecting the garbage of all.
    long_run = pd.concat([trial_times([name], 10_000) for name in ours], axis=1)
    table = {
        "ms a trial": times,
        "ratio to Random": times / times["RandomSampler"],
        "ratio to TPE": times / times["TPESampler"],
        "trial 10,000 over 1,000": long_run.loc[9500:].mean() / long_run.loc[500:999].mean(),
    }
    show("sampler-speed", pd.DataFrame(table).loc[names].round(2).rename_axis("sampler"))


def complexity(n_jobs: int) -> None:
    """CEC 2017's measure: a reference loop, 200,000 evaluations of F18, and five runs with them."""

    def reference() -> None:
        for i in range(1, 1_000_001):
            x = 0.55 + i
            x = (x + x) / 2
            x = exp(log(sqrt(x * x)))
            x = x / (x + 2)

    problem, points = CEC(2017, 18, 10), np.random.default_rng(0).uniform(-100, 100, (50, 10))
    t0, t1 = seconds(reference), seconds(lambda: [problem.evaluate(points) for _ in range(4000)])
    rows = {}
    for name in METHODS:
        run = partial(minimize, problem, getattr(pymoo_sns, name)(), ("n_eval", 200_000))
        t2 = np.mean([seconds(partial(run, seed=seed)) for seed in range(5)])
        rows[name] = {"T0": t0, "T1": t1, "T2": t2, "(T2 - T1) / T0": (t2 - t1) / t0}
    show("complexity", pd.DataFrame.from_dict(rows, "index").round(2).rename_axis("algorithm"))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (algorithms, objectives, samplers, complexity)})
