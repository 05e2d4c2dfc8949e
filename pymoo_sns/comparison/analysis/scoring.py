"""From the outcomes of runs to numbers that the tests can rank."""

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.runs import signs, solved
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import rank_keys, ranks

LARGEST = 1e300  # scores stay finite, and so do their differences
ROUNDING = 1e-9  # relative; a value may beat the stated optimum by this much


def error_signs(runs: pd.DataFrame) -> Array:
    """-1 where a higher `error` is better, as it is a maximised value and no distance; else 1."""
    return np.where(runs["optimum"].isna(), signs(runs["direction"]), 1)


def _in_whole_targets(errors: Array, floor: float, target: float) -> Array:
    """Errors above `floor`, counted in whole targets so that rounding decides no rank."""
    excess = np.maximum(errors - floor, 0)
    coarse = np.minimum(excess, 1e15 * target)
    whole = np.maximum(np.ceil(coarse / target) - 1, 0) * target
    return np.where(excess > coarse, excess, whole)


def _behind(scores: Array, keys: Array) -> Array:
    """Scores that are worse than all of `scores`, in the order of the ranking's `keys`."""
    worst = scores.max() if len(scores) else 0.0
    span = max(np.ptp(scores), 1e-6 * abs(worst)) if len(scores) else 0.0
    return worst + (span or 1.0) * (1 + ranks(keys) / len(keys))


def _errors(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The distance from the optimum, or the value where none is stated; and where it is beaten."""
    error = runs["value"].where(solved(runs))
    if runs["optimum"].isna().all():
        return error, pd.Series(False, index=runs.index)
    distance = signs(runs["direction"]) * (error - runs["optimum"]) + 0.0
    beaten = distance < -ROUNDING * np.maximum(1, runs["optimum"].abs())
    return error.mask(runs["optimum"].notna(), distance), beaten


def _settle(scores: Array, runs: pd.DataFrame, target: float) -> None:
    """Round each problem's scores to whole targets, and give one to the runs that have none."""
    good, ok = solved(runs).to_numpy(), (runs["status"] == "ok").to_numpy()
    stated, below = runs["optimum"].notna().to_numpy(), runs["below_optimum"].to_numpy()
    values, violations = runs["value"].to_numpy(), runs["violation"].to_numpy()
    factors, problems = signs(runs["direction"]), runs["problem"].cat.codes.to_numpy()
    for rows in np.split(problems.argsort(kind="stable"), np.bincount(problems).cumsum()[:-1]):
        feasible, others = rows[good[rows]], rows[~good[rows]]
        if len(feasible) and target > 0 and stated[rows].all():
            floor = scores[feasible].min() if below[rows].any() else 0.0
            scores[feasible] = _in_whole_targets(scores[feasible], floor, target)
        if len(others):
            # An infeasible run with several objectives has no value, and ranks by violation alone.
            losses = np.where(np.isnan(values[others]), 0, values[others] * factors[others])
            keys = rank_keys(np.where(ok[others], losses, np.nan), violations[others])
            scores[others] = _behind(scores[feasible], keys)


def with_scores(runs: pd.DataFrame, target: float) -> pd.DataFrame:
    """Add `error`, `below_optimum` and `score`, the number that every test and rank uses.

    A lower score is better in either direction. On each problem, infeasible runs follow the
    feasible ones by violation, and failed ones come last.
    """
    error, beaten = _errors(runs)
    runs = runs.assign(error=error, below_optimum=beaten)
    scores = np.clip(error.to_numpy() * error_signs(runs), -LARGEST, LARGEST)
    if "shortfall" in runs:
        scores += runs.pop("shortfall").fillna(0).to_numpy()
    _settle(scores, runs, target)
    return runs.assign(score=scores)
