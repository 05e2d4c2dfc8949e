"""Steps toward the minimum of a model, from its second-order expansion about a point."""

import warnings
from typing import NamedTuple

import numpy as np
import scipy

from pymoo_sns.search.arrays import Array

DAMPINGS = np.append(0.5 ** np.arange(20), 1e-9)  # beside one that surely keeps within the radius
SHARES = (1.0, 0.9, 0.6, 0.3)  # of a constrained step; the shorter ones are the safer
ITERATIONS = 15


class Quadratics(NamedTuple):
    """Functions of a step: values (k,), gradients (k, D) and Hessians (k, D, D) at no step."""

    values: Array
    gradients: Array
    hessians: Array

    def along(self, directions: Array) -> "Quadratics":
        """The same functions of the weights of these rows."""
        hessians = directions @ self.hessians @ directions.T
        return Quadratics(self.values, self.gradients @ directions.T, hessians)

    def normalised(self) -> "Quadratics":
        """Each divided by its slope."""
        slopes = np.linalg.norm(self.gradients, axis=1)[:, None] + 1e-100
        hessians = self.hessians / slopes[:, None]
        return Quadratics(self.values / slopes[:, 0], self.gradients / slopes, hessians)

    def at(self, step: Array) -> Array:
        return self.values + (self.gradients + self.hessians @ step / 2) @ step

    def slopes_at(self, step: Array) -> Array:
        return self.gradients + self.hessians @ step


def newton_steps(objective: Quadratics, radius: float) -> Array:
    """Points on the Levenberg-Marquardt path, which ends at Newton's step, within the radius."""
    curvatures, directions = np.linalg.eigh(objective.hessians[0])
    slopes = objective.gradients[0] @ directions
    dampings = np.linalg.norm(slopes) / radius * DAMPINGS[:, None] + 1e-300
    steps = -slopes / (curvatures - min(curvatures[0], 0) + dampings)
    return steps[np.linalg.norm(steps, axis=1) <= 1.001 * radius] @ directions.T


def constrained_steps(objective: Quadratics, limits: Quadratics, low: Array, high: Array) -> Array:
    """Points on the way to the lowest step between the bounds that keeps the limits below 0."""
    objective, limits = objective._replace(values=np.zeros(1)).normalised(), limits.normalised()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")  # in older SciPy
        found = scipy.optimize.minimize(
            lambda step: objective.at(step)[0],
            np.zeros(len(low)),
            jac=lambda step: objective.slopes_at(step)[0],
            method="SLSQP",
            bounds=np.column_stack([low, high]),
            constraints={
                "type": "ineq",
                "fun": lambda step: -limits.at(step),
                "jac": lambda step: -limits.slopes_at(step),
            },
            options={"maxiter": ITERATIONS, "ftol": 1e-9},
        )
    return np.outer(SHARES, np.nan_to_num(found.x))
