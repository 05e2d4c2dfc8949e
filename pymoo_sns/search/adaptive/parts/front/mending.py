"""Newton steps back to the feasible region, on slopes fitted to points already evaluated."""

import numpy as np

from pymoo_sns.search.adaptive.parts.front.thinning import squared_distances
from pymoo_sns.search.arrays import TINY, Array

NEIGHBOURS_EACH, SPARE_NEIGHBOURS = 2, 3  # points in a fit: for each variable, and beside those
RIDGE = 1e-4  # keeps the systems solvable where points or constraints line up
OVERSHOOT = 1.05  # aims a little inside an inequality, so that most steps arrive


def _least_squares(A: Array, B: Array) -> Array:
    """For a stack of systems, the small X for which A @ X is nearest to B."""
    across = A.transpose(0, 2, 1)
    return np.linalg.solve(across @ A + RIDGE * np.eye(A.shape[2]), across @ B)


def slopes(U: Array, C: Array, known_U: Array, known_C: Array) -> Array:
    """The slopes of constraints `C` at points `U`, shape (n, constraints, D).

    They are fitted to the nearest known points. The nearer weigh far more, so a failed step
    corrects the next one, as in a secant method.
    """
    count = min(NEIGHBOURS_EACH * U.shape[1] + SPARE_NEIGHBOURS, len(known_U))
    gaps = squared_distances(U, known_U)
    near = gaps.argpartition(count - 1, axis=1)[:, :count]
    gaps = np.take_along_axis(gaps, near, axis=1)[:, :, None]
    farthest = gaps.max(axis=1, keepdims=True) + 1e-30
    weights = np.sqrt(farthest) / (gaps + RIDGE * farthest)
    steps, changes = known_U[near] - U[:, None], known_C[near] - C[:, None]
    return _least_squares(weights * steps, weights * changes).transpose(0, 2, 1)


def mended(U: Array, C: Array, J: Array, equal: Array) -> Array:
    """The nearest points at which the broken inequalities and all equalities would be met.

    Args:
        U: Points in the unit box, shape (n, D).
        C: Their constraints, shape (n, constraints).
        J: See `slopes`.
        equal: Which constraints are equalities.
    """
    misses = np.where(equal, C, OVERSHOOT * np.maximum(C, 0))[:, :, None]
    normals, distances = _in_lengths(J * (misses != 0), misses)
    downhill = -(normals * distances).sum(axis=1)
    blocked = np.where(downhill > 0, U >= 1, U <= 0)
    step = _least_squares(*_in_lengths(normals * ~blocked[:, None], distances))
    return (U - step[:, :, 0]).clip(0, 1)


def _in_lengths(J: Array, misses: Array) -> tuple[Array, Array]:
    """Unit normals and distances, so that no constraint's units count. A flat one drops out."""
    lengths = np.sqrt(np.square(J).sum(axis=2, keepdims=True))
    lengths[lengths < TINY] = np.inf
    return J / lengths, misses / lengths
