"""The first points, chosen before there is anything to model."""

import math

import numpy as np

from pymoo_sns.search.adaptive.shared.modelling.axes import MIDDLE, Axes
from pymoo_sns.search.arrays import Array, Rng

USUAL_POINTS = (5.5, 0.4)  # so many, and so many more for each variable
USUAL_BUDGET, GROWTH = 100, 0.25  # they grow with this power of a budget's ratio to that one
FEWEST_POINTS, MOST_POINTS, MOST_SHARE = 4, 30, 0.25  # the last is of the budget
CANDIDATES = 12  # for each first point; more would drive them to the corners
TOUCHING = 0.1  # added to each gap, so that one shared value does not outweigh all else


def first_points(n_var: int, budget: float) -> int:
    """How many points to have before modelling; `budget` is infinite if unknown."""
    base, per_variable = USUAL_POINTS
    growth = (budget / USUAL_BUDGET) ** GROWTH if budget < math.inf else 1
    wanted = (base + per_variable * n_var) * growth
    return max(round(min(wanted, MOST_SHARE * budget, MOST_POINTS)), FEWEST_POINTS)


def first_point(rng: Rng, axes: Axes, taken: Array, reach: float) -> Array:
    """Of some random points, the one that differs most from those `taken`, in every variable.

    This is the maximum projection criterion. `reach` is the middle share of each range to use.
    """
    widths = np.where(axes.graded, reach, 1)
    points = axes.valid(MIDDLE + widths * rng.uniform(-0.5, 0.5, (CANDIDATES, len(axes))))
    offsets = np.abs(points[:, None] - taken)
    gaps = np.where(axes.unordered, (offsets > 0) / 2, offsets) + TOUCHING
    crowding = np.logaddexp.reduce(-2 * np.log(gaps).sum(axis=2), axis=1)
    return points[crowding.argmin()]
