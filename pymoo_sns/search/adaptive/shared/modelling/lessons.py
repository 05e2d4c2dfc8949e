"""What is learnt about the whole box now and then: which variables matter, and when they exist."""

import math
from functools import cached_property

import numpy as np

from pymoo_sns.search.adaptive.shared.modelling.axes import MIDDLE, Axes
from pymoo_sns.search.adaptive.shared.modelling.conditions import Condition, learn_conditions
from pymoo_sns.search.adaptive.shared.modelling.forecast import Forecast
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.modelling.process import GaussianProcess, Kernel, fitted
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.arrays import Array

LINEAR_WITHIN = 3.0  # usual sizes of a constraint; beyond them its scale is logarithmic


def warped(losses: Array, quantile: float) -> Array:
    """Losses from 0 on a scale where a few terrible ones do not hide how the good differ."""
    above = np.sort(losses[losses > 0])
    usual = above[int((len(above) - 0.5) * quantile)] if len(above) else 1.0
    return np.log1p(losses / (usual + 1e-300))


class Lessons:
    """Each is a function of one history, worked out when first needed.

    So taking in results costs nothing, and whoever takes in the same ones gets the same lessons.
    """

    def __init__(self, axes: Axes, history: History, settings: ModelSettings) -> None:
        self.axes, self.history, self.settings = axes, history, settings

    @cached_property
    def conditions(self) -> list[Condition]:
        whole = self.history[~self.history.failed]  # a failed trial may have stopped half way
        return learn_conditions(whole.points, whole.present, self.axes.unordered)

    @cached_property
    def objective_kernel(self) -> Kernel:
        return self._fitted(*self._objective_data(self._overview), trend=0.0)

    @cached_property
    def constraint_kernel(self) -> Kernel:
        return self._fitted(*self._constraint_data(self._overview), self.settings.constraint_trend)

    def forecast(self, history: History) -> Forecast:
        """The models of a history that may have grown since. Their origin is the box's middle."""
        history = history.overview(self.settings.scout_points)
        objective = GaussianProcess(self.objective_kernel, *self._objective_data(history))
        points, G = self._constraint_data(history)
        constraints = [GaussianProcess(self.constraint_kernel, points, G)] if G.size else []
        return Forecast.of(objective, constraints, history.feasible)

    @cached_property
    def _overview(self) -> History:
        return self.history.overview(self.settings.scout_points)

    def _objective_data(self, history: History) -> tuple[Array, Array]:
        points = self.axes.masked(history.points, history.present) - MIDDLE
        return points, warped(history.losses(), self.settings.warp)[:, None]

    def _constraint_data(self, history: History) -> tuple[Array, Array]:
        known = np.isfinite(history.constraints).all(axis=1)
        points = self.axes.masked(history.points[known], history.present[known]) - MIDDLE
        return points, np.arcsinh(history.constraints[known] / LINEAR_WITHIN)

    def _fitted(self, points: Array, targets: Array, trend: float) -> Kernel:
        s, unordered = self.settings, self.axes.unordered
        n_var = max(self.history.present.sum(axis=1).mean(), 1)
        lengths = s.length * math.sqrt(n_var) * np.where(unordered, s.category_length, 1)
        usual = Kernel(lengths, unordered, s.noise, trend)
        return fitted(usual, points, targets, s.length_doubt, s.noise_doubt)
