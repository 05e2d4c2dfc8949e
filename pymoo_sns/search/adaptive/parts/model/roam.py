"""Roaming: a Gaussian that contracts slowly, sees past small ripples, and restarts elsewhere."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from pymoo_sns.search.adaptive.parts.model.local import Frame, local_forecast, local_size
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, has_settled, round_shape
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.modelling.screen import Screen
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.arrays import Array, Rng


@dataclass(frozen=True)
class Roamer:
    """A Gaussian over the `moving` variables, and its generation so far. It never changes."""

    moving: Array
    gaussian: Gaussian
    generation: History
    settings: ModelSettings

    @classmethod
    def at(cls, point: Array, moving: Array, settings: ModelSettings) -> "Roamer":
        mean = point[moving]
        gaussian = Gaussian(mean, settings.roam_size, round_shape(len(mean)))
        return cls(moving, gaussian, History.empty(len(point)), settings)

    def propose(self, rng: Rng, screen: Screen) -> Array:
        """The best of some samples, by a model of the latest broad results."""
        s, history = self.settings, screen.history
        points = rng.random((s.candidates, len(self.moving)))
        points = np.where(
            rng.random(points.shape) < s.roam_redraw, points, history.points[history.best]
        )
        points[:, self.moving] = self.gaussian.sample(rng, s.candidates)
        points = screen.axes.valid(points)
        # Not the nearest: a model that never sees its far picks fail would repeat them.
        size = local_size(len(self.moving), s, s.bowl_points)
        rows = history.broad.argsort(kind="stable")[-size:]
        frame = Frame(screen.known[history.best], self.moving, self.gaussian)
        Z = frame.coordinates(screen.known[rows])
        forecast = local_forecast(history[rows], Z, size, s.landscapes, s.local_length)
        return screen.best(points, forecast.promise(frame.coordinates(screen.masked(points)), 0.0))

    def after(self, rng: Rng, results: History, history: History) -> "Roamer":
        """The roamer that has learnt from `results`, which `history` includes."""
        s, generation = self.settings, self.generation + results
        if len(generation) < s.roam_generation:
            return replace(self, generation=generation)
        gaussian, ranked = copy.deepcopy(self.gaussian), generation[generation.order]
        gaussian.update(ranked.points[:, self.moving])
        # Screened samples are long ones, which the Gaussian would take for a reason to grow.
        gaussian.size *= min(1, s.roam_largest / gaussian.typical())
        keys = (history + ranked).standings  # on one scale with the record
        settled = has_settled(np.sort(keys[len(history) :]), keys.min(), s.roam_settled)
        if settled or not s.roam_smallest < gaussian.longest() < 10:
            return Roamer.at(_new_start(rng, history), self.moving, s)
        return replace(self, gaussian=gaussian, generation=History.empty(len(self.moving)))


def _new_start(rng: Rng, history: History) -> Array:
    """A random point, but not among failed, pruned or infeasible ones."""
    starts = rng.uniform(0.2, 0.8, (8, history.points.shape[1]))
    bad = history.points[history.standings.real > history.standings.real.min()]
    room = np.square(starts[:, None] - bad).sum(axis=2).min(axis=1, initial=np.inf)
    return starts[room.argmax()]
