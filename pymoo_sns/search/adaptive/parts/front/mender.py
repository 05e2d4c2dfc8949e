"""Follows up infeasible points that would improve the front, if only they were feasible."""

import numpy as np

from pymoo_sns.search.adaptive.parts.front.mending import mended, slopes
from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings
from pymoo_sns.search.adaptive.parts.front.survival import Pool, objectives
from pymoo_sns.search.adaptive.parts.front.thinning import covered
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array

HUGE = 1e100  # a constraint beyond this is a flag and has no slope
HELPED = 0.5  # a step has helped if it leaves at most this share of the violation


class Mender:
    """Its notes on a candidate: (the violation before the step, the steps so far).

    Attributes:
        real: Which coordinates it may move.
        U: The latest points; `C` has their inequalities and then their equalities.
        waiting: The rows of those that are to be mended, best first; `notes` are their notes.
        success: The share of recent steps that helped.
    """

    def __init__(self, real: Array, first: Evaluated, settings: FrontSettings) -> None:
        self.real, self.settings = real, settings
        counts = first.outcomes.G.shape[1], first.outcomes.H.shape[1]
        self.equal = np.repeat([False, True], counts)
        self.idle = not (sum(counts) and real.any() and len(real) <= settings.most_mended)
        self.U, self.C = first.U[:0], np.empty((0, sum(counts)))
        self.waiting, self.notes = np.empty(0, dtype=np.intp), np.empty((0, 2))
        self.success = 0.5
        self.overhear(first)

    def propose(self, size: int) -> tuple[Array, Array]:
        """Its part of a batch of `size`, which is the larger the more its steps help."""
        least, most = self.settings.mending
        n = round(size * (least + (most - least) * self.success**2)) if most else 0
        rows, notes = self.waiting[:n], self.notes[:n]
        self.waiting, self.notes = rows[:0], notes[:0]
        U, C = self.U[rows], self.C[rows]
        if not len(rows):
            return U, notes
        return mended(U, C, slopes(U, C, self.U, self.C) * self.real, self.equal), notes

    def observe(self, results: Evaluated, own: Array, notes: Array, members: Pool) -> None:
        """Take in a batch, of which the rows `own` were its steps."""
        if self.idle:
            return
        violations, tries = results.keys.real, notes[:, 1] * own
        if own.any():
            helped = violations[own] <= HELPED * notes[own, 0]
            self.success += self.settings.memory * (helped.mean() - self.success)
        known = self.overhear(results)
        broken = (known & (violations > 0) & (tries < self.settings.tries)).nonzero()[0]
        front = members.F[members.violations == 0]
        broken = broken[~covered(objectives(results)[broken], front)]
        broken = broken[violations[broken].argsort(kind="stable")]
        self.waiting = known.cumsum()[broken] - 1
        self.notes = np.column_stack([violations[broken], tries[broken] + 1])

    def overhear(self, results: Evaluated) -> Array:
        """Remember the results whose constraints are known, and return which those are."""
        C = np.hstack([results.outcomes.G, results.outcomes.H])
        known = (np.abs(C) < HUGE).all(axis=1) & (results.keys.real < np.inf) & (not self.idle)
        self.U = np.concatenate([results.U[known], self.U[: self.settings.recent]])
        self.C = np.concatenate([C[known], self.C[: self.settings.recent]])
        self.waiting, self.notes = self.waiting[:0], self.notes[:0]
        return known
