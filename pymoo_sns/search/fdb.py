"""Fitness-distance balance. Kahraman, Aras and Gedikli (2020), doi:10.1016/j.knosys.2019.105169."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
import scipy

from pymoo_sns.search.arrays import TINY, Array, Rng, below, minmax, norms, others, roulette
from pymoo_sns.search.checks import check_choice, check_int, check_real, check_sequence
from pymoo_sns.search.limits import MOST_REPEATS
from pymoo_sns.search.ranking import UNUSABLE, badness

Weight = float | Sequence[float]


@dataclass(frozen=True)
class FDBRule:
    """How members are scored, and how one is chosen by its score."""

    score: str = "sum"
    weight: Weight = 0.5
    metric: str = "euclidean"
    p: float = 3.0
    choice: str = "top"
    pressure: int = 2

    def __post_init__(self) -> None:
        check_choice("score", self.score, ("sum", "product"))
        check_choice("metric", self.metric, ("euclidean", "manhattan", "minkowski"))
        check_choice("choice", self.choice, ("top", "tournament", "roulette"))
        check_real("p", self.p, 1)
        check_int("pressure", self.pressure, 1, MOST_REPEATS)
        weight: Any = self.weight
        if np.isscalar(weight):
            check_real("weight", weight, 0, 1)
        else:
            check_sequence("weight", weight, 2)
            check_real("weight's lower end", weight[0], 0, 1)
            check_real("weight's upper end", weight[1], weight[0], 1)

    def scores(self, rng: Rng, X: Array, keys: Array) -> Array:
        """The score of each member, shape (members,). An unusable member scores 0."""
        return self._balance(rng, keys, norms(X - X[keys.argmin()], self._order()))  # Eq. 6

    def front_scores(self, rng: Rng, X: Array, keys: Array) -> Array:
        """Our extension to several objectives, for `front_keys`.

        Many members are now best, so a distance is to the nearest of them but oneself.
        """
        best = keys == keys.min()
        if np.count_nonzero(best) == 1:
            return self.scores(rng, X, keys)
        X = X / max(np.abs(X).max(), TINY)  # or powers could overflow
        nearest, second = scipy.spatial.KDTree(X[best]).query(X, k=2, p=self._order())[0].T
        return self._balance(rng, keys, np.where(best, second, nearest))

    def _order(self) -> float:
        return {"euclidean": 2.0, "manhattan": 1.0, "minkowski": self.p}[self.metric]

    def _balance(self, rng: Rng, keys: Array, distances: Array) -> Array:
        norm_f = 1 - badness(keys)  # Eq. 5
        norm_d = minmax(distances)  # Eq. 7
        if self.score == "product":
            return norm_f * norm_d  # Eq. 9
        w: Any = self.weight
        w = w if np.isscalar(w) else rng.uniform(*w)  # Algorithm 2, line 3
        return (w * norm_f + (1 - w) * norm_d) * (keys != UNUSABLE)  # Eq. 8

    def choose(self, rng: Rng, scores: Array, n: int, avoid: Array | None = None) -> Array:
        """`n` members. Where `avoid` is given, pick `i` is not member `avoid[i]`."""
        if self.choice == "top":
            return among_top(rng, scores, n, 1, avoid)
        if self.choice == "tournament":
            return tournament(rng, -scores, n, self.pressure, avoid)
        picks = roulette(rng, scores if scores.any() else np.ones(len(scores)), n)
        for row in np.flatnonzero(picks == avoid):
            weights = np.delete(scores, picks[row])
            pick = roulette(rng, weights if weights.any() else weights + 1, 1)[0]
            picks[row] = pick + (pick >= picks[row])
        return picks


def front_keys(F: Array, keys: Array) -> Array:
    """Keys of several objectives, with the number of each feasible member's front as its value."""
    feasible, keys = keys.real == 0, keys.copy()
    if feasible.any():
        keys.imag[feasible] = moocore.pareto_rank(np.maximum(F[feasible], -1e300))
    return keys


def among_top(rng: Rng, scores: Array, n: int, width: int, avoid: Array | None = None) -> Array:
    """`n` members, spread evenly over the `width` highest scores. Ties fall at random."""
    if scores.min() == scores.max():
        return below(rng, len(scores), n) if avoid is None else others(rng, len(scores), avoid)
    order = np.lexsort((rng.random(len(scores)), -scores))
    places = rng.permutation(max(n, width))[:n] % width
    picks = order[places]
    return picks if avoid is None else np.where(picks == avoid, order[width], picks)


def tournament(rng: Rng, costs: Array, n: int, pressure: int, avoid: Array | None = None) -> Array:
    """`n` winners, each with the lowest cost among `pressure` random members."""
    if avoid is None:
        entrants = below(rng, len(costs), n * pressure)
    else:
        entrants = others(rng, len(costs), np.repeat(avoid, pressure))
    entrants = entrants.reshape(n, pressure)
    return entrants[np.arange(n), costs[entrants].argmin(axis=1)]
