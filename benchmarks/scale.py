"""Time and memory at large sizes, and the gain from workers. Run it alone, with one BLAS thread."""

import multiprocessing
import resource
import time
from multiprocessing.pool import ThreadPool

import numpy as np
import pandas as pd
from common import main, show
from distributed import Client
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize
from pymoo.parallelization import DaskParallelization, JoblibParallelization, StarmapParallelization
from speed import METHODS, per_evaluation

import pymoo_sns

SIZES = {  # variables, members, evaluations
    "usual": (30, 50, 30_000),
    "300 variables": (300, 50, 30_000),
    "500 members": (30, 500, 30_000),
    "3 million evaluations": (30, 50, 3_000_000),
    "1,000 variables, default members": (1000, None, 20_000),
}


def _measure(name: str, n_var: int, members: int | None, n_eval: int) -> str:
    algorithm = getattr(pymoo_sns, name)(**({"pop_size": members} if members else {}))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    microseconds = per_evaluation(algorithm, n_eval, n_var)
    megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
    return f"{microseconds:.1f} µs, {megabytes:.0f} MB"


def sizes(n_jobs: int) -> None:
    """Each cell is a process of its own, so that its peak memory is its own. Linux only."""
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        table = {
            k: {m: pool.apply(_measure, (m, *size)) for m in METHODS} for k, size in SIZES.items()
        }
    show("scale", pd.DataFrame(table).rename_axis("algorithm"))


class Sleepy(ElementwiseProblem):
    def __init__(self, seconds: float, **kwargs) -> None:
        super().__init__(n_var=10, xl=-5, xu=5, **kwargs)
        self.seconds = seconds

    def _evaluate(self, x: np.ndarray, out: dict, *args, **kwargs) -> None:
        time.sleep(self.seconds)
        out["F"] = ((x - 1) ** 2).sum()


def _sleep_through(name: str, **runner) -> tuple[float, np.ndarray]:
    res = minimize(Sleepy(0.15, **runner), getattr(pymoo_sns, name)(), ("n_eval", 120), seed=1)
    return res.exec_time, res.pop.get("X")


def workers(n_jobs: int) -> None:
    """The runs with one worker only sleep, so they go side by side; the others go one at a time."""
    with ThreadPool(len(METHODS)) as pool:
        alone = dict(zip(METHODS, pool.map(_sleep_through, METHODS), strict=True))

    def gain(name: str, runner: object) -> str:
        seconds, members = _sleep_through(name, elementwise_runner=runner)
        same = np.array_equal(members, alone[name][1])
        return f"{alone[name][0] / seconds:.2f}" + ("" if same else " (differs)")

    cluster = {"n_workers": 1, "threads_per_worker": 4, "processes": False}
    with ThreadPool(4) as pool, Client(**cluster, dashboard_address=None) as client:
        runners = {
            "starmap": StarmapParallelization(pool.starmap),
            "joblib": JoblibParallelization(4, backend="threading"),
            "Dask": DaskParallelization(client),
        }
        table = {k: {name: gain(name, runner) for name in METHODS} for k, runner in runners.items()}
    show("workers", pd.DataFrame(table).rename_axis("algorithm"))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (sizes, workers)})
