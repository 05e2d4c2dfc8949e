"""The step that is best if the objective is quadratic and the constraints are linear."""

from typing import NamedTuple

import numpy as np

from pymoo_sns.search.arrays import Array

COMPROMISE = 0.9  # of the most violation that a step can remove, where it cannot remove all
MOST_BROKEN = 3  # constraints for each variable that one step tries to mend
RELUCTANCE = 1e-3  # to take a step, beside that to leave a violation of the same length


class Step(NamedTuple):
    step: Array
    multipliers: Array  # Lagrange's, one for each constraint


def least_distance(rows: Array, limits: Array) -> Step | None:
    """The shortest `w` with `rows @ w <= limits`, or None if there is none.

    By non-negative least squares, as in chapter 23 of Lawson and Hanson.
    """
    from scipy.optimize import nnls  # here, as it would double the time to import the package

    if not (limits < 0).any():
        return Step(np.zeros(rows.shape[1]), np.zeros(len(rows)))
    norms = np.sqrt(np.einsum("ij,ij->i", rows, rows)) + 1e-300
    distances = limits / norms
    unit = -distances.min()
    system = np.vstack([rows.T / norms, np.minimum(distances / unit, 1e12)])
    target = np.zeros(len(system))
    target[-1] = -1
    try:
        weights, gap = nnls(system, target, maxiter=10 * len(rows) + 30)
    except (RuntimeError, ValueError, np.linalg.LinAlgError):
        return None
    if gap < 1e-6:
        return None
    weights = weights * unit / gap**2
    return Step(-system[:-1] @ weights, weights / norms)


def quadratic_step(
    root: Array, gradient: Array, normals: Array, limits: Array, low: Array, high: Array
) -> Step | None:
    """The Newton step under `normals @ step <= limits` and `low <= step <= high`.

    `root @ root.T` is the inverse Hessian. A wall joins the constraints once a step crosses it.
    """
    newton = -root @ (gradient @ root)
    rows, room = normals @ root, limits - normals @ newton
    step, multipliers = newton, np.zeros(len(limits))
    walled = np.zeros((2, len(newton)), dtype=bool)
    while True:
        crossed = np.array([step < low, step > high]) & ~walled
        if not (crossed.any() or (step is newton and (room < 0).any())):
            return Step(np.minimum(np.maximum(step, low), high), multipliers)
        walled |= crossed
        below, above = walled
        found = least_distance(
            np.vstack([rows, -root[below], root[above]]),
            np.concatenate([room, (newton - low)[below], (high - newton)[above]]),
        )
        if found is None:
            return None
        step, multipliers = newton + root @ found.step, found.multipliers[: len(limits)]


def corrected(step: Array, normals: Array, limits: Array, low: Array, high: Array) -> Array:
    """The nearest step that meets the limits. Rounding can spoil that in a flat Hessian."""
    n = len(step)
    room = limits - normals @ step
    found = quadratic_step(np.eye(n), np.zeros(n), normals, room, low - step, high - step)
    return step if found is None else step + found.step


def attainable(normals: Array, limits: Array, low: Array, high: Array) -> Array:
    """Limits that some step can meet, and that ask for most of the progress that is possible."""
    n, broken = len(low), np.flatnonzero(limits < 0)
    norms = np.sqrt(np.einsum("ij,ij->i", normals, normals))
    if len(broken) > MOST_BROKEN * n:  # the worst decide; the others must only not get worse
        order = broken[(limits / (norms + 1e-300))[broken].argsort()]
        broken, limits = order[: MOST_BROKEN * n], limits.copy()
        limits[order[len(broken) :]] = 0
    slack = np.zeros((len(limits), len(broken)))  # a further variable for each broken constraint
    slack[broken, np.arange(len(broken))] = -RELUCTANCE * np.maximum(norms, -limits)[broken]
    unbounded = np.full(len(broken), np.inf)
    found = quadratic_step(
        np.eye(n + len(broken)),
        np.zeros(n + len(broken)),
        np.hstack([normals, slack]),
        limits,
        np.concatenate([low, -unbounded]),
        np.concatenate([high, unbounded]),
    )
    if found is None:
        return np.maximum(limits, 0)
    return np.maximum(limits, COMPROMISE * normals @ found.step[:n])
