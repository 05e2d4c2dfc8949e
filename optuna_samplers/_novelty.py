"""Finding a point that a study does not have yet."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from optuna_samplers._visited import Visited
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space

Row = list[float]
WALKERS, STEPS = 12, 4  # random walks from a repeated point
DRAWS = 100  # uniform ones, if the walks find nothing


def escape(
    rng: Rng, space: Space, visited: Visited, row: Row, is_taken: Callable[[Row], bool]
) -> Row:
    """A new point, near `row` if there is one.

    If none remains, a point whose one trial gave no result; failing that, `row` itself.
    """
    for other in itertools.chain(_nearby(rng, space, row), _anywhere(rng, space)):
        if not is_taken(other):
            return other
    if visited.exhausted:
        return row
    unsettled = []
    for other in _every_point(space, visited, row):
        if not is_taken(other):
            return other
        if not visited.has_settled(other):
            unsettled.append(other)
    visited.exhausted = not unsettled
    return unsettled[rng.integers(len(unsettled))] if unsettled else row


def _nearby(rng: Rng, space: Space, row: Row) -> Iterator[Row]:
    walkers: Array = np.tile(row, (WALKERS, 1))
    for _ in range(STEPS):
        walkers = space.jolt(rng, walkers)
        yield from walkers.tolist()


def _anywhere(rng: Rng, space: Space) -> Iterator[Row]:
    yield from space.decode(space.uniform(rng, DRAWS)).tolist()


def _every_point(space: Space, visited: Visited, row: Row) -> Iterator[Row]:
    """The points of each finite branch; the other parameters stay as in `row`."""
    levels, most = space.levels(), 1000 + 20 * len(visited)
    for columns in visited.branches():
        if not all(levels[column] for column in columns):
            continue
        axes = [[value] for value in row]
        for c in columns:
            steps = space.step[c] * np.arange(min(levels[c], most))
            axes[c] = np.minimum(space.low[c] + steps, space.high[c]).tolist()
        yield from map(list, itertools.islice(itertools.product(*axes), most))
