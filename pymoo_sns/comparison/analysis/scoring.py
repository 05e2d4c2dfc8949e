"""From the outcomes of runs to numbers that the tests can rank."""

import numpy as np
import pandas as pd

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import rank_keys, ranks

LARGEST = 1e300


def solved(runs: pd.DataFrame) -> pd.Series:
    """Which runs ended with a feasible, usable value."""
    return (runs["status"] == "ok") & (runs["violation"] == 0)


def with_errors(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `error` (the value itself where no optimum is stated) and `below_optimum`."""
    error = (runs["value"] - runs["optimum"].fillna(0)).where(solved(runs))
    rounding = 1e-9 * np.maximum(1, runs["optimum"].abs())
    return runs.assign(error=error, below_optimum=error < -rounding)


def problem_scores(runs: pd.DataFrame, target: float) -> Array:
    """Finite scores for the runs on one problem.

    With a stated optimum, errors are counted in whole targets above the best known value, so that
    rounding decides no rank. Infeasible runs follow by violation, and failed ones come last.
    """
    good = solved(runs).to_numpy()
    scores = np.clip(runs["error"].to_numpy(dtype=float), -LARGEST, LARGEST)
    if good.any() and target > 0 and runs["optimum"].notna().all():
        floor = scores[good].min() if runs["below_optimum"].any() else 0.0
        excess = np.maximum(scores - floor, 0)
        coarse = np.minimum(excess, 1e15 * target)
        whole = np.maximum(np.ceil(coarse / target) - 1, 0) * target
        scores = np.where(excess > coarse, excess, whole)
    if not good.all():
        values = runs["value"].where(runs["status"] == "ok").to_numpy(dtype=float)
        order = ranks(rank_keys(values, runs["violation"].to_numpy(dtype=float))[~good])
        worst = scores[good].max() if good.any() else 0.0
        span = max(np.ptp(scores[good]), 1e-6 * abs(worst)) if good.any() else 0.0
        scores[~good] = worst + (span or 1.0) * (1 + order / len(order))
    return scores


def with_scores(runs: pd.DataFrame, target: float) -> pd.DataFrame:
    """Add `score`, the number that every test and rank uses."""
    scores = pd.Series(np.nan, index=runs.index)
    for _, group in runs.groupby("problem", sort=False):
        scores[group.index] = problem_scores(group, target)
    return runs.assign(score=scores)
