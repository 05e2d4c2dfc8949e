"""Finding a point that a study does not have yet."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from optuna_samplers._visited import Claim, Visited
from pymoo_sns.search.arrays import Rng
from pymoo_sns.search.space import Space

Row = list[float]
NEIGHBOURS, STEPS = 6, 18  # of a repeated point, and then of a random walk away from it
DRAWS = 100  # uniform ones, if those find nothing


def escape(
    rng: Rng, space: Space, visited: Visited, row: Row, claim: Callable[[Row], Claim]
) -> Row:
    """A free point, near `row` if there is one. If none remains, one with the weakest claim."""
    if visited.exhausted:
        return row
    weakest, least = row, claim(row)
    for other in itertools.chain(
        _nearby(rng, space, row), _anywhere(rng, space), _every_point(space, visited, row)
    ):
        if (found := claim(other)) is Claim.FREE:
            return other
        if found < least:
            weakest, least = other, found
    # Only a finite space can have been gone through in full.
    visited.exhausted = least is Claim.SETTLED and all(space.levels())
    return weakest


def _nearby(rng: Rng, space: Space, row: Row) -> Iterator[Row]:
    start = moved = np.array([row])
    for attempt in range(NEIGHBOURS + STEPS):
        moved = space.jolt(rng, start if attempt < NEIGHBOURS else moved)
        yield moved[0].tolist()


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
