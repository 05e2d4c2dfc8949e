"""Models of one neighbourhood, with distances measured in the neighbourhood's own shape."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.shared.gaussian import Gaussian
from pymoo_sns.search.adaptive.shared.modelling.forecast import Forecast
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.modelling.process import GaussianProcess, Kernel
from pymoo_sns.search.adaptive.shared.modelling.settings import Landscape, ModelSettings
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import ranks

OTHER_VALUE = 3.0  # deviations from the centre, for a point that differs in a held variable
LEAST_RADIUS = 0.1  # of a neighbourhood, in deviations
GOOD = 0.25  # a slip in the order counts half as much at this share of the ranks as at the top
LINEAR = 1 / 3  # the share of the losses that their logarithmic scale hardly bends
SCALES = 3  # of the losses: as they are, logarithms, and ranks


class Frame(NamedTuple):
    """Coordinates about a centre: the `moving` variables whitened, then one for each held one."""

    centre: Array
    moving: Array
    shape: Gaussian

    def coordinates(self, points: Array) -> Array:
        white = self.shape.whiten(points[:, self.moving])
        if self.moving.all():
            return white
        differs = points[:, ~self.moving] != self.centre[~self.moving]
        return np.hstack([white, OTHER_VALUE * differs])


def local_size(dim: int, s: ModelSettings, factor: float = 1.0) -> int:
    """How many results a model of a neighbourhood takes."""
    return min(round(factor * (s.local_points + s.local_points_each * dim)), s.most_local_points)


def _best_objective(models: list[GaussianProcess], losses: Array) -> GaussianProcess:
    """The model and scale that best predict the order of left-out points, the good above all."""
    order = ranks(losses)
    left_out = np.array([model.left_out()[:, :SCALES] for model in models])
    slips = np.abs(left_out.argsort(axis=1).argsort(axis=1) - order[:, None])
    weights = 1 / (order + GOOD * len(order))
    landscape, scale = divmod(int((weights @ slips).argmin()), SCALES)
    return models[landscape].only([scale])


def _best_constraints(models: list[GaussianProcess]) -> list[GaussianProcess]:
    """Each constraint in the model that best predicts its left-out values."""
    if models[0].targets.shape[1] == SCALES:
        return []
    errors = [np.abs(model.left_out() - model.targets)[:, SCALES:].sum(axis=0) for model in models]
    best = np.argmin(errors, axis=0)
    return [models[k].only(SCALES + np.flatnonzero(best == k)) for k in np.unique(best)]


def local_forecast(
    history: History, Z: Array, size: int, landscapes: Sequence[Landscape], length: float
) -> Forecast:
    """Models of the `size` results nearest to the origin of `Z`, which are their coordinates.

    Failed ones are left out, as they would bend the models; the screen keeps away from them.
    """
    squares = np.square(Z).sum(axis=1)
    usable = max(int((~history.failed).sum()), 1)
    rows = np.lexsort((squares, history.failed))[: min(size, usable)]
    near, radius = history[rows], max(math.sqrt(squares[rows].mean()), LEAST_RADIUS)

    losses = near.losses()
    logarithms = np.log(losses + np.sort(losses)[int(LINEAR * len(losses))] + 1e-12)
    G = np.where(np.isnan(near.constraints), 1, near.constraints)
    targets = np.column_stack([losses, logarithms, ranks(losses), G])
    lengths, unordered = np.full(Z.shape[1], length * radius), np.zeros(Z.shape[1], dtype=bool)
    models = [
        GaussianProcess(Kernel(lengths, unordered, noise, trend), Z[rows], targets)
        for trend, noise in landscapes
    ]
    return Forecast.of(_best_objective(models, losses), _best_constraints(models), near.feasible)
