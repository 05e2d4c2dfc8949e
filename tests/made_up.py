"""Comparisons whose results are written down, not run."""

import numpy as np
import pandas as pd

from pymoo_sns import Comparison
from pymoo_sns.comparison.running.run import Settings


def made_up(offsets, n_problems=8, runs=5):
    rows = [
        (name, f"p{problem}", problem + offset + run / 100)
        for name, offset in offsets.items()
        for problem in range(n_problems)
        for run in range(runs)
    ]
    return Comparison(pd.DataFrame(rows, columns=["algorithm", "problem", "value"]))


def of_medians(**columns):
    """One run of each algorithm on each problem."""
    table = pd.DataFrame(columns).rename_axis("problem").reset_index()
    return Comparison(table.melt("problem", var_name="algorithm"))


def record(algorithm, seed, problem="p", **fields):
    """A run of 10 evaluations as `compare` records it: with everything minimised."""
    run = {"algorithm": algorithm, "problem": problem, "seed": seed, "status": "ok", "message": ""}
    return run | {"value": np.nan, "violation": 0.0, "n_eval": 10, "seconds": 0.1} | fields


def of_records(records, known_fronts=None):
    settings = Settings(n_eval=10, target=1e-8, stop_at_target=False)
    return Comparison._from_records(settings, records, known_fronts)
