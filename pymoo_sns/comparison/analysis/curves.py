"""Progress over evaluations. Curves have a row for each run and a column for each count."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.runs import signs
from pymoo_sns.search.arrays import Array

N_TARGETS = 51
SMALLEST_ERROR = 1e-16  # what a log axis shows for an error of 0, where the target is 0 too


def from_records(records: Sequence[Mapping[str, Any]], runs: pd.DataFrame) -> pd.DataFrame:
    """The best value so far, in the user's sign. A run with several objectives has none."""
    rows = [
        dict(zip(record.get("checkpoints", ()), record.get("curve", ()), strict=True))
        for record in records
    ]
    # Stored runs may have been recorded at other counts than new ones.
    curves = pd.DataFrame(rows, index=runs.index).sort_index(axis=1).ffill(axis=1)
    return curves.mul(signs(runs["direction"]), axis=0) + 0.0


def has_optimum(runs: pd.DataFrame) -> bool:
    """Whether these runs' problem states an optimum that none of them beat."""
    return bool(runs["optimum"].notna().all() and not runs["below_optimum"].any())


def errors(runs: pd.DataFrame, values: Array, target: float) -> Array:
    """Values on one problem as distances from its optimum, and no less than the target."""
    sign = signs(runs["direction"].iloc[:1])[0]
    return np.maximum(sign * (values - runs["optimum"].iloc[0]), target or SMALLEST_ERROR)


def _reached(runs: pd.DataFrame, curves: Array, target: float) -> Array:
    """The share of one problem's targets that each of its curves has reached."""
    finite = np.isfinite(curves)
    if not finite.any():
        return np.zeros(curves.shape)
    if has_optimum(runs):
        gaps = errors(runs, curves, target)
    else:
        losses = curves * signs(runs["direction"])[:, None]
        gaps = losses - losses[finite].min()
    first = gaps[np.arange(len(gaps)), finite.argmax(axis=1)][finite.any(axis=1)]
    top = np.median(first)
    bottom = (target or SMALLEST_ERROR) if has_optimum(runs) else max(1e-8 * top, 1e-300)
    levels = np.geomspace(bottom, max(top, bottom), N_TARGETS)
    return 1 - levels.searchsorted(gaps) / N_TARGETS


def target_shares(runs: pd.DataFrame, curves: pd.DataFrame, target: float) -> pd.DataFrame:
    """The share of targets that each algorithm has reached, by evaluations.

    A problem's targets are evenly spaced on a log scale, from the median first value down to the
    success target; with no optimum, down to 1e-8 of the way from the best value found.
    """
    shares = [
        pd.DataFrame(_reached(group, curves.loc[group.index].to_numpy(), target), group.index)
        for _, group in runs.groupby("problem", sort=False, observed=True)
    ]
    table = pd.concat(shares).set_axis(curves.columns, axis=1)
    return table.groupby(runs["algorithm"].astype(str)).mean()
