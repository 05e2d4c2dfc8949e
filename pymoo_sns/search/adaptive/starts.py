"""Candidate starts for a descent: anywhere, or a hop away from a good point."""

import numpy as np

from pymoo_sns.search.adaptive.parts.discrete.moves import changed
from pymoo_sns.search.adaptive.settings import OpeningSettings
from pymoo_sns.search.adaptive.shared.bending import bend, hugs_walls, unbend
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space


def beside_walls(rng: Rng, space: Space, n: int, settings: OpeningSettings) -> Array:
    """Points with many real coordinates at log-uniform distances from a wall.

    A parameter of a fit is often a thousand times smaller than its range.
    """
    anywhere, depth, side, odds = rng.random((4, n, len(space.free)))
    gap = 10 ** (-settings.decades * depth)
    near = np.where(side < settings.lower_wall, gap, 1 - gap)
    return np.where((odds < settings.near_coordinate) & space.real(), near, anywhere)


def scattered(rng: Rng, space: Space, n: int, settings: OpeningSettings) -> Array:
    """Points that are all uniform, or all near the walls."""
    if rng.random() < settings.near_wall:
        return beside_walls(rng, space, n, settings)
    return rng.random((n, len(space.free)))


def hopped(rng: Rng, space: Space, point: Array, settings: OpeningSettings) -> Array:
    """A batch of one that keeps much of `point`."""
    dim = len(point)
    if len(space.discrete) and rng.random() < settings.discrete_hop:
        values = space.values_at(point[None])
        odds = settings.one_more_level
        values = changed(rng, space, values, rng.geometric(1 - odds, 1), odds)
        return space.points_at(values)
    if rng.random() < settings.redraw:
        redrawn = rng.permutation(dim) < rng.geometric(1 - settings.one_more)
        return np.where(redrawn, scattered(rng, space, 1, settings), point)
    least, most = settings.shifts
    shifts = least * (most / least) ** rng.random() * rng.standard_normal((1, dim))
    if hugs_walls(point):
        return unbend(_reflected(bend(point) + shifts))
    return _reflected(point + shifts)


def _reflected(U: Array) -> Array:
    return 1 - np.abs(1 - np.abs(U) % 2)
