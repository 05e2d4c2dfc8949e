"""Keeping proposals away from points that a study already has."""

import itertools
import math

import numpy as np

from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space

Branch = tuple[int, ...]  # the columns that a trial has values for
NUDGES = 24


def _split(values: Array) -> tuple[Branch, tuple[float, ...]]:
    present = {column: x for column, x in enumerate(values[0].tolist()) if x == x}  # not NaN
    return tuple(present), tuple(present.values())


class Visited:
    """The points of a study, by branch. The order of `add` calls does not matter.

    A proposal has a value for every parameter. It repeats a trial if it agrees on that trial's
    parameters, for then the objective will ask for the same ones.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self._points: dict[Branch, set[tuple[float, ...]]] = {}
        self._spans: dict[Branch, tuple[int, int]] = {}  # first and last trial that ran to its end
        self._everything = tuple(range(len(space.low)))
        self._live: list[Branch] | None = None

    def add(self, number: int, values: Array, whole: bool) -> None:
        """Record a trial. One that is running or has failed may lack parameters: not `whole`."""
        branch, point = _split(self._space.nearest(values))
        self._points.setdefault(branch, set()).add(point)
        if whole and branch:
            first, last = self._spans.get(branch, (number, number))
            self._spans[branch], self._live = (min(first, number), max(last, number)), None

    def is_whole(self, values: Array) -> bool:
        branch = _split(values)[0]
        return branch == self._everything or branch in self._spans

    def _branches(self) -> list[Branch]:
        """All but those that a larger one has succeeded, as when a parameter is added."""
        if self._live is None:
            spans = self._spans
            newest = sorted(spans, key=lambda branch: -spans[branch][0])[:20]
            self._live = [self._everything] + [
                branch
                for branch, (_, last) in spans.items()
                if branch != self._everything
                and not any(spans[new][0] > last and set(branch) < set(new) for new in newest)
            ]
        return self._live

    def __contains__(self, values: Array) -> bool:
        row = values[0].tolist()
        return any(
            tuple(map(row.__getitem__, branch)) in self._points.get(branch, ())
            for branch in self._branches()
        )

    def escape(self, rng: Rng, values: Array) -> Array:
        """A new point, near `values` if there is one; `values` itself if none remains."""
        space, levels = self._space, self._space.levels()
        if all(levels) and len(self._points.get(self._everything, ())) >= math.prod(levels):
            return values
        moved = values
        for attempt in range(NUDGES):
            moved = space.jolt(rng, values if attempt < NUDGES // 4 else moved)
            if moved not in self:
                return moved
        if all(levels):  # the last few points of a finite space are found by going through it
            most = 1000 + 20 * sum(map(len, self._points.values()))
            for point in itertools.islice(
                itertools.product(*(range(min(n, most)) for n in levels)), most
            ):
                if (moved := space.nearest(space.low + space.step * np.array([point]))) not in self:
                    return moved
        return values
