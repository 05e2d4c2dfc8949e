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


def workers(n_jobs: int) -> None:
    """The algorithms run side by side, each with workers of its own: they mostly sleep."""

    def row(name: str) -> dict:
        def run(**runner) -> tuple[float, np.ndarray]:
            problem = Sleepy(0.15, **runner)
            res = minimize(problem, getattr(pymoo_sns, name)(), ("n_eval", 200), seed=1)
            return res.exec_time, res.pop.get("X")

        cluster = {"n_workers": 1, "threads_per_worker": 4, "processes": False}
        with (
            ThreadPool(4) as pool,
            Client(**cluster, dashboard_address=None, set_as_default=False) as client,
        ):
            runners = {
                "starmap": StarmapParallelization(pool.starmap),
                "joblib": JoblibParallelization(4, backend="threading"),
                "Dask": DaskParallelization(client),
            }
            (alone, members), cells = run(), {}
            for label, runner in runners.items():
                seconds, same = run(elementwise_runner=runner)
                cells[label] = f"{alone / seconds:.2f}" + (
                    "" if np.array_equal(same, members) else " (differs)"
                )
        return cells

    with ThreadPool(len(METHODS)) as pool:
        show("workers", pd.DataFrame(pool.map(row, METHODS), pd.Index(METHODS, name="algorithm")))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (sizes, workers)})
