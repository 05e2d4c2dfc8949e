"""Scouting: the greatest expected improvement in the whole box."""

import numpy as np

from pymoo_sns.search.adaptive.shared.modelling.axes import MIDDLE, Axes
from pymoo_sns.search.adaptive.shared.modelling.lessons import Lessons
from pymoo_sns.search.adaptive.shared.modelling.screen import Screen
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.arrays import Array, Rng, below

SHORTEST = 0.1  # the shortest usual step, as a share of the longest
LEAST_STEP = 0.6  # cells, so that a discrete variable often moves
REDRAW = 0.4  # the odds that a category which is picked for a change gets one


def varied(rng: Rng, axes: Axes, parents: Array, n: int, reach: Array) -> Array:
    """Children of random parents, each changed in a random share of its variables."""
    points = parents[below(rng, len(parents), n)]
    changed = rng.random(points.shape) < rng.random((n, 1))
    changed[np.arange(n), below(rng, len(axes), n)] = True
    sizes = np.maximum(reach * SHORTEST ** rng.random((n, 1)), LEAST_STEP * axes.cell)
    stepped = points + sizes * rng.standard_normal(points.shape)
    redrawn = np.where(rng.random(points.shape) < REDRAW, rng.random(points.shape), points)
    return np.where(changed, np.where(axes.unordered, redrawn, stepped), points)


def scout(rng: Rng, screen: Screen, lessons: Lessons, s: ModelSettings) -> Array:
    """The most promising point that two rounds of random variation find."""
    axes, history = screen.axes, screen.history
    forecast = lessons.forecast(history).beside(screen.pending[-s.scout_points // 2 :] - MIDDLE)
    reach = s.reach * np.minimum(lessons.objective_kernel.lengths, 1)

    def promise(points: Array) -> Array:
        offsets = screen.masked(points) - MIDDLE
        # A young model knows least at the walls, and would spend its first results there.
        exposure = np.square(np.square(2 * offsets[:, axes.graded])).sum(axis=1)
        return forecast.promise(offsets, s.optimism) - s.wall_shyness / len(history) * exposure

    children = varied(rng, axes, history.points[history.order[: s.leaders]], s.children, reach)
    first = axes.valid(np.vstack([children, rng.random((s.strangers, len(axes)))]))
    first_promise = promise(first)
    finalists = first[(-first_promise).argsort(kind="stable")[: s.finalists]]
    second = axes.valid(varied(rng, axes, finalists, s.grandchildren, reach / 2))
    return screen.best(np.vstack([first, second]), np.append(first_promise, promise(second)))
