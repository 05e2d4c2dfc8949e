"""A smooth fold of all space into the unit box, as in Hansen's pycma.

Clipping would flatten a Gaussian against a wall, and it could then never leave. Under the fold
an optimum on a wall is an ordinary smooth minimum.
"""

import numpy as np

from pymoo_sns.search.arrays import Array

MARGIN = 0.025  # the fold is the identity farther than this from a wall


def _is_clear(U: Array) -> bool:
    return bool(U.min() >= MARGIN and U.max() <= 1 - MARGIN)


def fold(V: Array) -> Array:
    if _is_clear(V):
        return V
    half = 0.5 + MARGIN
    outside = np.abs(V - 0.5) > half
    V = np.where(outside, 1 + MARGIN - np.abs((V + MARGIN) % (4 * half) - 2 * half), V)
    V = np.where(V < MARGIN, (V + MARGIN) ** 2 / (4 * MARGIN), V)
    return np.where(V > 1 - MARGIN, 1 - (1 + MARGIN - V) ** 2 / (4 * MARGIN), V)


def unfold(U: Array) -> Array:
    """The point next to the box that folds on to each of `U`."""
    if _is_clear(U):
        return U
    depth = np.maximum(np.minimum(U, 1 - U), 0)
    inward = np.sqrt(4 * MARGIN * depth) - MARGIN
    return np.where(depth < MARGIN, np.where(U < 0.5, inward, 1 - inward), U)


def lessons(U: Array, samples: Array, mean: Array) -> Array:
    """The points that a Gaussian should learn from, when its `samples` were evaluated at `U`.

    Far from a wall they are the images next to the box, which keeps a wide Gaussian inside. At a
    wall they are the samples, since images all on one side would make it shrink too soon.
    """
    V = unfold(U)
    if _is_clear(mean):
        return V
    as_drawn = np.abs(fold(samples) - U) < 1e-6  # not moved since, as by a repair
    return np.where(as_drawn & (np.abs(mean - 0.5) > 0.5 - MARGIN), samples, V)
