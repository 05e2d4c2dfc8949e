"""Our samplers beside Optuna's, by mean rank of median error, for docs/benchmarks.md. Resumable."""

import itertools

import numpy as np
import pandas as pd
from common import FIRST_SEED, PUBLISHED_METHODS, RESULTS, RUNS, main, show
from joblib import Parallel, delayed
from studies import bbob_study, best_so_far
from tuning_tasks import TASKS

from pymoo_sns.comparison.analysis.statistics import rank_sum

OUT = RESULTS / "samplers"
OURS, TPE = "AdaptiveSNSSampler", "TPESampler"
PEERS = [TPE, "CmaEsSampler", "RandomSampler"]
SEEDS, FUNCTIONS = range(FIRST_SEED, FIRST_SEED + RUNS), range(1, 25)


def medians(
    samplers: list[str], n_params: int, mixed: bool, trials: list[int], n_jobs: int
) -> dict:
    """For each count of trials, the median error by function and sampler."""
    jobs = itertools.product(FUNCTIONS, samplers, SEEDS)
    curves = Parallel(n_jobs)(
        delayed(bbob_study)(OUT, sampler, function, n_params, mixed, seed, max(trials))
        for function, sampler, seed in jobs
    )
    errors = np.median(np.reshape(curves, (len(FUNCTIONS), len(samplers), RUNS, -1)), axis=2)
    return {n: pd.DataFrame(errors[:, :, n - 1].round(8), columns=samplers) for n in trials}


def adaptive(n_jobs: int) -> None:
    rows = {}
    for mixed, n_params in itertools.product((False, True), (5, 10)):
        for n, errors in medians([OURS, *PEERS], n_params, mixed, [100, 200, 1000], n_jobs).items():
            signs = np.sign(errors[OURS] - errors[TPE])
            record = "/".join(str((signs == sign).sum()) for sign in (-1, 0, 1))
            row = errors.rank(axis=1).mean().round(2).to_dict() | {"against TPE": record}
            rows[f"{n_params} {'mixed' if mixed else 'plain'}", n] = row
    show(
        "adaptive-sampler",
        pd.DataFrame.from_dict(rows, "index").rename_axis(["parameters", "trials"]),
    )


def published(n_jobs: int) -> None:
    samplers = [OURS, *(f"{name}Sampler" for name in PUBLISHED_METHODS), *PEERS]
    ranks = {
        f"{n} parameters": medians(samplers, n, False, [200], n_jobs)[200]
        .rank(axis=1)
        .mean()
        .round(2)
        for n in (5, 10)
    }
    show(
        "published-samplers",
        pd.DataFrame(ranks).sort_values("10 parameters").rename_axis("sampler"),
    )


def _tune(sampler: str, task: str, seed: int) -> float:
    return best_so_far(
        OUT / sampler / f"{task}-{seed}.json", sampler, seed, 100, lambda: TASKS[task]
    )[-1]


def models(n_jobs: int) -> None:
    rows, seeds = {}, range(FIRST_SEED, FIRST_SEED + 6)
    for task in TASKS:
        ours, tpe = (
            np.array(Parallel(n_jobs)(delayed(_tune)(s, task, n) for n in seeds))
            for s in (OURS, TPE)
        )
        rows[task] = {
            OURS: np.median(ours),
            TPE: np.median(tpe),
            "rank-sum p": rank_sum(ours, tpe)[0],
        }
    show("models", pd.DataFrame.from_dict(rows, "index").rename_axis("task"))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (adaptive, published, models)})
