"""What single changes do to the objective and to each constraint, and which go well together."""

from typing import NamedTuple

import numpy as np

from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space

PRICE_STEP = 1.15  # the factor by which a constraint's price moves in one batch
PRICES = (1e-3, 1e3)  # the least and the most
LARGEST_BUNDLE = 5  # changes


class Changes(NamedTuple):
    """Every change of one variable by one level, or to another choice, from a given point."""

    variables: Array
    values: Array
    effects: Array  # shape (changes, outputs)


class Effects:
    """Slopes along each coordinate, learnt from the differences between parents and children.

    Outputs are the objective and then the inequalities. A constraint's *price* turns its effects
    into those of the objective, as a Lagrange multiplier does.
    """

    def __init__(self, space: Space, n_outputs: int) -> None:
        self.space = space
        self.slopes = np.zeros((len(space.free), n_outputs))
        self.prices = np.ones(n_outputs - 1)  # in each output's usual effect
        self.columns = space.owner[space.free].searchsorted(np.arange(len(space.low)))
        self.cells = space.cells()

    def learn(self, steps: Array, rises: Array) -> None:
        """One sweep of Kaczmarz's method, with rows that share a coordinate averaged."""
        errors = (rises - steps @ self.slopes) / (np.square(steps).sum(axis=1)[:, None] + 1e-300)
        errors[~np.isfinite(errors)] = 0
        self.slopes += steps.T @ errors / np.maximum(np.count_nonzero(steps, axis=0), 1)[:, None]

    def _changes(self, point: Array) -> Changes:
        variables, values = self.space.single_changes(point)
        first, now = self.columns[variables], point[variables]
        unordered = self.space.unordered[variables]
        new, old = (first + np.where(unordered, v, 0).astype(np.intp) for v in (values, now))
        levels = self.slopes[first] * (np.sign(values - now) * self.cells[first])[:, None]
        choices = (self.slopes[new] - self.slopes[old]) / 2  # they lie half the box apart
        return Changes(variables, values, np.where(unordered[:, None], choices, levels))

    def bundles(
        self, rng: Rng, point: Array, outputs: Array, n: int, tries: int, core: float
    ) -> Array:
        """`n` neighbours of `point`: the best, by forecast, of `tries` bundles of a few changes.

        Changes are drawn from about the `core` that gain most once constraints are paid for.
        """
        variables, values, effects = self._changes(point)
        usual = np.abs(effects).mean(axis=0) + 1e-300
        effects, outputs = effects / usual, outputs / usual
        costs = effects[:, 0] + effects[:, 1:] @ self.prices
        overdrawn = outputs[1:] + effects[costs < 0, 1:].sum(axis=0) > 0
        self.prices = np.clip(self.prices * PRICE_STEP ** np.where(overdrawn, 1, -1), *PRICES)

        places = rng.exponential(core, (tries, LARGEST_BUNDLE)).astype(np.intp) % len(costs)
        picks = costs.argsort()[places]
        used = np.arange(LARGEST_BUNDLE) <= rng.integers(LARGEST_BUNDLE, size=(tries, 1))
        for column in range(1, LARGEST_BUNDLE):  # a variable can only change once
            again = variables[picks[:, :column]] == variables[picks[:, [column]]]
            used[:, column] &= ~again.any(axis=1)
        forecast = outputs + (effects[picks] * used[:, :, None]).sum(axis=1)
        order = np.lexsort((forecast[:, 0], np.maximum(forecast[:, 1:], 0).sum(axis=1)))
        best = order[np.diff(forecast[order, 0], prepend=np.inf) != 0][:n]
        neighbours = np.tile(point, (len(best), 1))
        rows, columns = used[best].nonzero()
        chosen = picks[best][rows, columns]
        neighbours[rows, variables[chosen]] = values[chosen]
        return neighbours
