"""Coordinates that are logarithmic toward the walls of the unit box.

A rate of 0.005 in a range from 0 to 10 is far from the wall in them, and a product of two such
parameters makes a straight valley.
"""

import math

import numpy as np

from pymoo_sns.search.arrays import Array

DEPTH = 8.0  # each wall lies this many units of the logit from the middle
NEAR, SHARE = 0.02, 0.15  # a point hugs the walls if this share of its coordinates is that near
_RIM = math.tanh(DEPTH / 2)


def bend(U: Array) -> Array:
    """The logit of each coordinate, scaled to run from 0 to 1."""
    return 0.5 + np.arctanh((2 * U - 1) * _RIM) / DEPTH


def unbend(V: Array) -> Array:
    return 0.5 + np.tanh(DEPTH * (V - 0.5)) / (2 * _RIM)


def hugs_walls(point: Array, near: float = NEAR) -> bool:
    """Whether many coordinates are close to a wall, but not on it."""
    gap = np.minimum(point, 1 - point)
    return bool(np.count_nonzero((gap > 1e-12) & (gap < near)) >= SHARE * len(point))
