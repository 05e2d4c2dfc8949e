"""The published methods and their samplers beside those of pymoo and Optuna. Resumable."""

import pandas as pd
from common import FIRST_SEED, PUBLISHED_METHODS, RESULTS, RUNS, main, show
from optuna.samplers import CmaEsSampler, RandomSampler, TPESampler
from problem_sets.rugged import bbob, cec2017
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO

import optuna_samplers
import pymoo_sns


def show_ranks(name: str, entrants: list, suites: dict[str, tuple[dict, int]], n_jobs: int) -> None:
    """A column of mean ranks for each suite, which is its problems and its budget."""
    options = {"runs": RUNS, "seed": FIRST_SEED, "stop_at_target": True, "n_jobs": n_jobs}
    ranks = {}
    for suite, (problems, n_eval) in suites.items():
        out = RESULTS / name / suite
        result = pymoo_sns.compare(entrants, problems, n_eval=n_eval, out=out, **options)
        ranks[suite] = result.ranks["mean_rank"].round(2)
    table = pd.DataFrame(ranks)
    show(name, table.loc[table.sum(axis=1).sort_values().index])


def methods(n_jobs: int) -> None:
    ours = [getattr(pymoo_sns, name)() for name in PUBLISHED_METHODS]
    suites = {
        "cec2017-10": (cec2017(10), 20_000),
        "cec2017-30": (cec2017(30), 60_000),
        "bbob-10": (bbob(10), 20_000),
    }
    show_ranks("published-methods", [*ours, DE(), GA(), PSO(), CMAES(restarts=20)], suites, n_jobs)


def samplers(n_jobs: int) -> None:
    ours = [getattr(optuna_samplers, f"{name}Sampler")() for name in PUBLISHED_METHODS]
    theirs = [TPESampler(), CmaEsSampler(warn_independent_sampling=False), RandomSampler()]
    suites = {f"bbob-{n_var}": (bbob(n_var), 200) for n_var in (5, 10)}
    show_ranks("published-samplers", [*ours, *theirs], suites, n_jobs)


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (methods, samplers)})
