"""Which change of one discrete variable would pay, once the real ones have adjusted to it."""

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.approximation import Approximation
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space


def neighbours(rng: Rng, space: Space, point: Array, most: int) -> Array:
    """Up to `most` points of the unit box that differ from `point` by one level or one choice."""
    values = space.values_at(point[None])
    variables, changed = space.single_changes(values[0])
    picks = rng.permutation(len(variables))[:most]
    values = np.repeat(values, len(picks), axis=0)
    values[np.arange(len(picks)), variables[picks]] = changed[picks]
    return np.where(space.real(), point, space.points_at(values))


def promising(near: Approximation, outputs: Array) -> list[int]:
    """The rows of `outputs` that are forecast to end better than the present place, best first."""
    present = near.forecast(near.here.outputs)
    usable = np.flatnonzero(np.isfinite(outputs).all(axis=1)).tolist()
    forecasts = sorted((near.forecast(outputs[row]), row) for row in usable)
    return [row for forecast, row in forecasts if forecast < present]
