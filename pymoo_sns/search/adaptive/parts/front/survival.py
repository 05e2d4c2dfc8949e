"""Who stays in the population: by feasibility, then dominance, then what each adds."""

import sys
from dataclasses import dataclass

import moocore
import numpy as np

from pymoo_sns.search.adaptive.parts.front.thinning import thinned
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import ranks

HUGE = 1e300  # stands in for infinite and unknown objectives, so that differences stay finite


def objectives(results: Evaluated) -> Array:
    """The objectives, all finite. Beyond `HUGE` they are squeezed, and keep their order."""
    F = results.outcomes.F
    capped = np.maximum(np.fmin(F, HUGE), -HUGE)
    if (capped == F).all():
        return capped
    return capped + (np.nan_to_num(F, nan=sys.float_info.max) - capped) / 2**28


@dataclass(frozen=True)
class Pool:
    """Results that compete. The fields are those of `Evaluated`, and `F` the `objectives`."""

    U: Array
    keys: Array
    ids: Array
    F: Array

    @classmethod
    def of(cls, results: Evaluated) -> "Pool":
        return cls(results.U, results.keys, results.ids, objectives(results))

    @property
    def violations(self) -> Array:
        return self.keys.real

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: Array | slice) -> "Pool":
        return Pool(self.U[rows], self.keys[rows], self.ids[rows], self.F[rows])

    def __add__(self, other: "Pool") -> "Pool":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Pool(*map(np.concatenate, pairs))


def repeats(rows: Array) -> Array:
    """The numbers of the rows that an earlier row equals."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    return order[1:][(ordered[1:] == ordered[:-1]).all(axis=1)]


def beats(pool: Pool, a: Array, b: Array) -> tuple[Array, Array]:
    """For pairs of rows, whether `a` is at least as good as `b`, and whether `b` is as `a`."""
    first, second, gaps = pool.violations[a], pool.violations[b], pool.F[a] - pool.F[b]
    feasible = (first == 0) & (second == 0)
    won = np.where(feasible, gaps.max(axis=1) <= 0, first <= second)
    return won, np.where(feasible, gaps.min(axis=1) >= 0, first >= second)


def tiers(F: Array, violations: Array) -> Array:
    """Lower is better: the feasible front by front, their repeats, then the rest by violation."""
    n, feasible = len(F), (violations == 0).nonzero()[0]
    tier = n + 1 + ranks(violations)
    if len(feasible):
        tier[feasible] = moocore.pareto_rank(F[feasible])
        tier[feasible[repeats(F[feasible])]] = n
    return tier


def survivors(F: Array, tier: Array, size: int, haste: float = 1.0) -> Array:
    """The rows of the best `size` points, best tier first. In a tie, earlier rows win."""
    order = tier.argsort(kind="stable")
    if len(F) <= size or (last := tier[order[size]]) >= len(F):
        return order[:size]
    safe, contested = order[: np.count_nonzero(tier < last)], (tier == last).nonzero()[0]
    if len(safe) == size:
        return safe
    return np.concatenate([safe, contested[thinned(F[contested], size - len(safe), haste)]])


def scouts(rng: Rng, pool: Pool, most: int) -> Array:
    """Some infeasible rows that nothing dominates when the violation counts as an objective."""
    violations = pool.violations
    if not most or not violations.any():
        return np.empty(0, dtype=np.intp)
    undominated = moocore.is_nondominated(np.column_stack([pool.F, np.minimum(violations, HUGE)]))
    rows = (undominated & (violations > 0) & (violations < np.inf)).nonzero()[0]
    return rng.permutation(rows)[:most]
