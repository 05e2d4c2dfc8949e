"""How much a candidate promises, by models of the objective and of the constraints."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from pymoo_sns.search.adaptive.shared.modelling.process import GaussianProcess
from pymoo_sns.search.arrays import Array

LEAST_OPTIMISM = 1e-3  # with none, a candidate that is forecast no gain could not be ranked


def log_improvement(z: Array) -> Array:
    """log E[max(z + Normal(0, 1), 0)], which does not underflow for hopeless candidates."""
    low, high = z.clip(-1e6, 0), z.clip(0, 1e100)
    mills_ratio = math.sqrt(math.pi / 2) * scipy.special.erfcx(-low / math.sqrt(2))
    tail = np.log1p(low * mills_ratio) - low**2 / 2
    body = np.log(np.exp(-(high**2) / 2) + math.sqrt(2 * math.pi) * high * scipy.special.ndtr(high))
    return np.where(z < 0, tail, body) - math.log(2 * math.pi) / 2


class Forecast(NamedTuple):
    """Models, and the value to beat: None while no feasible point is known."""

    objective: GaussianProcess
    constraints: list[GaussianProcess]
    record: float | None

    @classmethod
    def of(
        cls, objective: GaussianProcess, constraints: list[GaussianProcess], feasible: Array
    ) -> "Forecast":
        """The record is the model's value, not the measured one, which may have been luck."""
        values = objective.smoothed()[feasible] if constraints else objective.smoothed()
        return cls(objective, constraints, float(values.min()) if len(values) else None)

    def beside(self, pending: Array) -> "Forecast":
        """The forecast in which nothing is left to gain from the points under way."""
        if not len(pending):
            return self
        constraints = [model.believing(pending) for model in self.constraints]
        return Forecast(self.objective.believing(pending, self.record), constraints, self.record)

    def promise(self, points: Array, optimism: float) -> Array:
        """The logarithm of the expected improvement times the odds of meeting each constraint.

        `optimism` multiplies the objective's deviation; near 0, the lowest prediction wins.
        """
        promise = np.zeros(len(points))
        if self.record is not None:
            means, deviations = self.objective.predict(points)
            gain = self.record - means[:, 0]
            deviation = (optimism + LEAST_OPTIMISM) * deviations[:, 0]
            promise += np.log(deviation) + log_improvement(gain / deviation)
        for model in self.constraints:
            means, deviations = model.predict(points)
            promise += scipy.special.log_ndtr(-means / deviations).sum(axis=1)
        return promise
