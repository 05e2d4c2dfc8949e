"""The results that the Model remembers, and their values on scales fit for modelling."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array, minmax
from pymoo_sns.search.outcomes import outputs_of
from pymoo_sns.search.ranking import UNUSABLE, ranks

BEYOND = 2.0  # the most by which a report passes the values, in their range
BEST, LATEST, BROAD, FAILED = 1 / 4, 2 / 5, 1 / 5, 1 / 7  # shares of the rows that are kept
HUGE = 1e100  # constraints are capped here, so that their squares are finite


def _widened(G: Array, width: int) -> Array:
    if G.shape[1] == width:
        return G
    return np.hstack([G, np.full((len(G), width - G.shape[1]), np.nan)])


@dataclass(frozen=True)
class History:
    """A row for each result, oldest first. It never changes, so copies of a Model can share it.

    Attributes:
        points: See `Axes`.
        present: Which variables each point really had.
        keys: See `ranking`.
        G: Each constraint, met at 0 and below; an equality is two. NaN if unknown.
        measured: Whether the key holds a true value: not failed, pruned or otherwise demoted.
        reported: Whether it holds the last report of a pruned trial.
        broad: Whether the point was chosen without regard to the best one's neighbourhood.
    """

    points: Array
    present: Array
    keys: Array
    G: Array
    measured: Array
    reported: Array
    broad: Array

    @classmethod
    def empty(cls, n_axes: int) -> "History":
        points, flags = np.empty((0, n_axes)), np.empty(0, dtype=bool)
        keys, G = np.empty(0, dtype=complex), np.empty((0, 0))
        return cls(points, points > 0, keys, G, flags, flags, flags)

    @classmethod
    def of(cls, axes: Axes, results: Evaluated, broad: Array) -> "History":
        points, keys, outcomes = axes.points(results.U), results.keys, results.outcomes
        present = np.ones(points.shape, dtype=bool)
        if outcomes.present is not None:
            present = outcomes.present[:, axes.variables]
        G = outputs_of(outcomes)[:, outcomes.F.shape[1] :]
        measured = (keys != UNUSABLE) & ((keys.real == 0) | (G > 0).any(axis=1))
        pruned = np.zeros(len(keys), dtype=bool)
        if outcomes.pruned_at is not None:
            pruned = outcomes.pruned_at < np.inf
        reported = pruned & np.isfinite(outcomes.F[:, 0])
        return cls(points, present, keys, G.clip(-HUGE, HUGE), measured & ~pruned, reported, broad)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, rows: Array) -> "History":
        return History(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, later: "History") -> "History":
        width = max(self.G.shape[1], later.G.shape[1])
        return History(
            np.concatenate([self.points, later.points]),
            np.concatenate([self.present, later.present]),
            np.concatenate([self.keys, later.keys]),
            np.concatenate([_widened(self.G, width), _widened(later.G, width)]),
            np.concatenate([self.measured, later.measured]),
            np.concatenate([self.reported, later.reported]),
            np.concatenate([self.broad, later.broad]),
        )

    @property
    def failed(self) -> Array:
        return self.keys == UNUSABLE

    @property
    def feasible(self) -> Array:
        return self.keys.real == 0

    @cached_property
    def constraints(self) -> Array:
        """The constraints that some point violates, each in units of its usual size."""
        G = self.G[:, (self.G > 0).any(axis=0)]
        if not G.size:
            return G
        sizes = np.sort(np.where(np.abs(G) > 0, np.abs(G), np.inf), axis=0)
        G = G / sizes[np.isfinite(sizes).sum(axis=0) // 2, np.arange(G.shape[1])]
        # One that is never negative, such as a flag, gives no margin; so it is lent one.
        G[(G == 0) & ~(G < 0).any(axis=0)] = -1
        G[np.isnan(G) & self.measured[:, None]] = -1
        return G.clip(-HUGE, HUGE)

    @cached_property
    def standings(self) -> Array:
        """The keys, with violations that do not depend on the constraints' units."""
        if not self.constraints.size:
            return self.keys
        violation = np.maximum(self.constraints, 0).sum(axis=1)
        standings = self.keys.copy()
        standings.real = np.where(self.measured, np.arctan(violation), 2 + ranks(self.keys))
        standings.real[self.feasible] = 0
        return standings

    @cached_property
    def order(self) -> Array:
        """The rows from best to worst."""
        return self.standings.argsort(kind="stable")

    @property
    def best(self) -> int:
        return int(self.order[0])

    def losses(self) -> Array:
        """The objective from 0 to 1. Ranks stand in unless every row has a fair, finite value."""
        values = self._values()
        if np.isfinite(values).all():
            return minmax(values)
        unconstrained = self.keys.copy()
        unconstrained.real[self.measured] = 0
        return minmax(ranks(unconstrained))

    def _values(self) -> Array:
        """NaN if unknown. A last report stands in for a value, but for no good or vast one."""
        values = np.where(self.measured, self.keys.imag, np.nan)
        known, reports = np.sort(values[self.measured]), self.keys.imag[self.reported]
        if len(reports) and len(known) > 1:
            best, usual, worst = known[[0, (len(known) - 1) // 2, -1]].tolist()
            if best < worst and np.mean(reports > usual) > 0.5:  # or they measure something else
                values[self.reported] = reports.clip(usual, worst + BEYOND * (worst - best))
        return values

    def without_echoes(self, later: "History", reach: float) -> "History":
        """`later`, less the rows within `reach` of the row before, such as finite differences."""
        steps = np.diff(np.vstack([self.points[-1:], later.points]), axis=0)
        keep = np.ones(len(later), dtype=bool)
        keep[len(later) - len(steps) :] = np.abs(steps).max(axis=1) > reach
        keep[later.best] |= not (self.keys <= later.keys[later.best]).any()
        return later[keep]

    def overview(self, size: int) -> "History":
        """At most `size` rows that stand for the whole box: the best, and the latest broad ones."""
        if len(self) <= size:
            return self
        priority = np.arange(len(self)) + len(self) * self.broad
        priority[self.order[: int(BEST * size)]] = 2 * len(self)
        return self[np.sort(priority.argsort(kind="stable")[-size:])]

    def thinned(self, size: int) -> "History":
        """At most `size` rows: the best, and the latest of all, of the broad and of the failed."""
        keep = np.arange(len(self)) >= len(self) - int(LATEST * size)
        keep[self.order[: int(BEST * size)]] = True
        keep[self.broad.nonzero()[0][-math.ceil(BROAD * size) :]] = True
        keep[self.failed.nonzero()[0][-math.ceil(FAILED * size) :]] = True
        return self[keep]
